"""Each shop's verdict on each open job."""

from yardload.tasks.warehouse.night import Night


def eligibility(night: Night) -> None:
    """Finding who can make what"""
    night.run("eligibility/eligibility", "eligibility/own_verdicts")
