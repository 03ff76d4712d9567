"""Where each item stands before tonight's are placed."""

from yardload.tasks.warehouse.night import Night


def order_book(night: Night) -> None:
    """Following the orders"""
    night.run("orders/item_progress")
    night.run("eligibility/shop_policies", "eligibility/spec_fit", "orders/withdraw")
    night.run("orders/item_states", "work_rates/work_rates")
