"""The order book: where each job stands, and what each shop has yet to be told."""

from yardload.tasks.orders.missed_nights import warn_of_missed_nights
from yardload.tasks.warehouse.night import Night


def order_book(night: Night) -> None:
    """Following the orders"""
    if night.settings.orders.issued_elsewhere:
        night.run("orders/issued_elsewhere", "orders/send", now=night.date, change=None)
    read_states(night)
    night.run("orders/reported_refusals")
    night.run("orders/review")
    night.run_if_painting("painting/review")
    [(withdrawn,)] = night.run("orders/withdraw").fetchall()
    if withdrawn:
        night.run("orders/item_states")
        night.run_if_painting("painting/states")
    night.run("work_rates/work_rates", "orders/jobs", "orders/standing")
    night.run_if_painting("painting/links")
    if not night.as_recorded:
        night.run("orders/news")
        warn_of_missed_nights(night)


def read_states(night: Night) -> None:
    """Make item_states: what the inputs and the standing decisions say of each item."""
    night.run("orders/reports", "orders/item_progress")
    night.run_if_painting("painting/progress")
    night.run("eligibility/shop_policies", "eligibility/spec_fit")
    night.run("orders/decided", "orders/item_states")
    night.run_if_painting("painting/states")


def enter_placements(night: Night) -> None:
    """Entering the orders"""
    night.run("orders/standing")
    night.run_if_painting("painting/links")
    night.run("orders/unallocated")


def amendments(night: Night) -> None:
    """Finding what the shops must be told"""
    if not night.as_recorded:
        night.run("orders/order_changes", "orders/alarms")
