"""Which packages will be late, by how much, because of which item, and what can be done."""

from dataclasses import dataclass
from datetime import date

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.tables import select


@dataclass(frozen=True)
class Deliveries:
    outlook: Row  # of report/outlook
    projects: list[Row]
    late: list[Row]  # of report/late_packages, the latest first
    accuracy: list[Row]  # of forecast_accuracy


def outlook_of(db: DuckDBPyConnection, night: date) -> Row:
    """Only the latest night has one."""
    rows: list[Row] = sql.query(db, "report/outlook", night=night).pl().to_dicts()
    return rows[0] if rows else {"items": 0, "presumed_items": 0}


def lateness(say: Words, outlook: Row) -> list[str]:
    """What will be late, in sentences, the packages first."""
    phrases = []
    if outlook["items"]:
        if outlook["packages"]:
            phrases.append("late_packages" if outlook["late_packages"] else "packages_ready")
        phrases.append("late_items" if outlook["late_items"] else "none_late")
    elif outlook["presumed_items"]:
        phrases.append("nothing_open")
    phrases += ["presumed"] * bool(outlook["presumed_items"])
    return [say(f"delivery.{phrase}", **outlook) for phrase in phrases]


def headline(say: Words, outlook: Row) -> str:
    """What will be late and what moves would save. Empty if there is nothing to tell."""
    phrases = []
    if outlook["items"]:
        phrases += ["moves_outdated"] * (not outlook["are_moves_current"])
        phrases += ["moves" if outlook["days_saved"] > 0 else "forced"] * bool(outlook["moves"])
        phrases += ["stuck"] * bool(outlook["stuck"])
    moves = (say(f"delivery.{phrase}", **outlook) for phrase in phrases)
    return " ".join((*lateness(say, outlook), *moves))


def deliveries(db: DuckDBPyConnection, night: date, most: int) -> Deliveries | None:
    """None if no work is open or presumed finished, and for any night but the latest."""
    outlook = outlook_of(db, night)
    if not (outlook["items"] or outlook["presumed_items"]):
        return None
    projects = (
        "from projects where project_id != '' and items_in_hand < items"
        " order by days_late desc, project_id limit ?"
    )
    accuracy = "from forecast_accuracy where run_date = ? and forecasts_judged > 0 order by family"
    return Deliveries(
        outlook,
        select(db, projects, most).to_dicts(),
        sql.query(db, "report/late_packages", night=night, most=most).pl().to_dicts(),
        select(db, accuracy, night).to_dicts(),
    )
