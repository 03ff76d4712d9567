"""The least that would have a package ready by a day.

The means are tried from the mildest up, until the package is in time: a place at the top of its
shops' lists, other shops, and overtime. Then what it can do without is taken away again, from the
dearest down. Every trial is played in the outlook, so what is found comes true.
"""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from yardload.tasks.moves.routing import Routing
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.queues import Ints
from yardload.tasks.outlook.yard import Moves, Outlook, Overtime

OVERTIME_REACH_DAYS = 42  # no shop is asked for overtime further ahead
_ROUNDS = 4  # of putting jobs first, and of moving them; each can hold up others of the package
_TRIALS = 12  # to do without some of each means. Half a dozen jobs are all tried one by one


def _none() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Measures:
    expedited: Ints = field(default_factory=_none)
    moves: Moves = field(default_factory=Moves.joined)
    overtime: Overtime = field(default_factory=lambda: Overtime(_none(), _none()))


@dataclass(frozen=True)
class Trial:
    measures: Measures
    outlook: Outlook  # once they are taken


def least_measures(routing: Routing, jobs: Ints, day: int) -> Trial:
    """For a package's open jobs. If nothing has them there by the day, for the earliest day."""
    day = max(day, int(routing.outlook.coming[jobs].max()))
    found = _Search(routing, jobs, day).enough()
    if (earliest := int(found.outlook.expected[jobs].max())) > day:
        # Fewer jobs are late for that day, so a search for it starts from far less.
        day, fewer = earliest, _Search(routing, jobs, earliest).enough()
        found = fewer if fewer.outlook.expected[jobs].max() <= day else found
    return _Search(routing, jobs, day).without_the_needless(found)


@dataclass(frozen=True)
class _Search:
    routing: Routing
    jobs: Ints
    day: int

    def enough(self) -> Trial:
        """Measures that do it, or else that come nearest."""
        trial = Trial(Measures(), self.routing.outlook)
        for _ in range(_ROUNDS):
            before = trial = self._expedited(trial)
            for family in trial.outlook.families:
                trial = self._moved(trial, family)
            if trial is before:
                break
        return self._with_overtime(self._expedited(trial))

    def without_the_needless(self, trial: Trial) -> Trial:
        taken = trial.measures
        overtime, moves, expedited = taken.overtime, taken.moves, taken.expedited
        # An item's new maker and new painter stand or fall together.
        item = self.routing.outlook.last_job[moves.job]
        by_shop = expedited[np.argsort(trial.outlook.shop[expedited], kind="stable")]
        trial = self._thinned(
            trial, np.arange(len(overtime)), lambda it, kept: replace(it, overtime=overtime[kept])
        )
        trial = self._thinned(
            trial, np.unique(item), lambda it, kept: replace(it, moves=moves[np.isin(item, kept)])
        )
        return self._thinned(trial, by_shop, lambda it, kept: replace(it, expedited=kept))

    def _thinned(
        self, trial: Trial, parts: Ints, with_only: Callable[[Measures, Ints], Measures]
    ) -> Trial:
        """Try to do without all these parts, then without each half, each quarter, and so on."""
        batches = deque([parts] if len(parts) else [])
        for _ in range(_TRIALS):
            if not batches:
                break
            batch = batches.popleft()
            rest = parts[~np.isin(parts, batch)]
            tried = self._played(with_only(trial.measures, rest))
            if not self._excess(tried):
                trial, parts = tried, rest
            elif len(batch) > 1:
                batches += np.array_split(batch, 2)
        return trial

    def _expedited(self, trial: Trial) -> Trial:
        for _ in range(_ROUNDS):
            outlook, earlier = trial.outlook, trial.measures.expedited
            job = np.setdiff1d(self._late(trial), earlier)
            job = job[~outlook.table["is_expedited"].to_numpy()[job]]
            if not len(job):
                break
            trial = self._played(replace(trial.measures, expedited=np.append(earlier, job)))
        return trial

    def _moved(self, trial: Trial, family: str) -> Trial:
        """With the family's late jobs at shops that would be sooner: all, or else the latest."""
        routing, earlier = replace(self.routing, outlook=trial.outlook), trial.measures.moves
        job = np.setdiff1d(self._late(trial), earlier.job)
        job = job[routing.flag("is_free")[job]]
        job = job[np.isin(job, trial.outlook.families[family].jobs.row)]
        sooner = _sooner(routing, family, job)
        for count in sorted({len(sooner), min(len(sooner), 1)} - {0}, reverse=True):
            some = sooner[np.arange(count)]
            moves = routing.with_painters(some)
            moves = Moves.joined(earlier[~np.isin(earlier.job, moves.job)], moves)
            tried = self._played(replace(trial.measures, moves=moves))
            is_sound = replace(routing, outlook=tried.outlook).can_be_painted(some.job).all()
            if is_sound and self._excess(tried) < self._excess(trial):
                return tried
        return trial

    def _with_overtime(self, trial: Trial) -> Trial:
        """On every day that could help, at the shops that still have late jobs."""
        outlook, late = trial.outlook, self._late(trial)
        workdays, days = outlook.workdays, np.arange(1, min(self.day, OVERTIME_REACH_DAYS) + 1)
        shops = np.unique(outlook.shop[late])
        factor = workdays.factor[shops[:, None], days - workdays.first_day]
        place, day = (factor == 1).nonzero()  # not on short days, nor on top of other overtime
        if not len(day):
            return trial
        tried = self._played(replace(trial.measures, overtime=Overtime(shops[place], days[day])))
        return tried if self._excess(tried) < self._excess(trial) else trial

    def _played(self, measures: Measures) -> Trial:
        outlook = self.routing.outlook.with_overtime(measures.overtime)
        return Trial(measures, outlook.after(measures.moves, measures.expedited))

    def _late(self, trial: Trial) -> Ints:
        """The jobs, at shops, of the items that miss the day."""
        outlook = trial.outlook
        is_late = outlook.expected[outlook.last_job[self.jobs]] > self.day
        return np.asarray(self.jobs[is_late & (outlook.shop[self.jobs] != NONE)])

    def _excess(self, trial: Trial) -> int:
        return int((trial.outlook.expected[self.jobs] - self.day).clip(0).sum())


def _sooner(routing: Routing, family: str, job: Ints) -> Moves:
    """For each job, the latest first, the shop that it would leave soonest, if that gains a day."""
    outlook = routing.outlook
    job = job[np.argsort(-outlook.expected[job], kind="stable")]
    allowed = routing.open_shops(family, job)
    place, shop = allowed.nonzero()
    if not len(place):
        return Moves.joined()
    leaves = np.full(allowed.shape, np.inf)
    leaves[place, shop] = routing.quote(family, job[place], shop).leaves
    pace, work = outlook.families[family].shops.pace, outlook.table["work"].to_numpy()[job]
    to, added = np.full(len(job), NONE), np.zeros(len(pace))
    for each, expected in enumerate(outlook.expected[job].tolist()):
        best = (leaves[each] + added).argmin()
        if leaves[each, best] + added[best] < expected:
            to[each] = best
            added[best] += work[each] / pace[best]
    return Moves(job, to)[to != NONE]
