"""Each shop's verdict on each item, and the draft plan that follows from it."""

from yardload.tasks.warehouse.night import Night


def eligibility(night: Night) -> None:
    """Finding who can make what"""
    night.run("eligibility/eligibility", "placing/draft", "night/warnings")
    night.run("placing/empty_loads", "placing/book")
