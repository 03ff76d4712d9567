"""The sections of the settings that say what the engine aims at."""

from typing import Literal

from pydantic import Field

from yardload.tasks.settings.section import Section

Objective = Literal["due", "level", "paper"]


class Allocation(Section):
    objective: Objective = Field("due", description="What is minimised: due, level or paper.")
    lookahead_days: int = Field(
        30, ge=1, description="Working days past the latest start over which load is levelled."
    )
    late_weight: float = Field(1.0, ge=0, description="Weight of days late, under due.")
    package_weight: float = Field(
        3.0, ge=0, description="A package's day late counts as this many of an item's, under due."
    )
    load_weight: float = Field(1.0, ge=0, description="Weight of level load (the paper's w1).")
    normal_weight: float = Field(1.0, ge=0, description="Weight of sharing normal work (w2).")
    quasi_urgent_weight: float = Field(1.0, ge=0, description="The same, quasi-urgent (w3).")
    urgent_weight: float = Field(1.0, ge=0, description="The same, urgent (w4).")
    slot_weight: float = Field(1.0, ge=0, description="Weight of going beyond the real slots.")
    effort: float = Field(
        1.0, gt=0, le=100, description="Scales the search: 2 searches about twice as long."
    )
    time_limit_seconds: float = Field(
        600.0, gt=0, description="A hard stop for each family's solve."
    )


class Backfill(Section):
    effort_share: float = Field(
        0.05, gt=0, le=1, description="The share of a live night's effort that a past night gets."
    )
