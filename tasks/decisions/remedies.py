"""What it would take to have a package ready by a day, as a planner gets it; and doing that."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.decisions import actions
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.items import check_near, find_jobs
from yardload.tasks.decisions.published import Published
from yardload.tasks.errors import ConflictError
from yardload.tasks.forecast.packages import package_dates
from yardload.tasks.moves.remedy import Measures, Trial, least_measures
from yardload.tasks.orders.packages import find_package, package_name
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.queues import Ints
from yardload.tasks.outlook.yard import JOB, OVERTIME_SHARE, Outlook
from yardload.tasks.warehouse.tables import select


@dataclass(frozen=True)
class Remedy:
    """The least that would have a package ready by a day. Nothing changes until it is applied.

    If nothing would, it is the least that gives the earliest day, and `obstacles` says why.
    """

    night: date
    project_id: str
    package_id: str
    need_date: date
    by: date
    expected_before: date
    expected_after: date
    chance_after: float  # that all its items are there on the day `by`, once it is applied
    expedited: pl.DataFrame  # jobs to put first: family, project_id, item_id, partner_id
    moves: pl.DataFrame  # family, project_id, item_id, from, to
    overtime: pl.DataFrame  # partner_id, day, and the `extra` part of a day's work
    # Other packages that would be ready later: project_id, package_id, need_date, expected_before,
    # expected_after, and the days_lost that lie beyond the need date. The worst come first.
    losses: pl.DataFrame
    days_late_change: int  # what it does to `outlook`, for all items
    # The items that miss the day even so: item_id, partner_id, expected_date and `because`, which
    # is unreleased, no_capacity (for unreleased work), unallocated, on_hold, material, due_date
    # (its shop is not known to ship any sooner) or lead_time. The latest come first.
    obstacles: pl.DataFrame
    seen_change_id: int  # the latest change that it allows for

    @property
    def is_enough(self) -> bool:
        return self.expected_after <= self.by

    @property
    def is_empty(self) -> bool:
        """There is nothing to do, since the package is in time or nothing would help."""
        return not (self.expedited.height or self.moves.height or self.overtime.height)

    @property
    def extra_days(self) -> pl.DataFrame:
        """The overtime by shop: partner_id, from_day, to_day and the `days` of work it adds."""
        return self.overtime.group_by("partner_id", maintain_order=True).agg(
            from_day=pl.min("day"), to_day=pl.max("day"), days=pl.sum("extra")
        )


def find(published: Published, package: str, project: str | None, by: date | None) -> Remedy:
    night = published.night
    db, before, tonight = night.db, night.outlook, np.datetime64(night.date)
    key = find_package(db, package, project)
    own = "project_id = ? and package_id = ?"
    need, expected = select(
        db, f"select need_date, expected_date from packages where {own}", *key
    ).row(0)
    by = by or need
    check_near(by, night.date)
    is_own = (pl.col("project_id") == key[0]) & pl.col("package_id").eq_missing(key[1])
    jobs, day = np.flatnonzero(before.table.select(is_own).to_series()), (by - night.date).days
    trial, ready = Trial(Measures(), before), expected
    if len(jobs):
        trial = least_measures(published.routing, jobs, day)
        ready = night.date + timedelta(int(trial.outlook.package_ready[jobs[0]]))
    taken, after = trial.measures, trial.outlook
    expedited = np.sort(taken.expedited)
    chance, open_jobs = float(ready <= by), night.rows("forecast/packages")
    if open_jobs.filter(is_own).height:
        dates = package_dates(open_jobs.with_columns(needed=day), after)
        chance = dates.filter(is_own)["ready_chance"].item()
    coming = select(
        db,
        "select item_id, max(expected_date) as expected_date,"
        " if(max(days_behind) > 0, 'no_capacity', 'unreleased') as because"
        f" from coming_jobs where {own} and expected_date > ? group by item_id",
        *key,
        by,
    )
    return Remedy(
        night.date,
        *key,
        need_date=need,
        by=by,
        expected_before=expected,
        expected_after=ready,
        chance_after=chance,
        expedited=before.table[expedited].select(
            *JOB, partner_id=after.names_of(after.shop[expedited])
        ),
        moves=before.table[taken.moves.job]
        .select(*JOB, pl.col("partner_id").alias("from"), to=after.names_of(taken.moves.to))
        .sort("item_id", pl.col("family") == before.paint_family),
        overtime=pl.DataFrame(
            {"partner_id": after.names_of(taken.overtime.shop), "day": tonight + taken.overtime.day}
        ).with_columns(extra=OVERTIME_SHARE),
        losses=_losses(before, after, tonight),
        days_late_change=before.effect(after).days_late_change,
        obstacles=pl.concat([_obstacles(after, jobs, day, tonight), coming], how="diagonal").sort(
            "expected_date", "item_id", descending=[True, False]
        ),
        seen_change_id=_latest_change(db),
    )


def apply(edit: Edit, remedy: Remedy, reason: str) -> None:
    """Take the measures as one change. Moved work is a pinned draft until it is issued."""
    if remedy.is_empty:
        return
    if (remedy.night, remedy.seen_change_id) != (edit.latest, _latest_change(edit.db)):
        raise ConflictError(
            Message("The plan has changed since this was worked out. Nothing was saved. Ask again.")
        )
    name = package_name(remedy.project_id, remedy.package_id)
    reason = reason.strip() or f"To have {name} ready by {max(remedy.by, remedy.expected_after)}"
    if remedy.moves.height:
        moves = remedy.moves.select(*JOB, "to")
        jobs = find_jobs(edit.db, moves.select(JOB)).join(moves, on=JOB)
        actions.move(edit, jobs, reason, recall=True)
    if remedy.expedited.height:
        edit.record("expedited_jobs", remedy.expedited.select(JOB))
        edit.log("expedite", remedy.expedited, reason)
    if remedy.overtime.height:
        edit.record("planner_overtime", remedy.overtime, run_date=edit.latest)
    for shop, first, last, _ in remedy.extra_days.iter_rows():
        edit.log_for_shop("overtime", None, shop, f"{first}..{last}", reason)


def _losses(before: Outlook, after: Outlook, tonight: np.datetime64) -> pl.DataFrame:
    first = np.unique(before.package, return_index=True)[1]
    first = first[after.package_ready[first] > before.package_ready[first]]
    was, then, need = before.package_ready[first], after.package_ready[first], before.need[first]
    losses: pl.DataFrame = before.table[first].select(
        "project_id",
        "package_id",
        need_date=tonight + need,
        expected_before=tonight + was,
        expected_after=tonight + then,
        days_lost=(then - np.maximum(was, need)).clip(0),
    )
    return losses.drop_nulls("package_id").sort("days_lost", descending=True, maintain_order=True)


def _obstacles(outlook: Outlook, jobs: Ints, day: int, tonight: np.datetime64) -> pl.DataFrame:
    """Each item that misses the day, by the job that it is at now."""
    jobs = jobs[(outlook.expected[outlook.last_job[jobs]] > day) & (outlook.making[jobs] == NONE)]
    last = outlook.last_job[jobs]
    rows: pl.DataFrame = outlook.table[jobs].with_columns(
        partner_id=outlook.names_of(outlook.shop[jobs]),
        has_shops=(outlook.shop[jobs] != NONE) & (outlook.shop[last] != NONE),
        expected_date=tonight + outlook.expected[last],
        waits_for_due=outlook.follows_plan[last] & (outlook.expected[last] == outlook.due[last]),
    )
    because = (
        pl.when("is_held")
        .then(pl.lit("on_hold"))
        .when("lacks_material")
        .then(pl.lit("material"))
        .when(~pl.col("has_shops"))
        .then(pl.lit("unallocated"))
        .when("waits_for_due")
        .then(pl.lit("due_date"))
        .otherwise(pl.lit("lead_time"))
    )
    rows = rows.select("item_id", "partner_id", "expected_date", because=because)
    return rows.unique("item_id", maintain_order=True)


def _latest_change(db: DuckDBPyConnection) -> int:
    return int(select(db, "select coalesce(max(change_id), 0) from decisions").item())
