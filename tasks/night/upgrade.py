"""A yard whose figures an earlier version worked out gets them anew, as of its latest night."""

from functools import lru_cache
from pathlib import Path

from duckdb import CatalogException, DuckDBPyConnection

from yardload import sql
from yardload.tasks.errors import NoPlanError
from yardload.tasks.night.pipeline import downstream, run_steps
from yardload.tasks.publish.results import commit_and_publish, open_results, publish
from yardload.tasks.warehouse.database import open_warehouse, transaction
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import latest_night, settings_of_run
from yardload.tasks.yard import Edition, Yard

# Nightly steps make these from the inputs alone, and keep them for the changes until the next
# night. They are no part of the warehouse's format, so a new version may lay them out differently.
WORKING_TABLES = (
    "active_items",
    "item_span",
    "coming_work",
    "job_facts",
    "item_specs",
    "shop_reports",
)


def latest(db: DuckDBPyConnection, yard: Yard) -> Night:
    """The latest night, with the settings that it was run with."""
    if day := latest_night(db):
        return Night(db, day, settings_of_run(db, day, yard.settings))
    raise NoPlanError(yard.root)


def bring_up_to_date(db: DuckDBPyConnection, yard: Yard) -> None:
    """Work all figures out again, if another version of the steps made them. It decides nothing."""
    if _is_up_to_date(db):
        return
    night = latest(db, yard)
    with transaction(db):
        for table in WORKING_TABLES:
            db.execute(f"drop table if exists {table}")
        run_steps(night, downstream(night, None))


def republish(yard: Yard) -> None:
    """Build results.duckdb anew from the warehouse, taking nothing from the present one."""
    if not yard.warehouse.exists():
        raise NoPlanError(yard.root)
    with open_warehouse(yard, "publishing") as db:
        bring_up_to_date(db, yard)
        db.begin()
        commit_and_publish(db, yard, afresh=True)


def upgrade_results(yard: Yard, *, waits: bool = True) -> None:
    """Publish a yard again if its results are those of an earlier version."""
    if not (yard.results.exists() and yard.warehouse.exists()):
        return
    if _are_results_up_to_date(yard.root.resolve(), yard.edition()):
        return
    with open_warehouse(yard, "upgrading the results", waits=waits) as db:
        bring_up_to_date(db, yard)
        publish(db, yard)


@lru_cache(maxsize=4)
def _are_results_up_to_date(root: Path, edition: Edition | None) -> bool:
    with open_results(Yard.open(root)) as db:
        try:
            return _is_up_to_date(db)
        except CatalogException:
            return False


def _is_up_to_date(db: DuckDBPyConnection) -> bool:
    made_by = db.execute("select steps_digest from plan_status").fetchall()
    return made_by == [(sql.digest(),)] or latest_night(db) is None
