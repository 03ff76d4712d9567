"""The steps that solve `due`: relax, round, and hand the boolean model to HiGHS with that start."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from yardload.tasks.allocation.bundles import Bundles, bundle, without_lots
from yardload.tasks.allocation.candidate import GAP, Candidate, Proof
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.due import merging
from yardload.tasks.allocation.due.choices import Block, Choices
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.due.model import (
    DueModel,
    Relaxed,
    least_breach,
    least_cost,
    relax,
    write_model,
)
from yardload.tasks.allocation.due.settling import settled
from yardload.tasks.allocation.loads import new_work
from yardload.tasks.allocation.problem import Ints, Problem
from yardload.tasks.allocation.routes import within_reach

PROVED_GAP = 0.009  # inside the 1% that is promised
_EXACT_BITS = 26  # a night with up to 2^26 plans is solved to the optimum
_EXACT_NODES, _NODES = 5_000, 200  # the latter for each unit of effort
_WHOLE_BUNDLES, _WHOLE_COLUMNS = 2_500, 130_000
_WHOLE_ROUTES = 20_000  # columns; with painting each takes HiGHS several times as long
_RELAXED_COLUMNS = 6_000, 20_000  # the least and the most; between them, one for two bundles
_LARGE_COLUMNS = 4_000  # of the bundles that stay boolean on a night too large to solve whole
_SETTLED_BUNDLES = 1_000


def solve_due(
    problem: Problem, bundles: Bundles, keep: Ints | None, effort: float, deadline: Deadline
) -> Proof | None:
    """The plan and its bound; None if time ran out before there was a plan."""
    objective = DueObjective(problem)
    choices = Choices(objective, bundles, keep)
    proof = _solved(choices, effort, deadline) if len(choices.free) else _only_plan(choices)
    if proof and keep is not None and (proof.plan.shop == keep).all():
        proof = replace(proof, plan=replace(proof.plan, found_by="kept"))
    if proof and (keep is not None or bundles.split_lots):
        # What was proved holds with a price on moves, or for one way of splitting some lots.
        loose = Choices(
            objective, bundle(without_lots(within_reach(problem).items, bundles.split_lots))
        )
        if len(loose.free):
            return Proof(proof.plan, _relaxed_bound(loose, proof.plan.breach, deadline))
    return proof


def write_whole(problem: Problem, breach: float, path: Path) -> None:
    """The whole boolean model, for plans that miss the policies by no more than `breach`."""
    choices = Choices(DueObjective(problem), bundle(within_reach(problem).items))
    block = choices.block(np.arange(len(choices.open)))
    write_model(DueModel(choices.objective, block, boolean=True), breach, path)


def _only_plan(choices: Choices) -> Proof:
    plan = _candidate(choices, choices.open.argmax(axis=1), "slot_filling")
    return Proof(plan, plan.cost, least_breach=True)


def _solved(choices: Choices, effort: float, deadline: Deadline) -> Proof | None:
    objective, free = choices.objective, choices.free
    group, merged = _merged(choices)
    if not (relaxed := relax(objective, merged, 0, deadline)):
        return None
    route: Ints = choices.open.argmax(axis=1)
    route[free] = merging.dealt(merged, relaxed.x, group, choices.work[free])
    is_split = np.zeros(len(route), bool)
    is_split[free] = np.maximum.reduceat(relaxed.x, merged.firsts[:-1])[group] < 1 - GAP

    loose = _booleans(choices)
    is_whole, block = len(loose) == len(free), choices.block(loose, route)
    unsettled = np.sort(np.argsort(~is_split[loose], kind="stable")[:_SETTLED_BUNDLES])
    starts = [route] if choices.keep is None else [choices.nearest(choices.keep, route), route]
    start = min(
        (
            _mended(objective, block, block.columns(each[loose]), unsettled, relaxed)
            for each in starts
        ),
        key=partial(block.judged, objective),
    )
    is_small = is_whole and np.log2(choices.open.sum(axis=1)).sum() <= _EXACT_BITS
    limits = (GAP / 2, _EXACT_NODES) if is_small else (PROVED_GAP, int(_NODES * effort) + 1)
    taken, bound, is_least = _branched(objective, block, start, relaxed, limits, deadline)
    route[loose] = block.route[taken]
    by_highs = bound is not None and (is_whole or (taken != start).any())
    plan = _candidate(choices, route, "milp" if by_highs else "rounding")
    if is_whole:
        return Proof(plan, bound or 0.0, is_least)
    if plan.breach > 0:
        relaxed = relax(objective, merged, plan.breach, deadline) or relaxed
    return Proof(plan, _priced_bound(choices, merged, relaxed, plan.breach))


def _booleans(choices: Choices) -> Ints:
    """The bundles left to HiGHS, largest first: all, or the largest and a few of every size."""
    by_size = choices.free[np.argsort(-choices.work[choices.free], kind="stable")]
    columns = choices.open[by_size].sum()
    most = _WHOLE_ROUTES if choices.objective.problem.painting else _WHOLE_COLUMNS
    if len(by_size) <= _WHOLE_BUNDLES and columns <= most:
        return by_size
    step = 2 * int(columns) // _LARGE_COLUMNS + 1
    place = np.arange(len(by_size))
    return np.asarray(by_size[(place * step < len(place)) | (place % step == 0)])


def _mended(
    objective: DueObjective, block: Block, taken: Ints, groups: Ints, relaxed: Relaxed
) -> Ints:
    """A breach is first priced as in the relaxation, so that it is not mended at any cost."""
    if objective.is_breach.any():
        for factor in (1, 2, 8):
            price = min(factor * relaxed.breach_price, objective.breach_price)
            taken = settled(objective.with_breach_at(price), block, taken, groups)
    return settled(objective.with_breach_at(objective.breach_price), block, taken, groups)


def _branched(
    objective: DueObjective,
    block: Block,
    start: Ints,
    relaxed: Relaxed,
    limits: tuple[float, int],
    deadline: Deadline,
) -> tuple[Ints, float | None, bool]:
    """The least breach, then the least cost: the columns, the bound, and if no breach is less."""
    model, is_least = DueModel(objective, block, boolean=True), False
    breach, _ = block.judged(objective, start)
    if breach > 0 and (kept := least_breach(model, start, limits[1], deadline)):
        if block.judged(objective, kept.taken)[0] < breach:
            every = np.arange(len(start))[:_SETTLED_BUNDLES]
            mended = settled(
                objective.with_breach_at(objective.breach_price), block, kept.taken, every
            )
            start = min(kept.taken, mended, key=partial(block.judged, objective))
        breach, _ = block.judged(objective, start)
        is_least = kept.bound / model.items >= breach - GAP
    if not (answer := least_cost(model, start, breach, relaxed, limits, deadline)):
        return start, None, is_least
    taken = min(answer.taken, start, key=partial(block.judged, objective))
    return taken, answer.bound, is_least


def _merged(choices: Choices) -> tuple[Ints, Block]:
    group = merging.groups_of(choices, np.clip(len(choices.free) / 2, *_RELAXED_COLUMNS))
    fixed = choices.rest(choices.free, choices.open.argmax(axis=1))
    return group, merging.merged(choices, group, fixed)


def _relaxed_bound(choices: Choices, breach: float, deadline: Deadline) -> float:
    _, merged = _merged(choices)
    relaxed = relax(choices.objective, merged, breach, deadline)
    return _priced_bound(choices, merged, relaxed, breach) if relaxed else 0.0


def _priced_bound(choices: Choices, merged: Block, relaxed: Relaxed, breach: float) -> float:
    fixed = merged.fixed_cost, merged.fixed_sums
    bound = merging.priced(choices, relaxed.prices, relaxed.breach_price, fixed)
    return max(bound - relaxed.breach_price * breach, 0.0)


def _candidate(choices: Choices, route: Ints, found_by: str) -> Candidate:
    shop, painter = choices.shops(route)
    breach, costs = choices.objective.of_plan(shop, painter)
    new = new_work(choices.objective.problem, shop)
    return Candidate(shop, new, breach, costs.total, found_by, painter)
