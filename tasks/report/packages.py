"""Whether packages will be ready when they are needed: by week, and one by one."""

from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.tables import select

EVEN_CHANCE = 0.5
WEEKS_BACK, WEEKS_AHEAD = 3, 13  # of the table of readiness
_MARGIN = timedelta(2)  # at each end of a timeline
_MOST_TICKS = 5  # on a timeline, so that their dates fit a phone

_PACKAGES = """
    select
        *,
        (
            select partner_id from item_outlook
            where project_id = packages.project_id and item_id = packages.last_item_id
        ) as held_up_at,
        items + coming_items as all_items,
        date_trunc('week', need_date)::date as week,
        case
            when items_in_hand = all_items then 'complete'
            when days_late > 0 then 'late'
            when safe_date > need_date then 'tight'
            else 'on_course'
        end as standing
    from packages
"""


def all_packages(db: DuckDBPyConnection) -> pl.DataFrame:
    """The late ones first, and then in the order in which they are needed."""
    order = "standing = 'complete', standing != 'late', need_date, project_id, package_id"
    return select(db, f"{_PACKAGES} order by {order}")


def packages_called(db: DuckDBPyConnection, text: str) -> list[Row]:
    """The packages that the text names, or that wait for an unreleased item of that name."""
    found: pl.DataFrame = sql.query(db, "desk/packages_called", text=text.strip().lower()).pl()
    return found.to_dicts()


def readiness_by_week(db: DuckDBPyConnection, night: date) -> list[Row]:
    """The rows of `readiness` around the night."""
    monday = night - timedelta(night.weekday())
    return select(
        db,
        "from readiness where week >= ? and week < ? order by project_id, week",
        monday - timedelta(weeks=WEEKS_BACK),
        monday + timedelta(weeks=WEEKS_AHEAD),
    ).to_dicts()


def weeks_to_come(db: DuckDBPyConnection, night: date, most: int) -> list[Row]:
    """`readiness` over all projects, for the first weeks from this one in which any is needed."""
    return select(
        db,
        "select week, sum(packages)::bigint as packages,"
        " sum(ready_packages)::bigint as ready_packages"
        " from readiness where week > ? group by week order by week limit ?",
        night - timedelta(weeks=1),
        most,
    ).to_dicts()


@dataclass(frozen=True)
class Package:
    figures: Row  # of the view packages, with its `standing`
    items: pl.DataFrame  # of desk/package_items

    @classmethod
    def read(cls, db: DuckDBPyConnection, project_id: str, package_id: str) -> "Package":
        query = f"{_PACKAGES} where project_id = ? and package_id = ?"
        items = sql.query(
            db, "desk/package_items", project_id=project_id, package_id=package_id
        ).pl()
        return cls(select(db, query, project_id, package_id).row(0, named=True), items)

    def verdict(self, say: Words) -> str:
        figures, refused = self.figures, int(self.items["is_refused"].sum())
        phrase = figures["standing"]
        if phrase == "complete" and figures["days_late"]:
            phrase = "was_late"
        elif phrase == "tight" and figures["ready_chance"] < EVEN_CHANCE:
            phrase = "doubtful"
        said = say(f"verdict.{phrase}", **figures)
        return f"{said} {say('verdict.refused', items=refused)}" if refused else said

    def chance(self, say: Words) -> str:
        """How sure the verdict is; nothing for a package that is complete."""
        is_complete = self.figures["standing"] == "complete"
        return "" if is_complete else say("verdict.chance", **self.figures)

    def holdups(self) -> list[Row]:
        """The items that are expected after the need date, by cause and shop, the latest first."""
        late = self.items.filter("is_open", pl.col("expected_date") > self.figures["need_date"])
        # An item that keeps to its own due date has no cause, but that it was asked for too late.
        cause = pl.col("cause_code").replace(dict.fromkeys(("on_time", "tight"), "due_too_late"))
        return (
            late.group_by(cause, "cause_stage", "partner_id", maintain_order=True)
            .agg("item_id", pl.max("expected_date"))
            .to_dicts()
        )

    def timeline(self) -> "Timeline":
        days = [self.figures["run_date"], self.figures["need_date"]]
        days += [*self.items["start_date"], *self.items["expected_date"], *self.items["safe_date"]]
        return Timeline(min(days) - _MARGIN, max(days) + _MARGIN)


@dataclass(frozen=True)
class Timeline:
    first: date
    last: date

    def at(self, day: date) -> str:
        """How far along the day lies, as a length for CSS."""
        return self.span(self.first, day)

    def span(self, first: date, last: date) -> str:
        return f"{max((last - first) / (self.last - self.first), 0):.2%}"

    def ticks(self) -> list[date]:
        """Mondays, as many as fit."""
        days = (self.first + timedelta(n) for n in range(1, (self.last - self.first).days))
        mondays = [day for day in days if day.weekday() == 0]
        return mondays[:: len(mondays) // (_MOST_TICKS + 1) + 1]
