"""The shops: what each declares and what it does, its capacity factor by factor, and its policy."""

import asyncio
import math
from datetime import date
from functools import partial

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload import sql
from yardload.api import Change, Planner, Policy, UsageError
from yardload.app.desk import widgets
from yardload.app.desk.adding_shops import offer_to_add
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, heading, markup, note, row, table
from yardload.tasks.common.messages import Message
from yardload.tasks.report.charts import capacity_chart, slot_chart
from yardload.tasks.report.views import FamilyView, Row, family_view
from yardload.tasks.report.words import Words, amount, percent
from yardload.tasks.yard import Yard

DAYS = 120  # of the past, in the chart of capacities
# Each factor, with the measure that it follows from.
FACTORS = {
    "throughput": "busy_days",
    "on_time": "on_time_rate",
    "quality": "pass_rate",
    "reporting": "prompt_report_rate",
    "late_backlog": "late_work",
    "urgent_backlog": "urgent_work",
}
# Each ratio of a policy, with the most that it may be, in per cent.
RATIOS = {"load_factor": 1000, "max_load": 1000, "min_share": 100, "max_share": 100}


async def show(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> tuple[FamilyView, list[Row], pl.DataFrame]:
        past = sql.query(db, "desk/capacities", night=visit.night, family=visit.family, days=DAYS)
        return family_view(db, visit.night, visit.family), visit.shops(db), past.pl()

    await visit.draw(read, lambda found: _draw(visit, *found))


def _draw(visit: Visit, view: FamilyView, shops: list[Row], past: pl.DataFrame) -> None:
    say = visit.say
    lines: dict[str, ui.element] = {}

    def choose(shop: Row) -> None:
        visit.asked["shop"] = shop["partner_id"]  # it stays chosen when the page is redrawn
        for name, line in lines.items():
            line.classes(replace="pick chosen" if name == shop["partner_id"] else "pick")
        with details.clear():
            _details(visit, view, shop, past.filter(partner_id=shop["partner_id"]).to_dicts())

    headers = [
        say("column.partner_id"),
        *(say(f"capacities.of-{name}_capacity") for name in ("declared", "measured")),
        say("shops.backlog"),
    ]
    with ui.element().classes("list-and-detail"):
        with card() as shop_list, table(headers) as add:
            for shop in shops:
                line = lines[shop["partner_id"]] = add(
                    partial(_name, visit, shop),
                    amount(shop["declared_capacity"]),
                    amount(shop["measured_capacity"]),
                    amount(shop["backlog_days"]),
                ).props("tabindex=0")
                for event in ("click", "keydown.enter"):
                    line.on(event, partial(choose, shop), args=[])
        with shop_list, row().classes("small"):
            button(say("new_shop.title"), partial(offer_to_add, visit, view.unit))
        details = ui.element().classes("stack")
    choose(
        next((each for each in shops if each["partner_id"] == visit.asked.get("shop")), shops[0])
    )


def _name(visit: Visit, shop: Row) -> None:
    markup(visit.parts.shop_name(shop))
    rules = [visit.say("policy.is_blocked")] if shop["blocked"] else []
    rules += [
        f"{visit.say(f'policy.{name}')} {percent(shop[name])}"
        for name in RATIOS
        if _given(shop, name) is not None
    ]
    if shop["stalled_since"]:
        note(visit.say("shops.stalled", **shop)).classes("bad")
    if rules:
        note(", ".join(rules)).classes("marked")


def _details(visit: Visit, view: FamilyView, shop: Row, past: list[Row]) -> None:
    say, name = visit.say, shop["partner_id"]
    with card():
        with row():
            heading(widgets.shop_label(shop))
            note(f"{say('title.capacities')} ({say('shops.per_day', **shop)})").classes("grow")
            ui.link(say("shops.items"), visit.url("items", shop=name, show="everything"))
            ui.link(say("shops.rescue"), visit.url("rescue", shop=name, night=None))
        with row().classes("small"):
            ui.link(say("outbox.page"), visit.shop_page_url(name), new_tab=True)
            if Yard.open(visit.desk.root).settings.portal.url:
                button(say("outbox.withdraw"), partial(_withdraw_links, visit, name))
        if past:
            markup(capacity_chart(say, past, 900, 170)).classes("sideways wide")
            markup(visit.parts.capacity_legend())
            note(_habits(say, past[-1]))
    with card(say("title.slots", unit=view.unit)):
        markup(slot_chart(say, shop, view.loads[name], 900, 170)).classes("sideways wide")
        markup(visit.parts.slot_legend())
    with ui.element().classes("pair uneven"):
        with card(say("shops.evaluation")):
            _evaluation(say, shop)
        if visit.is_latest:
            with card(say("policy.title")):
                _policy_form(visit, shop)


async def _withdraw_links(visit: Visit, shop: str) -> None:
    say, withdraw = visit.say, partial(asyncio.to_thread, visit.planner.withdraw_links, shop)
    texts = say("outbox.withdraw"), say("outbox.withdraw_help"), say("outbox.withdraw")
    is_meant = await visit.feedback.confirm(*texts)
    if is_meant and await visit.work(say("busy.saving"), withdraw) is not None:
        visit.feedback.tell(say("outbox.withdrawn", shop=shop))


def _habits(say: Words, shop: Row) -> str:
    """For a row of desk/capacities."""
    told = [say("habit.busy" if shop["busy_days"] else "habit.never_busy", **shop)]
    if shop["reports_what"]:
        told.append(say(f"habit.{shop['reports_what']}", **shop))
    if shop["days_before"] or shop["days_after"]:
        told.append(say("habit.waits", **shop))
    return " ".join(told)


def _evaluation(say: Words, shop: Row) -> None:
    def named(title: str, evidence: str = "") -> None:
        ui.label(title)
        note(evidence)

    capacity = shop["declared_capacity"]
    with table(["", say("shops.factor"), say("shops.per_day", **shop)]) as add:
        add(say("shops.declared"), "", amount(capacity))
        for name, measure in FACTORS.items():
            factor = shop[f"{name}_factor"]
            capacity *= factor
            is_known = shop[measure] if name == "throughput" else shop[measure] is not None
            evidence = say(f"evidence.{name}" if is_known else "shops.no_record", **shop)
            if name == "reporting" and shop["true_report_rate"] is not None:
                truth = say("evidence.truthfulness", **shop)
                evidence = f"{evidence}. {truth}" if is_known else truth
            add(partial(named, say(f"factor.{name}"), evidence), f"×{factor:.3f}", amount(capacity))
        if shop["stalled_since"]:
            capacity *= shop["stall_factor"]
            stall = partial(named, say("factor.stall"), say("shops.stalled", **shop))
            add(stall, f"×{shop['stall_factor']:.3f}", amount(capacity))
        bounded = "" if math.isclose(capacity, shop["capacity"]) else say("shops.bounded")
        add(partial(named, say("slots.capacity"), bounded), "", amount(shop["capacity"])).classes(
            "sum"
        )
        basis = say(f"virtual.{shop['virtual_basis']}", **shop)
        add(
            partial(named, say("column.virtual_share"), basis),
            f"+{percent(shop['virtual_share'])}",
            f"+{amount(shop['capacity'] * shop['virtual_share'])}",
        )
    note(say("shops.judged" if shop["items_judged"] else "shops.no_history", **shop))


def _policy_form(visit: Visit, shop: Row) -> None:
    say = visit.say

    def policy() -> Policy:
        given = {name: box.value / 100 for name, box in ratios.items() if box.value is not None}
        if given.get("min_share", 0) > given.get("max_share", 1):
            raise UsageError(say("refused.shares"))
        last_day = date.fromisoformat(until.value) if until.value else None
        return Policy(**given, blocked=bool(blocked.value), to_date=last_day)

    async def save(*, follows_inbox: bool) -> None:
        def act(planner: Planner) -> Change:
            new = None if follows_inbox else policy()
            return planner.set_policy(shop["partner_id"], new, reason.value, family=visit.family)

        if all(box.validate() for box in ratios.values()) and reason.validate():
            await visit.change(act, "policy", shop=shop["partner_id"])

    with ui.element().classes("pair"):
        ratios = {name: _ratio_field(say, name, _given(shop, name)) for name in RATIOS}
        until = widgets.date_field(say("policy.until"), str(shop["policy_to_date"] or ""))
        until.props("max=2999-12-31")
        blocked = ui.checkbox(say("policy.blocked"), value=shop["blocked"]).props("dense")
    note(say("policy.help"))
    required = say("refused.reason")
    on_trial, given = Message("On trial as a new shop"), shop["policy_reason"] or ""
    shown = say.message(on_trial) if given == on_trial else given
    reason = widgets.field(say("column.reason"), shown, required=required)
    with row():
        button(say("button.save"), partial(save, follows_inbox=False), is_main=True)
        button(say("policy.inbox"), partial(save, follows_inbox=True))
        button(say("button.reoptimize"), visit.reoptimize)


def _ratio_field(say: Words, name: str, ratio: float | None) -> ui.number:
    value = None if ratio is None else round(100 * ratio, 4)
    box = widgets.number_field(say(f"policy.{name}"), value, "%").without_auto_validation()
    most = RATIOS[name]
    box.validation = {say("refused.range", most=most): lambda v: v is None or 0 <= v <= most}
    return box


def _given(shop: Row, name: str) -> float | None:
    """A ratio of the shop's policy, unless it is as if there were none."""
    return None if (name, shop[name]) == ("load_factor", 1) else shop[name]
