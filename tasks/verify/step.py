"""The last check before a plan is stored."""

from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import YardloadError
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses


@uses("verify/verify")
def verify(night: Night) -> None:
    faults = [fault for (fault,) in night.run("verify/verify").fetchall()]
    if faults:
        raise YardloadError(
            f"The plan failed its check and was not stored: {listed(faults)}. "
            "This is a fault in Yardload, not in the inputs."
        )
