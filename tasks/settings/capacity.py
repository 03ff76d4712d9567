"""The section of the settings that says how shops are evaluated."""

from pydantic import Field

from yardload.tasks.settings.section import Section


class Capacity(Section):
    window_days: int = Field(
        28, ge=2, le=1000, description="Days of history that earn rewards, and the longest stall."
    )
    pace_days: int = Field(
        84, ge=7, le=1000, description="Days of history from which pace and habits are measured."
    )
    declared_days: float = Field(
        5, gt=0, description="The declared capacity weighs as much as this many busy days."
    )
    minimum_items: int = Field(
        5, ge=1, description="Items that a shop must have shown before it is evaluated."
    )
    min_factor: float = Field(
        0.1, gt=0, le=1, description="The lowest capacity, as a share of the declared one."
    )
    max_factor: float = Field(3.0, ge=1, description="The highest.")
    busy_above: float = Field(
        0.8, gt=0, description="Urgent work counts against a shop whose load reaches this."
    )
    throughput_weight: float = Field(
        1.0, ge=0, le=1, description="How far capacity moves from the declared to the measured."
    )
    on_time_weight: float = Field(0.1, ge=0, le=1, description="Weight of on-time delivery.")
    on_time_target: float = Field(0.8, ge=0, le=1, description="The neutral on-time rate.")
    quality_weight: float = Field(0.5, ge=0, le=1, description="Weight of inspection results.")
    quality_target: float = Field(
        0.95, ge=0, le=1, description="The neutral pass rate; virtual slots need at least this."
    )
    reporting_weight: float = Field(0.05, ge=0, le=1, description="Weight of prompt reporting.")
    reporting_target: float = Field(
        0.8, ge=0, le=1, description="The neutral share of prompt reports."
    )
    reporting_lag_days: int = Field(
        2, ge=0, description="A report is prompt within this many days of its event."
    )
    truthfulness_weight: float = Field(
        0.1, ge=0, le=0.5, description="Weight of reports taken back and promises broken."
    )
    trial_share: float = Field(
        0.1, gt=0, le=1, description="The most of a night's work for a new shop; 1 means no trial."
    )
    late_backlog_weight: float = Field(0.2, ge=0, le=1, description="Weight of overdue work.")
    urgent_backlog_weight: float = Field(0.1, ge=0, le=1, description="Weight of urgent work held.")
    fast_above: float = Field(
        1.1, ge=1, description="The pace, planned days over days taken, that earns virtual slots."
    )
    max_virtual_share: float = Field(
        0.2, ge=0, le=1, description="The most virtual slots a shop can earn."
    )
