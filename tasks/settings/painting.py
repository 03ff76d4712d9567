"""The [painting] section of the settings."""

from pydantic import Field

from yardload.tasks.settings.section import Section


class Painting(Section):
    enabled: bool = Field(False, description="Plan each item's painting as well as its making.")
    standard_cycle_days: int = Field(
        14, ge=1, le=1000, description="Calendar days for painting an item that gives none."
    )
    transit_days: int = Field(
        1,
        ge=0,
        le=100,
        description="Days to another firm's painter, for a maker with no routes.",
    )
    surface_m2_per_tonne: float = Field(
        25.0, gt=0, description="The surface of an item of which only the weight is known."
    )
