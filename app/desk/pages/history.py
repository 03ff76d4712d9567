"""Who changed what up to the night on show, and why. Any change that still stands can be undone."""

from datetime import UTC, date
from functools import partial
from zoneinfo import ZoneInfo

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.app.desk.visit import FINAL_ACTIONS, Visit
from yardload.app.desk.widgets import button, card, markup, note, row, table
from yardload.tasks.report.views import Row
from yardload.tasks.yard import Yard

MOST_CHANGES = 200


async def show(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> list[Row]:
        changes = sql.query(
            db, "report/changes", first=date.min, last=visit.night, most=MOST_CHANGES
        )
        rows: list[Row] = changes.pl().to_dicts()
        return rows

    await visit.draw(read, partial(_draw, visit))


def _draw(visit: Visit, changes: list[Row]) -> None:
    say, zone = visit.say, Yard.open(visit.desk.root).settings.calendar.timezone
    with card(say("title.changes")):
        if not changes:
            note(say("history.none"))
            return
        headers = [say(f"column.{name}") for name in ("when", "who", "action", "subject", "reason")]
        with table([*headers, ""], texts=range(5)) as add:
            for change in changes:
                when = change["made_at"].replace(tzinfo=UTC)
                add(
                    f"{when.astimezone(ZoneInfo(zone) if zone else None):%Y-%m-%d %H:%M}",
                    change["who"],
                    say.term("action", change["action"]),
                    partial(markup, visit.parts.change_subject(change)),
                    say.reasons(change["reasons"], change["wordings"])
                    if change["action"] != "undo"
                    else "",
                    partial(_undo_button, visit, change),
                ).classes("undone" if change["undone_by"] else "")
        note(say("text.all_changes"))


def _undo_button(visit: Visit, change: Row) -> None:
    if change["undone_by"] is None and change["action"] not in FINAL_ACTIONS:
        with row().classes("small end"):
            button(visit.say("button.undo"), partial(visit.undo, change["change_id"]))
