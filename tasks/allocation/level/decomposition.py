"""A lower bound on `level` that sees that large items cannot be split.

`level` is a sum over shops. Pay a shop a reward for each bundle it takes, and let every shop choose
on its own: whatever the rewards, their sum plus each shop's least cost net of rewards is a lower
bound. A shop's least cost is bounded in turn by branching on the bundles that matter most to it,
with the others left fractional in each leaf. The rewards are tuned while the trees grow, until the
shops between them take each bundle about once. docs/engine.md has the formulas.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import Candidate
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.loads import divide, shares
from yardload.tasks.allocation.problem import URGENCIES, Floats, Problem

# Single precision while tuning, which only steers; the bound itself is taken in double.
Array = NDArray[np.floating[Any]]

_BUDGET = 1.2e9  # entries of the matrices, times leaves squared; about a second
_FEWEST_LEAVES, _MOST_LEAVES = 4, 64
_LARGEST_MATRICES = 4e6
_STEPS_PER_LEAF, _SETTLING_STEPS = 15, 100
# Step sizes of the tuning, with costs in units of the plan's. They bear on tightness, not on truth.
_MOMENTUM, _WEIGHT_STEP, _REWARD_STEP, _DAMPING, _STIFFEST = 0.85, 0.5, 0.02, 0.3, 0.5


@dataclass(frozen=True)
class _Squares:
    """Shop i costs at least |x[i] · adds[i] − wanted[i]|², less `slack` in all."""

    adds: Floats  # shop x bundle x (days, then urgencies)
    wanted: Floats  # shop x 1 x the same
    eligible: Floats  # shop x 1 x bundle
    slack: float


def decomposed_bound(
    problem: Problem, bundles: Bundles, plan: Candidate, effort: float, deadline: Deadline
) -> float:
    """A bound without slot cost and policies, which only add."""
    items = np.count_nonzero(bundles.free[bundles.of_item])
    size = len(problem.shops.capacity) * items * (problem.horizon + 50)
    leaves = min(int(np.sqrt(effort * _BUDGET / size)), int(_MOST_LEAVES * np.sqrt(effort)))
    if problem.objective != "level" or leaves < _FEWEST_LEAVES or size > _LARGEST_MATRICES:
        return 0.0
    # On products this small BLAS's own threads only wait for each other: on a busy machine, long.
    with threadpool_limits(1, user_api="blas"):
        return plan.cost * _grow(_squares(problem, bundles, plan.cost), leaves, deadline)


def _grow(squares: _Squares, leaves: int, deadline: Deadline) -> float:
    trees, bound = _Trees(squares), 0.0
    for leaf in range(1, leaves + 1):
        rewards = trees.tune()
        if deadline.passed():
            break
        # Tuning is not sure to converge, so the bound is also taken half way.
        if leaf in (leaves // 2, leaves):
            bound = max(bound, _certify(squares, rewards, trees.settled(rewards), trees))
        trees.branch()
    return bound


def _squares(problem: Problem, bundles: Bundles, cost: float) -> _Squares:
    """`level` as sums of squares, in units of `cost`."""
    shops, weights, fixed = problem.shops, problem.weights, bundles.fixed_work(problem)
    daily, mix = _bundle_work(problem, bundles)
    eligible = bundles.eligible[bundles.free].T[:, :, None]
    aimed, base = problem.aimed_slots, (shops.booked + fixed.daily) * (problem.slots > 0)

    # Where calendars differ a day's mean depends on the plan. Measuring from the middle of its
    # range overstates the day's cost by at most the square of half the range.
    least = np.where(eligible, daily, np.inf).min(axis=0).sum(axis=0)
    most = np.where(eligible, daily, 0).max(axis=0).sum(axis=0)
    mean = divide(base.sum(axis=0) + (least + most) / 2, aimed.sum(axis=0))
    slack = weights.load * divide((most - least) / 2, aimed.sum(axis=0)) ** 2 / cost
    counted = slack < 0.5  # the other days would lose more than they bring
    day_price = weights.load * counted * divide(shares(aimed), aimed**2) / problem.open_days

    held = shops.booked_mix + fixed.mix
    family = held.sum(axis=0) + mix.sum(axis=0)
    to_surplus = np.eye(len(URGENCIES)) - shares(family)
    mix_price = np.outer(1 / shares(shops.capacity), weights.urgency)
    mix_price /= len(URGENCIES) * family.sum() ** 2

    scale = np.sqrt(np.hstack([day_price, mix_price]) / cost)[:, None, :]
    surplus = np.broadcast_to(mix @ to_surplus, (len(daily), *mix.shape))
    return _Squares(
        adds=np.concatenate([daily, surplus], axis=2) * scale * eligible,
        wanted=np.hstack([mean * aimed - base, -held @ to_surplus])[:, None, :] * scale,
        eligible=eligible.transpose(0, 2, 1).astype(float),
        slack=float(slack[counted].sum()) / problem.open_days,
    )


def _bundle_work(problem: Problem, bundles: Bundles) -> tuple[Floats, Floats]:
    """The free bundles' work: shop x bundle x day, and bundle x urgency."""
    order, _ = bundles.members
    items = order[bundles.free[bundles.of_item[order]]]
    first = np.flatnonzero(np.diff(bundles.of_item[items], prepend=-1))
    (start, end), day = problem.window(items), np.arange(problem.horizon)
    rate = problem.rate(items, np.arange(len(problem.slots))[:, None])
    worked = (start[:, None] <= day) & (day < end[:, None]) & (problem.slots > 0)[:, None, :]
    mix = np.eye(len(URGENCIES))[problem.items.urgency[items]] * problem.items.work[items, None]
    return np.add.reduceat(rate[:, :, None] * worked, first, axis=1), np.add.reduceat(mix, first)


class _Trees:
    """All shops' leaves: boxes low ≤ x ≤ high, shop x leaf x bundle, that cover every plan."""

    def __init__(self, squares: _Squares) -> None:
        self._adds, self._wanted = squares.adds.astype("f4"), squares.wanted.astype("f4")
        self._back = 2 * np.ascontiguousarray(self._adds.transpose(0, 2, 1))
        self.high: Array = squares.eligible.astype("f4")
        self.low: Array = np.zeros_like(self.high)
        self._x: Array = self.high / self.high.sum(axis=0)
        self._rewards: Array = np.zeros(self.high.shape[2], "f4")
        self._log_weight: Array = np.zeros((len(self.high), 1), "f4")  # how much a shop uses a leaf
        # The row sums of the Hessian give each x a step that is safe whatever the bundle's size.
        sizes = np.abs(squares.adds)
        curvature = 2 * sizes.sum(axis=1, keepdims=True) @ sizes.transpose(0, 2, 1) + 1e-9
        stiffness = np.minimum(1 / (squares.eligible / curvature).sum(axis=(0, 1)), _STIFFEST)
        self._stiffness, self._step = (
            stiffness.astype("f4"),
            (1 / (curvature + stiffness)).astype("f4"),
        )

    def tune(self) -> Array:
        """Some steps on x, the leaves' weights and the rewards at once; returns steady rewards."""
        previous, recent = self._x, []
        for _ in range(_STEPS_PER_LEAF):
            ahead = self._x + _MOMENTUM * (self._x - previous)
            untaken = 1 - (self._weights()[:, None, :] @ ahead).sum(axis=(0, 1))
            offered = self._rewards + _DAMPING * self._stiffness * untaken
            previous, (self._x, off) = self._x, self._descend(ahead, offered)
            self._log_weight -= _WEIGHT_STEP * ((off**2).sum(axis=2) - ahead @ offered)
            highest = self._log_weight.max(axis=1, keepdims=True)
            self._log_weight = np.maximum(self._log_weight - highest, -8)
            self._rewards = self._rewards + _REWARD_STEP * self._stiffness * untaken
            recent.append(self._rewards)
        steady: Array = np.mean(recent[len(recent) // 2 :], axis=0)
        return steady

    def branch(self) -> None:
        """In each shop, split the leaf that gains most from a fractional bundle, on that bundle."""
        gain = self._x * (1 - self._x) * (self._adds**2).sum(axis=2)[:, None, :]
        shop = np.arange(len(gain))
        leaf = (self._weights() * gain.max(axis=2)).argmax(axis=1)
        chosen = gain[shop, leaf].argmax(axis=1)
        low, high, x = (part[shop, leaf] for part in (self.low, self.high, self._x))
        taken = x[shop, chosen].clip(0.02, 0.98)
        low[shop, chosen] = high[shop, chosen]
        self.high[shop, leaf, chosen] = self.low[shop, leaf, chosen]
        log_weight = self._log_weight[shop, leaf] + np.log(taken)
        self._log_weight[shop, leaf] += np.log(1 - taken)
        self.low, self.high = _with_leaf(self.low, low), _with_leaf(self.high, high)
        self._x = _with_leaf(self._x, x).clip(self.low, self.high)
        self._log_weight = _with_leaf(self._log_weight, log_weight)

    def settled(self, rewards: Array) -> Array:
        """Each leaf's best x for these rewards, by accelerated gradient steps."""
        previous = x = self._x
        for step in range(_SETTLING_STEPS):
            ahead = x + step / (step + 3) * (x - previous)
            previous, (x, _) = x, self._descend(ahead, rewards)
        return x

    def _descend(self, x: Array, rewards: Array) -> tuple[Array, Array]:
        off = x @ self._adds - self._wanted
        stepped = x - self._step * (off @ self._back - rewards)
        return np.minimum(np.maximum(stepped, self.low), self.high), off

    def _weights(self) -> Array:
        weight = np.exp(self._log_weight)
        normalised: Array = weight / weight.sum(axis=1, keepdims=True)
        return normalised


def _with_leaf(leaves: Array, leaf: Array) -> Array:
    return np.concatenate([leaves, leaf[:, None]], axis=1)


def _certify(squares: _Squares, rewards: Array, x: Array, trees: _Trees) -> float:
    """The bound: a convex cost lies above its tangent plane at any x, however poorly tuned."""
    off = x.astype(float) @ squares.adds - squares.wanted
    slope = 2 * off @ squares.adds.transpose(0, 2, 1) - rewards
    corner = np.minimum(slope * trees.low, slope * trees.high).sum(axis=2)
    least = corner - (off * (off + 2 * squares.wanted)).sum(axis=2)
    return float(rewards.sum(dtype=float) + least.min(axis=1).sum()) - squares.slack - 1e-9
