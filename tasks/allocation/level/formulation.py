"""The allocation as a CVXPY model; docs/engine.md has the formulas and their symbols.

Quantities by shop-day are vectors over the open shop-days, the cells.
"""

import warnings
from dataclasses import dataclass

import cvxpy as cp
import numpy as np
from cvxpy import Expression
from scipy import sparse

from yardload.tasks.allocation.level.columns import Columns
from yardload.tasks.allocation.loads import OVERLOAD_PRICE, VIRTUAL_PRICE, divide, shares
from yardload.tasks.allocation.problem import URGENCIES, Floats
from yardload.tasks.allocation.rules import room

# The stages read each solver's status themselves.
warnings.filterwarnings("ignore", "Solution may be inaccurate")


@dataclass(frozen=True)
class Square:
    """Σ price · value², a part of the objective that the MILP has to write as tangents."""

    price: Floats
    value: Expression


class LevelModel:
    """Minimise `linear` plus the `squares`, subject to the `constraints`."""

    def __init__(self, columns: Columns, *, boolean: bool) -> None:
        self.problem = problem = columns.problem
        self.columns = columns
        self.x = cp.Variable(len(columns), boolean=boolean, nonneg=not boolean)
        self.constraints: list[cp.Constraint] = []
        self.squares: list[Square] = []
        self.linear: Expression = cp.Constant(0)
        self.breach: Expression = cp.Constant(0)

        days = columns.scope.days
        self.shop, self.day = (problem.slots[:, days.start : days.stop] > 0).nonzero()
        self.cells = self.shop, self.day + days.start
        self.slots = problem.slots[self.cells]
        self.booked = problem.shops.booked[self.cells] / self.slots
        self.fixed = columns.bundles.fixed_work(problem)


def formulate(columns: Columns, *, boolean: bool) -> LevelModel:
    model = LevelModel(columns, boolean=boolean)
    level = columns.problem.objective == "level"
    steps, mix = columns.work()
    one_shop_each(model)
    if len(model.slots):
        new = new_load(model, steps)
        aimed = (model.booked + new) / columns.problem.shops.load_factor[model.shop]
        (level_load if level else paper_load)(model, aimed)
        virtual_slots(model, new)
        overload(model, new)
        max_load(model, new)
    if columns.scope.mix:
        tonight = new_mix(model, mix)
        (level_urgency if level else paper_urgency)(model, tonight)
        share_limits(model, tonight)
    return model


def one_shop_each(model: LevelModel) -> None:
    """Σi x[p,i] = 1. There is no x[p,i] where poss[p,i] = 0."""
    model.constraints.append(model.columns.groups() @ model.x == 1)


def new_load(model: LevelModel, steps: sparse.csr_array) -> Expression:
    """run[i,t] − run[i,t−1] = the rates that start on t, less those that end; returns new L."""
    capacity, days = model.problem.shops.capacity, len(model.columns.scope.days)
    run = cp.Variable(len(capacity) * days)
    since_yesterday = sparse.eye_array(days) - sparse.eye_array(days, k=-1)
    change = sparse.kron(sparse.eye_array(len(capacity)), since_yesterday, "csr")
    per_capacity = sparse.diags_array(np.repeat(1 / capacity, days))
    model.constraints.append(change @ run == (per_capacity @ steps) @ model.x)
    chosen = cp.multiply(capacity[model.shop] / model.slots, run[model.shop * days + model.day])
    return chosen + model.fixed.daily[model.cells] / model.slots


def new_mix(model: LevelModel, mix: sparse.csr_array) -> Expression:
    """New[i,u] = Σp w[p] · x[p,i] · [p has urgency u], as a share of tonight's work."""
    total = model.problem.items.work.sum()
    tonight = cp.Variable(model.fixed.mix.shape)
    placed = (mix / total) @ model.x + model.fixed.mix.ravel() / total
    model.constraints.append(cp.vec(tonight, order="C") == placed)
    return tonight


def level_load(model: LevelModel, ratio: Expression) -> None:
    """mean[t] = Σi s[i,t] · L[i,t], at a cost of Σ s[i,t] · (L[i,t] − mean[t])² / T."""
    problem, days = model.problem, len(model.columns.scope.days)
    share, mean = shares(problem.aimed_slots)[model.cells], cp.Variable(days)
    by_day = sparse.csr_array((share, (model.day, np.arange(len(share)))), (days, len(share)))
    model.constraints.append(mean == by_day @ ratio)
    price = problem.weights.load * share / problem.open_days
    model.squares.append(Square(price, ratio - mean[model.day]))


def paper_load(model: LevelModel, ratio: Expression) -> None:
    """lo[t] ≤ L[i,t] ≤ hi[t], ID[i,t] ≥ L[i,t] − lo[t] and ID[i,t] ≥ hi[t] − L[i,t]."""
    problem, days = model.problem, len(model.columns.scope.days)
    low, high = cp.Variable(days)[model.day], cp.Variable(days)[model.day]
    distance = cp.Variable(len(model.day))
    model.constraints += [low <= ratio, ratio <= high]
    model.constraints += [distance >= ratio - low, distance >= high - ratio]
    model.linear += problem.weights.load * cp.sum(distance) / np.count_nonzero(problem.slots)


def level_urgency(model: LevelModel, tonight: Expression) -> None:
    """Σ surplus(Open)[i,u]² / (3 · s[i] · (Σ Open)²)."""
    problem, shops = model.problem, model.problem.shops
    family = shops.booked_mix.sum(axis=0) + _by_urgency(model)
    held = (shops.booked_mix + problem.items.work.sum() * tonight) / family.sum()
    price = np.outer(1 / shares(shops.capacity), problem.weights.urgency) / len(URGENCIES)
    model.squares.append(Square(price.ravel(), cp.vec(_surplus(held, family), order="C")))


def paper_urgency(model: LevelModel, tonight: Expression) -> None:
    """EO[i,u] − EU[i,u] = surplus(New)[i,u], at a cost of (EO + EU) / (3 · Σi New[i,u])."""
    family = shares(_by_urgency(model))
    over, under = (cp.Variable(tonight.shape, nonneg=True) for _ in range(2))
    model.constraints.append(over - under == _surplus(tonight, family))
    price = divide(np.array(model.problem.weights.urgency), family) / len(URGENCIES)
    model.linear += cp.sum((over + under) @ price)


def virtual_slots(model: LevelModel, new: Expression) -> None:
    """virtual[i,t] ≥ new L[i,t] − (1 − booked L[i,t])₊, at 10 · s[i,t] / T each."""
    virtual = _above(model, new, np.maximum(1 - model.booked, 0))
    model.linear += VIRTUAL_PRICE * _slot_weight(model) @ virtual


def overload(model: LevelModel, new: Expression) -> None:
    """over[i,t] ≥ new L[i,t] − the virtual room left, at 500 · s[i,t] / T · its added square."""
    left = 1 + model.problem.shops.virtual_share[model.shop] - model.booked
    over = _above(model, new, np.maximum(left, 0))
    price = OVERLOAD_PRICE * _slot_weight(model)
    model.squares.append(Square(price, over))
    model.linear += (2 * price * np.maximum(-left, 0)) @ over


def max_load(model: LevelModel, new: Expression) -> None:
    """breach ≥ Σ (new work[i,t] − the room that max_load leaves)₊ / Σ w."""
    allowed = room(model.problem)[model.cells]
    if len(limited := np.flatnonzero(np.isfinite(allowed))):
        slots = model.slots[limited]
        beyond = _above(model, new[limited], allowed[limited] / slots)
        model.breach += (slots / model.problem.items.work.sum()) @ beyond


def share_limits(model: LevelModel, tonight: Expression) -> None:
    """breach ≥ Σi (min_share[i] − share[i])₊ + (share[i] − max_share[i])₊."""
    shops, share = model.problem.shops, cp.sum(tonight, axis=1)
    if len(floored := np.flatnonzero(shops.min_share > 0)):
        model.breach += cp.sum(_above(model, -share[floored], -shops.min_share[floored]))
    if len(capped := np.flatnonzero(shops.max_share < 1)):
        model.breach += cp.sum(_above(model, share[capped], shops.max_share[capped]))


def _above(model: LevelModel, amount: Expression, limit: Floats) -> Expression:
    """(amount − limit)₊, for a cost that rises with it."""
    beyond = cp.Variable(len(limit), nonneg=True)
    model.constraints.append(beyond >= amount - limit)
    return beyond


def _slot_weight(model: LevelModel) -> Floats:
    problem = model.problem
    return problem.weights.slots * shares(problem.slots)[model.cells] / problem.open_days


def _by_urgency(model: LevelModel) -> Floats:
    items = model.problem.items
    return np.bincount(items.urgency, items.work, len(URGENCIES)).astype(float)


def _surplus(mix: Expression, family: Floats) -> Expression:
    return mix @ (np.eye(len(URGENCIES)) - shares(family))
