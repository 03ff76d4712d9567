"""What a plan costs under `due`. Scoring, previews and the MILP all read it here. NumPy only."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from yardload.tasks.allocation.due.curves import Curves
from yardload.tasks.allocation.due.packages import Delays
from yardload.tasks.allocation.due.terms import Bookings, Sums, mean_work, terms
from yardload.tasks.allocation.lateness import Lateness
from yardload.tasks.allocation.loads import Costs
from yardload.tasks.allocation.problem import NONE, Floats, Ints, Problem
from yardload.tasks.allocation.routes import transit_days, window
from yardload.tasks.allocation.rules import TOLERANCE

# Days late, for an item trucked away although its maker could paint it. Like the prices in
# terms.py it is a judgement: more than a small difference in load, and less than a day.
TRIP_PRICE = 0.3
# Days late, for an item beyond a policy: far above any real cost. Only a solve's start uses it.
_BREACH_PRICE = 1e4
# A package's delay counts from this many days on, so that most placings need no row in the model.
SLIGHT_DAYS = 0.05
AT_ONCE = 250_000  # placings priced at one time, which takes about 100 MB


@dataclass(frozen=True)
class Usage:
    """What each of some placings costs by itself, and what it adds to the rows of the curves."""

    linear_cost: Floats
    sums: Sums
    delays: Delays


class _Stage:
    """The makers, or the painters."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.lateness, self.unit = problem, Lateness(problem), mean_work(problem)
        self.terms = terms(problem, self.unit)

    def sums(self, item: Ints, shop: Ints, start: Ints, end: Ints) -> list[Sums]:
        items = self.problem.items
        bookings = Bookings(shop, items.work[item] / self.unit, items.urgency[item], start, end)
        return [term.sums(bookings) for term in self.terms]


class _Quotes:
    """Each item's quote at each maker. It is most of the work of a large night, so it is kept."""

    def __init__(self, problem: Problem, lateness: Lateness) -> None:
        self._problem, self._lateness, shape = problem, lateness, problem.items.eligible.shape
        times = problem.times
        self._needed = times.due + (times.packages.slack if times.packages else 0)
        self._is_known = np.zeros(shape, bool)
        self._leaves = np.empty(shape, np.int32)
        self._days = np.empty((2, *shape))
        self._least = np.full((2, shape[0]), np.inf)

    def at(self, item: Ints, shop: Ints) -> tuple[Ints, Floats]:
        """The day on which each leaves, and two rows: its days late, and its package's by it."""
        new = ~self._is_known[item, shop]
        if new.any():
            at = item[new], shop[new]
            found = self._lateness.quote(*at)
            self._leaves[at], self._is_known[at] = found.leaves, True
            self._days[:, *at] = found.days_late, found.days_past(self._needed[at[0]])
        return self._leaves[item, shop].astype(np.int64), self._days[:, item, shop]

    def least(self, item: Ints) -> Floats:
        """Both rows at each item's best shop. No plan changes them, so they are left out."""
        unknown = np.unique(item[np.isinf(self._least[0, item])])
        eligible = self._problem.items.eligible
        for part in np.array_split(unknown, len(unknown) * eligible.shape[1] // AT_ONCE + 1):
            place, shop = eligible[part].nonzero()
            for least, days in zip(self._least, self.at(part[place], shop)[1], strict=True):
                np.minimum.at(least, part[place], days)
        return self._least[:, item]


class DueObjective:
    """A problem's prices: of each placing by itself, and the curves of what they add up to."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self._makers = problem, _Stage(problem)
        self._painters = _Stage(problem.painting.problem) if problem.painting else None
        painting = self._painters.terms if self._painters else []
        self.terms = every = self._makers.terms + [
            replace(term, name=f"painters_{term.name}") for term in painting
        ]
        rows = [len(term.curves) for term in every]
        self.curves = Curves.stacked([term.curves for term in every])
        self.part = np.repeat([term.part for term in every], rows)  # of each row
        self.is_breach = self.part == "breach"
        self.breach_price = _BREACH_PRICE * len(problem.items.work)
        self._quotes = _Quotes(problem, self._makers.lateness)
        self.rows = {  # each term's place in `curves`
            term.name: slice(end - len(term.curves), end)
            for term, end in zip(every, np.cumsum(rows).tolist(), strict=True)
        }

    def usage(self, item: Ints, maker: Ints, painter: Ints | None = None) -> Usage:
        """`painter` is NONE for an item that is not painted. Without it, painting is left out."""
        problem, items = self.problem, self.problem.items
        least_late = self._quotes.least(item)[0]
        leaves, (days_late, holds_up) = self._quotes.at(item, maker)
        linear_cost = problem.weights.late * (days_late - least_late).clip(0)
        if (own := problem.times.own_painter) is not None:
            linear_cost += TRIP_PRICE * _is_needless_trip(problem, item, own[item], maker)
        sums = self._makers.sums(item, maker, items.start[item], items.end[item])
        if painter is not None and self._painters and (painting := problem.painting):
            on = np.flatnonzero(painter != NONE)
            job, maker, painter = self.job_of_item[item[on]], maker[on], painter[on]
            transit = transit_days(painting, maker, painter)
            late = self._painters.lateness.quote(job, painter, leaves[on], transit)
            linear_cost[on] += problem.weights.late * late.days_late
            if packages := problem.times.packages:
                needed = painting.problem.times.due[job] + packages.slack[item[on]]
                holds_up[on] = np.maximum(holds_up[on], late.days_past(needed))
            own = painting.own_painter[maker]
            linear_cost[on] += TRIP_PRICE * _is_needless_trip(painting.problem, job, own, painter)
            days = window(painting.problem, job, leaves[on])
            painted = self._painters.sums(job, painter, *days)
            sums += [(row, on[booking], amount) for row, booking, amount in painted]
        return Usage(linear_cost, self._stacked(sums), self._delays(item, holds_up))

    def totals(self, item: Ints, maker: Ints, painter: Ints | None = None) -> tuple[float, Floats]:
        """What these placings and their packages cost by themselves, and each row's sum."""
        return self.added_up(self.usage(item, maker, painter))

    def added_up(self, usage: Usage) -> tuple[float, Floats]:
        return float(usage.linear_cost.sum()) + usage.delays.total(), self._by_row(usage.sums)

    def makers_sums(self, item: Ints, maker: Ints) -> Floats:
        """Each row's sum, without the work of judging each item's lateness."""
        start, end = self.problem.items.start[item], self.problem.items.end[item]
        return self._by_row(self._stacked(self._makers.sums(item, maker, start, end)))

    def judged(self, linear_cost: float, sums: Floats) -> tuple[float, Costs]:
        """The breach and the cost of a plan with these totals."""
        values = self.curves.values(sums)
        breach, load, urgency = (
            float(values[self.part == name].sum()) for name in ("breach", "load", "urgency")
        )
        slots = sum(
            float(term.slots.values(sums[self.rows[term.name]]).sum())
            for term in self.terms
            if term.slots
        )
        return (breach if breach > TOLERANCE else 0.0), Costs(
            load - slots, urgency, slots, linear_cost
        )

    def of_plan(self, shop: Ints, painter: Ints | None) -> tuple[float, Costs]:
        """`painter` has an entry for each painted item."""
        by_item = None if painter is None else np.append(painter, NONE)[self.job_of_item]
        return self.judged(*self.totals(np.arange(len(shop)), shop, by_item))

    def with_breach_at(self, price: float) -> Curves:
        """The curves with the breach as one more cost."""
        factor = np.where(self.is_breach, price, 1)
        curves = self.curves
        return replace(
            curves, at_zero=factor * curves.at_zero, slope=factor[curves.row] * curves.slope
        )

    @cached_property
    def job_of_item(self) -> Ints:
        """Each item's place among the painted ones, or NONE."""
        job = np.full(len(self.problem.items.work), NONE)
        if painting := self.problem.painting:
            job[painting.item] = np.arange(len(painting.item))
        return job

    def _delays(self, item: Ints, holds_up: Floats) -> Delays:
        """The days that no plan could save a package are left out, as an item's are."""
        if not (packages := self.problem.times.packages):
            return Delays()
        package, weights = packages.of_item[item], self.problem.weights
        mates = np.flatnonzero(np.isin(packages.of_item, package))
        unavoidable = np.zeros(packages.of_item.max() + 1)
        np.maximum.at(unavoidable, packages.of_item[mates], self._quotes.least(mates)[1])
        cost = weights.late * weights.package * (holds_up - unavoidable[package] - SLIGHT_DAYS)
        # A package mostly waits for one of its large items.
        weight = self.problem.items.work**2
        share = weight[item] / np.bincount(packages.of_item, weight)[package]
        return Delays(np.arange(len(item)), package, cost, share)[cost > 0]

    def _stacked(self, by_term: list[Sums]) -> Sums:
        rows, placings, amounts = zip(*by_term, strict=True)
        row = np.concatenate(
            [r + at.start for r, at in zip(rows, self.rows.values(), strict=False)]
        )
        return row, np.concatenate(placings), np.concatenate(amounts)

    def _by_row(self, sums: Sums) -> Floats:
        return np.bincount(sums[0], sums[2], len(self.curves)).astype(float)


def _is_needless_trip(painters: Problem, job: Ints, own: Ints, painter: Ints) -> Floats:
    could_stay = (own != NONE) & painters.items.eligible[job, own]
    return np.asarray(could_stay & (painter != own), float)
