"""The parts of the order book that are not SQL alone."""

from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import NIGHT_TABLES


@uses("night/rewind", writes=NIGHT_TABLES)
def rewind(night: Night) -> None:
    """Clear away any earlier attempt at this night."""
    night.run("night/rewind")
    for table in NIGHT_TABLES:
        night.db.execute(f"delete from {table} where run_date >= ?", [night.date])


@uses("orders/issued_elsewhere", "orders/send")
def count_as_issued(night: Night) -> None:
    if night.settings.orders.issued_elsewhere:
        night.run("orders/issued_elsewhere", "orders/send", now=night.date, change=None)
