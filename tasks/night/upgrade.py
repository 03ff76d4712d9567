"""A yard stored before there was an order book gets one, as of its latest night."""

from functools import lru_cache
from pathlib import Path

from duckdb import DuckDBPyConnection

from yardload.tasks.eligibility.step import eligibility
from yardload.tasks.errors import NoPlanError
from yardload.tasks.forecast.step import forecasting
from yardload.tasks.ingest.known import reveal
from yardload.tasks.night.steps import declare
from yardload.tasks.orders.step import read_states
from yardload.tasks.publish.results import commit_and_publish, open_results, publish
from yardload.tasks.warehouse.database import open_warehouse, transaction
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.work_rates.step import work_rates
from yardload.tasks.yard import Edition, Yard


def open_order_book(db: DuckDBPyConnection, yard: Yard) -> None:
    """Fill the order book if nights were run without one. It decides nothing."""
    latest = latest_night(db)
    if latest is None or not _lacks_order_book(db):
        return
    night = Night(db, latest, yard.settings)
    with transaction(db):
        reveal(db, latest, yard.settings)
        declare(night)
        work_rates(night)
        read_states(night)
        night.run("orders/jobs", "orders/standing", "orders/remaining_as_booked")
        eligibility(night)
        night.run("orders/unallocated")
        with forecasting(night):
            night.run("orders/order_changes")


def republish(yard: Yard) -> None:
    """Build results.duckdb anew from the warehouse, taking nothing from the present one."""
    if not yard.warehouse.exists():
        raise NoPlanError(yard.root)
    with open_warehouse(yard, "publishing") as db:
        open_order_book(db, yard)
        db.begin()
        commit_and_publish(db, yard, afresh=True)


def upgrade_results(yard: Yard) -> None:
    """Publish the order book of a yard whose results have none yet."""
    if not (yard.results.exists() and yard.warehouse.exists()):
        return
    if _has_order_book(yard.root.resolve(), yard.edition()):
        return
    with open_warehouse(yard, "opening the order book") as db:
        open_order_book(db, yard)
        publish(db, yard)


@lru_cache(maxsize=4)
def _has_order_book(root: Path, edition: Edition | None) -> bool:
    with open_results(Yard.open(root)) as db:
        return ("jobs",) in db.execute("show tables").fetchall() and not _lacks_order_book(db)


def _lacks_order_book(db: DuckDBPyConnection) -> bool:
    [(lacks,)] = db.execute("select exists (from work_rates) and not exists (from jobs)").fetchall()
    return bool(lacks)
