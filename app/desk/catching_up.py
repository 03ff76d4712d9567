"""The banner about a failed or missed night, without which an old plan would pass for today's."""

from datetime import UTC, date, datetime
from functools import partial

from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, note, row
from yardload.tasks.report.views import Row
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


async def offer_to_catch_up(visit: Visit) -> None:
    banner = row().classes("banner")

    async def redraw() -> None:
        yard, latest, say = Yard.open(visit.desk.root), visit.nights[-1], visit.say
        run = await visit.read(_last_run)
        has_failed = run["status"] != "succeeded"
        # The last run may be one that this page does not know of yet.
        is_missed = not has_failed and run["run_date"] < yard.last_due(datetime.now(UTC))
        banner.clear()
        banner.visible = has_failed or is_missed
        if not banner.visible:
            return
        with banner:
            with ui.element().classes("grow"):
                if has_failed:
                    ui.label(say("frame.failed", **run)).classes("bad")
                    note(say.message(run["error"] or "", run["wording"])).classes("lines")
                else:
                    ui.label(say("frame.missed", night=latest))
            # Today's night places all that was released meanwhile, so none before it is needed.
            night = max(yard.today(), latest)
            button(say("frame.run", night=night), partial(_run, visit, night), is_main=True)

    await visit.follow(redraw)


def _last_run(db: DuckDBPyConnection) -> Row:
    return select(db, "from runs order by started_at desc limit 1").row(0, named=True)


async def _run(visit: Visit, night: date) -> None:
    say = visit.say
    text = say("overview.rerun_help" if night in visit.nights else "frame.run_help")
    if await visit.feedback.confirm(say("frame.run_title", night=night), text, say("button.run")):
        await visit.run_night(night)
