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
from yardload.tasks.outlook.jobs import NONE, Columns, OpenJobs
from yardload.tasks.outlook.queues import Floats, Ints

JOB = ("family", "project_id", "item_id")
FARTHEST_SLIP_DAYS = 120  # past its due date, that painting is booked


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

    def after(self, moves: Moves) -> "Outlook":
        """The outlook once these moves are made."""
        families = dict(self.families)
        for name, family in self.families.items():
            own = moves[(family.jobs.row[0] <= moves.job) & (moves.job <= family.jobs.row[-1])]
            if len(own):
                families[name] = family.changed(family.jobs.at(self.places(name, own.job), own.to))
        return replace(self, families=families).with_painting_after_making()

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
