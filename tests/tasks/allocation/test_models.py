"""The MILP and the two bounds, against enumeration and against the model as the paper prints it."""

from functools import cache
from itertools import permutations

import cvxpy as cp
import numpy as np
import pytest

from yardload.tasks.allocation.bundles import bundle, without_lots
from yardload.tasks.allocation.candidate import Candidate, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.level import relaxation
from yardload.tasks.allocation.level.columns import Columns, Scope
from yardload.tasks.allocation.level.decomposition import decomposed_bound
from yardload.tasks.allocation.level.milp import solve_milp
from yardload.tasks.allocation.level.relaxation import relaxed_bound
from yardload.tasks.allocation.problem import Problem, Weights
from yardload.tasks.allocation.slot_filling import fill_slots

from support.problems import all_plans, problem, random_problem

NIGHTS = [
    (seed, objective, messy)
    for seed in range(8)
    for objective in ("level", "paper")
    for messy in (False, True)
]


@cache
def enumerated(seed, objective, messy):
    """A small night with no lot that must be split, and its best plan."""
    night = random_problem(seed, 7, objective=objective, messy=messy, load=0.2 + seed / 8)
    items = without_lots(night.items, bundle(night.items).split_lots)
    night = Problem(items, night.shops, objective, night.weights)
    return night, best(*(Candidate.of(night, plan, "") for plan in all_plans(night)))


def filled(night):
    return Candidate.of(night, fill_slots(night), "slot_filling")


@pytest.mark.parametrize(("seed", "objective", "messy"), NIGHTS)
def test_the_milp_alone_finds_and_proves_the_enumerated_optimum(seed, objective, messy):
    night, optimum = enumerated(seed, objective, messy)
    proof = solve_milp(night, bundle(night.items), filled(night), 10_000, Deadline(60))
    assert proof.plan.breach == pytest.approx(optimum.breach, abs=1e-8)
    assert proof.plan.cost == pytest.approx(optimum.cost, rel=1e-5)
    assert proof.optimal
    assert proof.bound <= optimum.cost * (1 + 1e-9)


@pytest.mark.parametrize("bound", [relaxed_bound, decomposed_bound])
@pytest.mark.parametrize(("seed", "objective", "messy"), NIGHTS)
def test_no_bound_exceeds_the_enumerated_optimum(seed, objective, messy, bound):
    night, optimum = enumerated(seed, objective, messy)
    assert 0 <= bound(night, bundle(night.items), filled(night), 0.3, Deadline(60)) <= optimum.cost


@pytest.mark.parametrize(("closure", "at_least"), [(False, 0.8), (True, 0.1)])
@pytest.mark.parametrize("seed", range(6))
def test_the_decomposed_bound_is_true_where_it_is_tight(seed, closure, at_least):
    drawn = random_problem(seed, 7)
    drawn.shops.day_factor[0, 5] = not closure
    night = Problem(drawn.items, drawn.shops, weights=Weights(slots=0))
    optimum = best(*(Candidate.of(night, plan, "") for plan in all_plans(night)))
    bound = decomposed_bound(night, bundle(night.items), optimum, 1, Deadline(60))
    assert at_least * optimum.cost < bound <= optimum.cost


def test_decomposing_sees_that_one_item_cannot_be_shared():
    night = problem([6], [10, 10])
    plan, bundles = filled(night), bundle(night.items)
    assert relaxed_bound(night, bundles, plan, 1, Deadline(60)) == pytest.approx(0, abs=1e-8)
    assert decomposed_bound(night, bundles, plan, 1, Deadline(60)) == pytest.approx(0.09, rel=0.01)


@pytest.mark.parametrize("messy", [False, True])
def test_merging_items_and_cutting_the_days_into_parts_keep_the_relaxation_true(messy, monkeypatch):
    night = random_problem(1, 150, days=8, messy=messy)
    bundles, plan = bundle(night.items), filled(night)
    single = Columns.by_bundle(night, bundles)
    unmerged = relaxation._relax(single, plan, Deadline(60))
    assert len(Columns.merged(night, bundles, Scope.whole(night))) < len(single)
    assert relaxed_bound(night, bundles, plan, 1, Deadline(60)) == pytest.approx(unmerged, rel=1e-5)
    monkeypatch.setattr(relaxation, "_LARGEST_MODEL", 200)
    assert 0 < relaxed_bound(night, bundles, plan, 1, Deadline(60)) < unmerged


def as_printed(night):
    """The optimum of §3.2, with its constraints for every pair of shops and day."""
    items, shops, day = night.items, night.shops, np.arange(night.horizon)
    x = cp.Variable(items.eligible.shape, boolean=True)
    runs = (items.start[:, None] <= day) & (day < items.end[:, None])
    rate = runs * (items.work / (items.end - items.start))[:, None]
    free = [(odc - shops.booked[i] - x[:, i] @ rate) / odc for i, odc in enumerate(shops.capacity)]
    distance = cp.Variable(shops.booked.shape)
    rules = [x <= items.eligible, cp.sum(x, axis=1) == 1]
    for i, j in permutations(range(len(free)), 2):
        over, under = (cp.Variable(len(day), nonneg=True) for _ in range(2))
        rules += [free[i] - free[j] == under - over, under + over <= distance[i]]
    cost = cp.sum(distance) / distance.size
    for urgency in set(items.urgency):
        work = items.work * (items.urgency == urgency)
        over, under = (cp.Variable(len(free), nonneg=True) for _ in range(2))
        rules.append(work.sum() / items.work.sum() * items.work @ x - work @ x == over - under)
        cost += cp.sum(over + under) / work.sum() / 3
    return cp.Problem(cp.Minimize(cost), rules).solve(cp.HIGHS, mip_rel_gap=0)


@pytest.mark.parametrize("seed", range(5))
def test_the_compact_model_has_the_optimum_of_the_papers(seed):
    drawn = random_problem(seed, 9, 4)
    night = Problem(drawn.items, drawn.shops, "paper", Weights(slots=0))
    proof = solve_milp(night, bundle(night.items), filled(night), 10_000, Deadline(60))
    assert proof.plan.cost == pytest.approx(as_printed(night), rel=1e-5)


def test_highs_stopping_with_no_plan_leaves_the_given_one():
    night = random_problem(0, 60, 6)
    start = filled(night)
    proof = solve_milp(night, bundle(night.items), start, 0, Deadline(60))
    assert proof.plan is start
    assert not proof.optimal
