"""Will the blocks be ready, what needs me today, and how are the shops?"""

from dataclasses import dataclass
from functools import partial

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload import sql
from yardload.app.desk.pages import loads
from yardload.app.desk.today import ALL_ALARMS, Chore, alarm_url, chores
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, heading, markup, note, row
from yardload.tasks.publish.outputs import REPORT
from yardload.tasks.report.accuracy import accuracy_verdict
from yardload.tasks.report.attention import Concern, concerns
from yardload.tasks.report.deliveries import Deliveries, deliveries, lateness, outlook_of
from yardload.tasks.report.packages import all_packages, weeks_to_come
from yardload.tasks.report.pages import parts
from yardload.tasks.report.views import Row

EXAMPLES = 50  # of each alarm
# What the first screen has room for.
MOST_LATE, MOST_WEEKS, MOST_SHOPS = 4, 6, 21


@dataclass(frozen=True)
class _Found:
    deliveries: Deliveries | None
    late_packages: list[Row]
    weeks: list[Row]
    alarms: list[Concern]
    chores: list[Chore]
    shops: list[Row]

    @classmethod
    def read(cls, visit: Visit, db: DuckDBPyConnection) -> "_Found":
        night = visit.night
        alarms, late = concerns(db, visit.say, night, EXAMPLES), deliveries(db, night, MOST_LATE)
        return cls(
            late,
            all_packages(db).filter(pl.col("standing") == "late").head(MOST_LATE).to_dicts(),
            weeks_to_come(db, night, MOST_WEEKS),
            alarms,
            chores(visit, db, alarms, late.outlook if late else outlook_of(db, night)),
            sql.query(db, "desk/shops_at_a_glance", night=night).pl().to_dicts(),
        )


async def show(visit: Visit) -> None:
    if not visit.is_latest:  # an earlier night has no outlook, and nothing left to do
        read = partial(concerns, say=visit.say, night=visit.night, examples=EXAMPLES)
        await visit.draw(read, partial(_alarms, visit))
        await loads.show(visit)
    elif visit.asked.get("show") == "loads":
        ui.link(visit.say("overview.back"), visit.url("overview"))
        await loads.show(visit)
    else:
        await visit.draw(partial(_Found.read, visit), partial(_draw, visit))
        await visit.await_moves()


def _draw(visit: Visit, found: _Found) -> None:
    with ui.element().classes("pair answers"):
        _blocks(visit, found)
        _today(visit, found.chores)
    _shops(visit, found.shops)
    _alarms(visit, found.alarms)


def _blocks(visit: Visit, found: _Found) -> None:
    say, late, shown = visit.say, found.deliveries, parts(visit.say, "overview")

    def week_url(week: Row) -> str:
        return visit.url("packages", week=week["week"], show="all")

    with card().classes("blocks"):
        with row():
            heading(say("overview.blocks")).classes("grow")
            ui.link(say("overview.all_packages"), visit.url("packages"))
        if not late:
            note(say("delivery.nothing_open"))
            return
        first, *others = lateness(say, late.outlook)
        with ui.element():
            ui.label(first).classes("answer")
            note(" ".join(others))
        if found.weeks:
            markup(shown.weeks(found.weeks, week_url))
        if found.late_packages:
            markup(shown.late_packages(found.late_packages, visit.package_url))
        elif late.late and not late.outlook["packages"]:
            markup(shown.late_items(late.late, visit.story_url))
        if late.accuracy:
            note(accuracy_verdict(say, max(late.accuracy, key=lambda it: it["forecasts_judged"])))


def _today(visit: Visit, listed: list[Chore]) -> None:
    with card(visit.say("overview.today")).classes("today"):
        markup(parts(visit.say, "overview").chores(listed)).classes("grow")
        with row().classes("small"):
            ui.link(visit.say("orders.report"), visit.file_url(REPORT), new_tab=True).classes(
                "grow"
            )
            button(visit.say("overview.rerun"), partial(_run_again, visit))


def _shops(visit: Visit, shops: list[Row]) -> None:
    say = visit.say

    def shop_url(shop: Row) -> str:
        return visit.url("shops", family=shop["family"], shop=shop["partner_id"])

    with card().classes("shops"):
        with row():
            heading(say("overview.shops"))
            note(say("overview.shops_help")).classes("grow")
            if len(shops) > MOST_SHOPS:
                ui.link(
                    say("overview.more_shops", rest=len(shops) - MOST_SHOPS), visit.url("shops")
                )
            ui.link(say("overview.loads"), visit.url("overview", show="loads"))
        markup(parts(say, "overview").shops(shops[:MOST_SHOPS], shop_url))


def _alarms(visit: Visit, alarms: list[Concern]) -> None:
    with card().props(f"id={ALL_ALARMS}"):
        with row():
            heading(visit.say("overview.alarms")).classes("grow")
            if not visit.is_latest:
                ui.link(visit.say("orders.report"), visit.file_url(REPORT), new_tab=True)
        markup(visit.parts.attention(alarms, partial(alarm_url, visit)))


async def _run_again(visit: Visit) -> None:
    say = visit.say
    question = say("overview.rerun_title", night=visit.night)
    if await visit.feedback.confirm(question, say("overview.rerun_help"), say("button.run")):
        await visit.run_night(visit.night)
