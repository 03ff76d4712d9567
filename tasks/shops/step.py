"""The picture of each shop that the night works from."""

from yardload.tasks.warehouse.night import Night


def shop_state(night: Night) -> None:
    """Finding what the shops hold"""
    night.run("shops/remaining_work", "shops/open_work", "shops/booked_days")


def capacities(night: Night) -> None:
    """Evaluating capacities"""
    night.run("shops/shop_records", "shops/partner_capacities")
