"""The section of the settings that says how orders reach the shops."""

from pydantic import Field

from yardload.tasks.settings.section import Section


class Orders(Section):
    issued_elsewhere: bool = Field(
        False,
        description="Another system sends the orders: each counts as issued from the next night.",
    )
    promise_tolerance_days: int = Field(
        2, ge=0, le=366, description="A promise this many days after the need asks for no answer."
    )
    acknowledge_days: int = Field(
        3, ge=1, le=366, description="Days after which a list should have been acknowledged."
    )
    report_days: int = Field(
        7, ge=1, le=366, description="Days after which a shop with work should have reported."
    )
