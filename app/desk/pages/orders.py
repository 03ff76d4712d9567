"""What the shops ask, what waits to be issued and sent, and the plan in Excel."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import events, ui

from yardload import sql
from yardload.api import Change, Planner
from yardload.app.desk.answering import show_questions
from yardload.app.desk.ordering import ask_and_issue
from yardload.app.desk.sending import show_outbox
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, heading, markup, note, row, table
from yardload.tasks.ingest.limits import FILE_BYTES
from yardload.tasks.publish.outputs import PLAN, REPORT, shop_files
from yardload.tasks.report.amendments import in_words
from yardload.tasks.report.views import Row
from yardload.tasks.warehouse.tables import select

MOST_AMENDMENTS = 100
CHANGES = ("new", "changed", "cancelled")


@dataclass(frozen=True)
class Orders:
    shops: pl.DataFrame  # of desk/orders
    amendments: list[Row]  # of desk/amendments
    order_files: dict[str, str]  # of the night on show


async def show(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> Orders:
        given = "select distinct partner_id from allocations where run_date = ?"
        return Orders(
            sql.query(db, "desk/orders", night=visit.nights[-1]).pl(),
            sql.query(db, "desk/amendments", most=MOST_AMENDMENTS).pl().to_dicts(),
            shop_files("order", select(db, given, visit.night)["partner_id"]),
        )

    await show_questions(visit)
    await visit.draw(read, partial(_draw, visit))
    await show_outbox(visit)
    _files(visit)


def _draw(visit: Visit, orders: Orders) -> None:
    say, shops = visit.say, orders.shops
    drafts, amendments = _waiting(shops)
    with card():
        with row():
            title = "orders.title" if drafts + amendments else "orders.all_issued"
            heading(say(title, drafts=drafts, amendments=amendments)).classes("grow")
            if drafts + amendments:
                text = say("orders.issue_all", items=drafts + amendments)
                button(text, partial(_issue, visit, shops), is_main=True)
        if shops.height:
            with ui.element().classes("scrolls"):
                _shop_table(visit, orders)
    if orders.amendments:
        with card(say("orders.amendments")):
            _amendment_table(visit, orders.amendments)
            if amendments > MOST_AMENDMENTS:
                note(say("text.more", rest=amendments - MOST_AMENDMENTS))


def _shop_table(visit: Visit, orders: Orders) -> None:
    say, worklists = visit.say, shop_files("worklist", orders.shops["partner_id"])

    def file_link(name: str | None, *, is_latest: bool) -> None:
        if name:
            ui.link(name, visit.file_url(name, visit.nights[-1] if is_latest else None))

    headers = [
        *(say(f"column.{name}") for name in ("partner_id", "family", "holds")),
        *(say(f"change.{change}") for change in CHANGES),
        *(say(f"column.{name}") for name in ("waiting_since", "worklist")),
        say("column.order_of", night=visit.night),
        "",
    ]
    with table(headers, texts=(0, 1, 6, 7, 8)) as add:
        for own in orders.shops.iter_slices(1):
            [shop] = own.to_dicts()
            name, family = shop["partner_id"], shop["family"]
            held = visit.url("items", night=None, family=family, shop=name)
            add(
                partial(markup, visit.parts.shop_name(shop)),
                say.term("family", family),
                partial(ui.link, f"{shop['items']:,}", held),
                *(f"{shop[change]:,}" if shop[change] else "" for change in CHANGES),
                str(shop["waiting_since"] or ""),
                partial(file_link, worklists[name], is_latest=True),
                partial(file_link, orders.order_files.get(name), is_latest=False),
                partial(_issue_button, visit, own),
            )


def _amendment_table(visit: Visit, amendments: list[Row]) -> None:
    say = visit.say
    names = ("partner_id", "item_id", "project_id", "action")
    with table([say(f"column.{name}") for name in names], texts=range(4)) as add:
        for each in amendments:
            add(
                each["partner_id"],
                partial(ui.link, each["item_id"], visit.story_url(each)),
                each["project_id"],
                in_words(say, each["changes"])
                or say("orders.moved" if each["now_at"] else "change.cancelled", **each),
            )


def _issue_button(visit: Visit, own: pl.DataFrame) -> None:
    with row().classes("small end"):
        if any(_waiting(own)):
            button(visit.say("button.issue"), partial(_issue, visit, own, *own.row(0)[:2]))
        else:
            ui.label(visit.say("state.issued")).classes("marked")


async def _issue(
    visit: Visit, shops: pl.DataFrame, family: str | None = None, shop: str | None = None
) -> None:
    def act(planner: Planner) -> Change:
        return planner.issue(family=family, shop=shop, all_nights=True)

    say, (drafts, amendments) = visit.say, _waiting(shops)
    told = shops.filter(pl.sum_horizontal(CHANGES) > 0)["partner_id"].unique().sort()
    question = say("orders.issue_title", items=drafts + amendments, shops=say.some(told.to_list()))
    text = say("orders.issue_help")
    if overload := int(shops["overload"].sum()):
        text += " " + say("orders.issue_overload", items=overload)
    await ask_and_issue(visit, question, text, visit.if_unchanged(act))


def _waiting(shops: pl.DataFrame) -> tuple[int, int]:
    """The drafts and the amendments."""
    new, changed, cancelled = shops.select(CHANGES).sum().row(0)
    return new, changed + cancelled


def _files(visit: Visit) -> None:
    say = visit.say

    async def import_plan(event: events.UploadEventArguments) -> None:
        upload.reset()
        with TemporaryDirectory() as folder:
            # The name shows in messages and in the log of changes.
            path = Path(folder, re.sub(r"^\.|[^\w .()-]", "_", event.file.name[-60:]) or PLAN)
            await event.file.save(path)
            await visit.change(lambda planner: planner.import_plan(path), "import")

    with ui.element().classes("pair"):
        with card(say("orders.excel")):
            note(say("orders.excel_help"))
            upload = ui.upload(on_upload=import_plan, auto_upload=True, max_file_size=FILE_BYTES)
            upload.props("accept=.xlsx,.xls,.csv").style("display: none")
            with row():
                ui.link(say("orders.download"), visit.file_url(PLAN))
                # Browsers open the file dialog only from within the click itself.
                pick = f"() => getHtmlElement({upload.id}).querySelector('input').click()"
                button(say("orders.import"), lambda: None).on("click", js_handler=pick)
        with card(say("orders.sending")):
            note(say("orders.sending_help", folder=Path("out", str(visit.nights[-1]))))
            ui.link(say("orders.report"), visit.file_url(REPORT), new_tab=True)
