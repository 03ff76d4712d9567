"""Each shop's verdict on each open job."""

from yardload.tasks.warehouse.night import Night


def eligibility(night: Night) -> None:
    """Finding who can make what"""
    judge_shops(night)
    night.run("eligibility/own_verdicts")


def judge_shops(night: Night) -> None:
    routes = "painting/off_route" if night.settings.painting.enabled else "painting/no_routes"
    night.run(routes, "eligibility/closures", "eligibility/eligibility")
