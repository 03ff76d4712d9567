"""The section [forecast] of the settings."""

from pydantic import Field

from yardload.tasks.settings.section import Section


class Forecast(Section):
    history_weeks: int = Field(
        26, ge=1, le=156, description="Weeks of the yard's history that forecasts learn from."
    )
    setback_days: int = Field(
        7, ge=1, le=365, description="Days for which a hold or a stall is expected to go on."
    )
    transfer_days: int = Field(
        3, ge=0, le=365, description="Days to truck an item's material to another shop."
    )
    rescue_moves: int = Field(
        10, ge=0, le=100, description="The most moves that a night proposes for a family."
    )
    least_days_saved: float = Field(
        2.0, gt=0, description="A move is proposed only if it saves this many days late."
    )
