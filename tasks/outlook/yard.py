"""The outlook of the whole yard, and what moving jobs would do to it.

Jobs are named by their row among all the yard's open jobs, and shops by their place among all its
shops. An item counts once, by its last job: its painting, if that is open.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from yardload.tasks.outlook.family import FamilyOutlook
from yardload.tasks.outlook.jobs import EXPEDITED, LONG_AGO, NONE, Columns, OpenJobs
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.workdays import Workdays

JOB = ("family", "project_id", "item_id")
FARTHEST_SLIP_DAYS = 120  # past its due date, that painting is booked
OVERTIME_SHARE = 0.5  # of a day's work: a long evening, or a part of a weekend shift


@dataclass(frozen=True)
class Moves(Columns):
    job: Ints
    to: Ints

    @classmethod
    def joined(cls, *parts: "Moves") -> "Moves":
        none = np.zeros(0, np.int64)
        job, to = (
            np.concatenate([none, *(vars(it)[name] for it in parts)]) for name in ("job", "to")
        )
        return cls(job, to)


@dataclass(frozen=True)
class Overtime(Columns):
    """One entry for each day on which a shop does OVERTIME_SHARE more than it would."""

    shop: Ints
    day: Ints


@dataclass(frozen=True)
class Effect:
    """What some moves would do to the whole yard."""

    days_late_change: int
    late_items_change: int


@dataclass(frozen=True)
class Outlook:
    table: pl.DataFrame  # describes the jobs, a row each; those of a family lie together
    partner_ids: tuple[str, ...]
    families: dict[str, FamilyOutlook]
    paint_family: str
    making: Ints  # by job: for the painting of an item that is still at its maker, that job
    made_by: Ints  # by job: for the painting of an item that has left its maker, that shop
    painting: Ints  # by job: the item's painting, or NONE
    transit: Ints  # maker x painter: the days on the road, or NONE where there is no route

    def with_painting_after_making(self) -> "Outlook":
        """With each painting starting on the day on which the item should leave its maker."""
        if not (painters := self.families.get(self.paint_family)):
            return self
        jobs = painters.jobs
        places = np.flatnonzero(self.making[jobs.row] != NONE)
        making = self.making[jobs.row[places]]
        start = self.expected[making].clip(0, jobs.due[places].clip(0) + FARTHEST_SLIP_DAYS)
        jobs = jobs.with_values(
            places, start=start, start_doubt=(self.safe[making] - start).clip(0)
        )
        painters = painters.changed(self._on_the_road(jobs))
        return replace(self, families=self.families | {self.paint_family: painters})

    @cached_property
    def shop(self) -> Ints:
        return self._by_job(lambda family: family.jobs.shop)

    @cached_property
    def start(self) -> Ints:
        return self._by_job(lambda family: family.jobs.start)

    @cached_property
    def expected(self) -> Ints:
        return self._by_job(lambda family: family.expected)

    @cached_property
    def safe(self) -> Ints:
        return self._by_job(lambda family: family.safe)

    @cached_property
    def follows_plan(self) -> Bools:
        return self._by_job(lambda family: family.follows_plan.astype(np.int64)) > 0

    @cached_property
    def maker(self) -> Ints:
        """By painting job: the shop that makes the item, or has made it."""
        return np.where(self.making == NONE, self.made_by, self.shop[self.making])

    @cached_property
    def due(self) -> Ints:
        return self.table["due"].to_numpy()

    @cached_property
    def last_job(self) -> Ints:
        """By job: the last job of its item."""
        return np.where(self.painting == NONE, np.arange(len(self.painting)), self.painting)

    @cached_property
    def days_late(self) -> Ints:
        """By job; 0 for any but an item's last."""
        return np.asarray(np.maximum(self.expected - self.due, 0) * (self.painting == NONE))

    def chance_by(self, day: Ints) -> Floats:
        """By job: the chance that it has shipped by its day."""
        chances = (family.chance_by(day[family.jobs.row]) for family in self.families.values())
        return np.concatenate([np.zeros(0), *chances])

    @cached_property
    def package(self) -> Ints:
        """By job: its package's number, from 0. An item without a package has one to itself."""
        package = self.table["package"].to_numpy()
        return np.where(package == NONE, package.max(initial=0) + 1 + self.last_job, package)

    @cached_property
    def need(self) -> Ints:
        """By job: the day on which its package is needed."""
        return np.asarray(self.table["package_need"].to_numpy()[self.last_job])

    @cached_property
    def coming(self) -> Ints:
        """By job: the day on which its package's unreleased items are expected, or LONG_AGO."""
        return self.table["package_coming"].fill_null(LONG_AGO).to_numpy()

    @cached_property
    def package_ready(self) -> Ints:
        """By job: the day on which the last item of its package is expected."""
        ready = np.full(self.package.max(initial=0) + 1, LONG_AGO)
        np.maximum.at(ready, self.package, np.maximum(self.expected, self.coming))
        return ready[self.package]

    @cached_property
    def package_days_late(self) -> int:
        """Of all packages together."""
        first = np.unique(self.package, return_index=True)[1]
        return int((self.package_ready - self.need)[first].clip(0).sum())

    def rows_of(self, keys: pl.DataFrame) -> Ints:
        """The job that each row names by its family, project and item; NONE if it is not open."""
        rows = self.table.select(*JOB, row=pl.int_range(pl.len()))
        found = keys.select(JOB).join(rows, on=JOB, how="left", maintain_order="left")
        return found["row"].fill_null(NONE).to_numpy()

    def shops_of(self, partner_ids: pl.Series) -> Ints:
        return places_among(partner_ids, self.partner_ids)

    def names_of(self, shop: Ints) -> pl.Series:
        return pl.Series([*self.partner_ids, None], dtype=pl.String).gather(shop)

    def places(self, family: str, job: Ints) -> Ints:
        """Where these jobs are among those of their family."""
        return np.asarray(job - self.families[family].jobs.row[0])

    def after(self, moves: Moves, expedited: Ints | None = None) -> "Outlook":
        """The outlook once these moves are made, and these jobs are put first on their lists."""
        families = dict(self.families)
        for name, family in self.families.items():
            jobs = family.jobs
            if len(own := moves[(jobs.row[0] <= moves.job) & (moves.job <= jobs.row[-1])]):
                jobs = jobs.at(self.places(name, own.job), own.to)
            if expedited is not None and (is_first := np.isin(jobs.row, expedited)).any():
                jobs = jobs.with_values(np.flatnonzero(is_first), put_off=EXPEDITED)
            if jobs is not family.jobs:
                families[name] = family.changed(jobs)
        return replace(self, families=families).with_painting_after_making()

    def with_overtime(self, overtime: Overtime) -> "Outlook":
        if not len(overtime):
            return self
        factor = self.workdays.factor.copy()
        factor[overtime.shop, overtime.day - self.workdays.first_day] *= 1 + OVERTIME_SHARE
        workdays = replace(self.workdays, factor=factor)
        families = {
            name: family.with_workdays(workdays, overtime.shop)
            for name, family in self.families.items()
        }
        return replace(self, families=families).with_painting_after_making()

    @property
    def workdays(self) -> Workdays:
        """The calendar, which all families share."""
        return next(iter(self.families.values())).shops.workdays

    def effect(self, after: "Outlook") -> Effect:
        before, then = self.days_late, after.days_late
        late_items = np.count_nonzero(then) - np.count_nonzero(before)
        return Effect(int(then.sum() - before.sum()), int(late_items))

    def _on_the_road(self, painting: OpenJobs) -> OpenJobs:
        transit = self.transit[self.maker[painting.row], painting.shop]
        return replace(painting, transit=transit.clip(0))

    def _by_job(self, column: Callable[[FamilyOutlook], Ints]) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *map(column, self.families.values())])


def places_among(names: pl.Series, known: tuple[str, ...]) -> Ints:
    """Each name's place among the known ones, or NONE."""
    places = names.replace_strict(known, range(len(known)), default=NONE, return_dtype=pl.Int64)
    return np.array(places.to_numpy(), dtype=np.int64)
