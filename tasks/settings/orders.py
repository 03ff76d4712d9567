"""The section of the settings that says how orders reach the shops."""

from pydantic import Field

from yardload.tasks.settings.section import Section


class Orders(Section):
    issued_elsewhere: bool = Field(
        False,
        description="Another system sends the orders: each counts as issued from the next night.",
    )
