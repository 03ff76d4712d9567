"""The sections of the settings that say what work is, and on which days it is done."""

from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from yardload.tasks.settings.section import Section, TimeZone

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
Measure = Literal["weld_length", "weight", "count", "dia_inch"]

UNITS: dict[Measure, str] = {"weld_length": "m", "weight": "kg", "count": "pcs", "dia_inch": "DI"}


class Family(Section):
    measure: Measure = Field(
        description="How work is measured: weld_length, weight, count or dia_inch."
    )
    unit: str = Field("", description="The unit shown beside work; empty means the measure's own.")
    standard_cycle_days: int = Field(
        19, ge=1, le=1000, description="Calendar days that a normal item takes."
    )

    @property
    def work_unit(self) -> str:
        return self.unit or UNITS[self.measure]


STANDARD_FAMILIES = {
    "spool": Family(measure="weld_length"),
    "steel": Family(measure="weight", standard_cycle_days=25),
}


class Calendar(Section):
    timezone: TimeZone = Field(
        "", description="The yard's time zone, such as Asia/Seoul; empty means this machine's."
    )
    working_week: tuple[Weekday, ...] = Field(
        ("mon", "tue", "wed", "thu", "fri", "sat", "sun"),
        min_length=1,
        description="The days of the week on which shops work.",
    )
    holidays: str = Field(
        "", description="The country whose public holidays close the shops, such as KR or DE-HH."
    )

    @field_validator("working_week", mode="before")
    @classmethod
    def _shorten(cls, days: Any) -> Any:
        return [str(day).strip().lower()[:3] for day in days] if isinstance(days, list) else days

    @field_validator("holidays")
    @classmethod
    def _known_country(cls, code: str) -> str:
        if code:
            from yardload.tasks.common.holidays import public_holidays

            public_holidays(code, years=range(0))
        return code


class Work(Section):
    reference_wall_mm: float = Field(
        9.53, gt=0, description="A weld in a thicker wall counts in proportion to the wall."
    )
    minimum_cycle_days: int = Field(
        5, ge=1, le=100, description="Working days given to work that is already late."
    )
    quasi_urgent_below: float = Field(
        0.8, ge=0, le=1, description="Quasi-urgent with less than this share of the standard cycle."
    )
    urgent_below: float = Field(
        0.5, ge=0, le=1, description="Urgent with less than this share of the standard cycle."
    )
    stale_progress_days: int = Field(
        7, ge=1, description="Warn of a shop that holds work and has not reported for this long."
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.urgent_below > self.quasi_urgent_below:
            raise ValueError("urgent_below must not be above quasi_urgent_below")
        return self


class Stages(Section):
    started: float = Field(0.05, ge=0, le=1, description="Share of the work done once started.")
    cut: float = Field(0.15, ge=0, le=1, description="The same, once cut.")
    fitted: float = Field(0.4, ge=0, le=1, description="The same, once fitted.")
    welded: float = Field(0.85, ge=0, le=1, description="The same, once welded.")
    inspected: float = Field(0.95, ge=0, le=1, description="The same, once inspected.")
