"""Drives the kernel over the plans of one problem, with heats and prices that suit its scale."""

from concurrent.futures import Executor

import numpy as np

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import Candidate
from yardload.tasks.allocation.level.kernel import SCRATCH_ROWS, Step, walk
from yardload.tasks.allocation.level.landscape import TOTAL, Indexes, Layout, Position, indexes
from yardload.tasks.allocation.loads import OVERLOAD_PRICE, divide, load_ratio
from yardload.tasks.allocation.problem import Problem
from yardload.tasks.allocation.rules import has_policies

# Of a day of the family's capacity in breach: far above what the objective could gain by it.
FIRM_PRICE = 1e6
_NOWHERE = np.iinfo(np.uint32).max
# Starting and final heats, in what a bundle costs: the mean one and the median one.
_LEVEL_HEATS, _PAPER_HEATS, _OVERLOAD_HEAT = (10, 0.035), (5, 0.01), 10
_KICK_BIAS = 2.5  # the power of its size by which a bundle is drawn for a kick


class Walker:
    def __init__(self, problem: Problem, bundles: Bundles) -> None:
        self.problem, self.layout = problem, Layout(problem, bundles)
        self.random = np.random.default_rng(0)
        self.work = self.layout.pieces.mix[:-1, TOTAL]  # by free bundle, as is the next
        self.days = (problem.items.end - problem.items.start)[self.layout.leader]
        self._picks = self._sweeps()
        self._homeless = np.full(len(self.work) + 1, _NOWHERE, np.uint32)

    def step(
        self,
        heat: float,
        effort: float,
        breach_price: float = FIRM_PRICE,
        home: Indexes | None = None,
        away_price: float = 0.0,
    ) -> Step:
        """Draws its seed here, so that steps can then run in any order and on any thread."""
        shops, days = self.problem.slots.shape
        return Step(
            picks=self._picks,
            heat=float(heat),
            effort=int(effort),
            seed=int(self.random.integers(2**62)),
            breach_price=float(breach_price) * has_policies(self.problem),
            home=self._homeless if home is None else home,
            away_price=0.0 if home is None else float(away_price),
            slope_before=np.zeros((shops, days + 1)),
            scratch=np.zeros((SCRATCH_ROWS, days)),
        )

    def walk(self, plan: Candidate, step: Step) -> Candidate:
        return self.layout.plan(self._moved(self.layout.position(plan), step), "search")

    def walk_each(
        self, plans: list[Candidate], steps: list[Step], pool: Executor
    ) -> list[Candidate]:
        """Only the kernel runs in the pool: threads that ran Python would wait on each other."""
        moved = pool.map(self._moved, map(self.layout.position, plans), steps)
        return [self.layout.plan(position, "search") for position in moved]

    def merit(self, plan: Candidate, breach_price: float) -> float:
        """The plan's cost as the kernel sees it."""
        tonight = float(self.problem.items.work.sum()) / self.layout.unit
        return plan.cost + breach_price * plan.breach * tonight

    def heats(self, plan: Candidate) -> tuple[float, float]:
        """A heat at which large bundles move freely, and one at which middling ones have settled.

        Both are multiples of what a bundle costs when it is added to a level shop of average size.
        """
        problem, shops, weights = self.problem, self.problem.shops, self.problem.weights
        square = self.work**2 / self.days * len(shops.capacity) / problem.open_days
        if problem.objective == "level":
            (hot, cold), cost = _LEVEL_HEATS, square
        else:
            (hot, cold), cost = _PAPER_HEATS, self.work / problem.open_days
        used = [weight for weight in (weights.load, *weights.urgency) if weight > 0]
        used = used or [weights.slots or 1.0]
        over = load_ratio(problem, plan.new) > 1 + shops.virtual_share[:, None]
        overloaded = divide(plan.new.daily[over].sum(), plan.new.daily.sum())
        steep = _OVERLOAD_HEAT * weights.slots * OVERLOAD_PRICE * overloaded * square.mean()
        return float(max(used) * hot * cost.mean() + steep), float(
            min(used) * cold * np.median(cost)
        )

    def kick(self, plan: Candidate) -> Indexes:
        """Homes that send one bundle, likely a large one, to another shop, likely a large one."""
        layout = self.layout
        bulk = (self.work / np.sqrt(self.days)) ** _KICK_BIAS
        chosen = self.random.choice(len(bulk), p=bulk / bulk.sum())
        capacity = layout.bundles.eligible[layout.free[chosen]] * self.problem.shops.capacity
        capacity[plan.shop[layout.leader[chosen]]] = 0
        home = self._homeless.copy()
        home[chosen] = self.random.choice(len(capacity), p=capacity / capacity.sum())
        return home

    def _moved(self, position: Position, step: Step) -> Position:
        walk(self.layout.pieces, self.layout.landscape, position, step)
        return position

    def _sweeps(self) -> Indexes:
        """The bundles in date order, some times over, each as often as the root of its work."""
        count, turns = len(self.work), np.sqrt(self.work).cumsum()
        offsets = self.random.random((max(4, 4000 // count), 1))
        drawn = np.searchsorted(turns, (np.arange(count) + offsets).ravel() / count * turns[-1])
        # So that even the smallest has a turn.
        return indexes(np.append(np.minimum(drawn, count - 1), np.arange(count)))
