"""The steps that solve `due`: relax, round, settle, and let HiGHS branch from that start."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from yardload.tasks.allocation.bundles import Bundles, bundle, without_lots
from yardload.tasks.allocation.candidate import GAP, Candidate, Proof, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.due import merging, model
from yardload.tasks.allocation.due.choices import Block, Choices
from yardload.tasks.allocation.due.cost import DueObjective
from yardload.tasks.allocation.due.settling import settled
from yardload.tasks.allocation.due.stages import Relaxed, branch, relax, write_model
from yardload.tasks.allocation.loads import new_work
from yardload.tasks.allocation.problem import Ints, Problem
from yardload.tasks.allocation.routes import painting_after, within_reach
from yardload.tasks.allocation.slot_filling import fill_bundles, fill_slots

AIMED_GAP = 0.01  # of what is at stake between slot filling's plan and the bound
_NEGLIGIBLE = 0.01  # days late: a quarter of an hour for one item is not worth HiGHS's seconds
# The limits below trade time for proof. They keep the generated nights of benchmarks/engine.py to
# seconds, and say nothing about any yard.
_EXACT_BITS, _EXACT_NODES = 26, 5_000  # a night with up to 2^26 plans is solved to the optimum
_NODES = 50  # for any other night, for each unit of effort
_WHOLE_COLUMNS = 20_000  # the largest model that HiGHS is given whole
_PART_COLUMNS = 4_000  # what it is given of a larger one
_RELAXED_COLUMNS = 6_000, 20_000  # the least and the most; between them, one for two bundles


def solve_due(
    problem: Problem, bundles: Bundles, keep: Ints | None, effort: float, deadline: Deadline
) -> Iterator[Proof]:
    """The best plan in hand after each step, so that the time limit loses only the step it cuts."""
    objective = DueObjective(problem)
    choices = Choices(objective, bundles, keep)
    shop = fill_bundles(problem, bundles)
    painter = fill_slots(painting_after(problem, shop)) if problem.painting else None
    route = choices.routes_of(shop, painter)
    plan = filled = _candidate(choices, route, "slot_filling")
    if keep is not None:
        route = choices.nearest(keep, route)
        plan = _candidate(choices, route, "kept")
    yield (proof := Proof(plan, filled_cost=filled.cost))

    # A bound with a price on moves, or for one way of splitting some lots, is not the night's.
    is_narrowed = keep is not None or bool(bundles.split_lots)
    steps = _steps(choices, route, filled.cost, effort, deadline)
    for step in steps if len(choices.free) else [Proof(plan, plan.cost, least_breach=True)]:
        # A tie goes to the first plan, which is more level than the curves can tell, or moves less.
        is_kept = keep is not None and (step.plan.shop == keep).all()
        found = replace(step.plan, found_by="kept") if is_kept else step.plan
        proof = replace(step, plan=best(plan, found), filled_cost=filled.cost)
        yield Proof(proof.plan, filled_cost=filled.cost) if is_narrowed else proof
    if is_narrowed:
        items = without_lots(within_reach(problem).items, bundles.split_lots)
        if len((loose := Choices(objective, bundle(items))).free):
            bound = _priced_bound(loose, _merged(loose)[1], proof.plan.breach, deadline)
            proof = replace(proof, bound=bound, least_breach=False)
        yield proof


def write_whole(problem: Problem, breach: float, path: Path) -> None:
    """The whole boolean model, for plans that miss the policies by no more than `breach`."""
    choices = Choices(DueObjective(problem), bundle(within_reach(problem).items))
    every = np.arange(len(choices.open))
    block = choices.block(every, choices.open.argmax(axis=1))
    write_model(model.DueModel(choices.objective, block, boolean=True), breach, path)


def _steps(
    choices: Choices, first: Ints, filled_cost: float, effort: float, deadline: Deadline
) -> Iterator[Proof]:
    """Plans that improve on `first`, the routes of slot filling or of the plan to keep."""
    objective, free, route = choices.objective, choices.free, first.copy()
    group, merged = _merged(choices)
    if relaxed := relax(objective, merged, 0, deadline):
        route[free] = merging.dealt(merged, relaxed.assign, group, choices.work[free])
    loose = _booleans(choices)
    is_whole, block = len(loose) == len(free), choices.block(loose, route)
    judged = partial(block.judged, objective)

    def plan(taken: Ints, found_by: str) -> Candidate:
        route[loose] = block.route[taken]
        return _candidate(choices, route, found_by)

    # A round of settling is far cheaper than HiGHS, so it need win only a hundredth of the aim.
    least_gain = AIMED_GAP / 100 * abs(filled_cost - relaxed.cost) if relaxed else 0.0
    mended = partial(_mended, objective, block, relaxed, least_gain)
    start = mended(block.columns(route[loose]))
    other = block.columns(
        (first if choices.keep is None else choices.nearest(choices.keep, route))[loose]
    )
    if choices.keep is not None or judged(other) < judged(start):
        start = min(mended(other), start, key=judged)
    yield Proof(rounded := plan(start, "rounding"))
    if not relaxed:
        return
    bound = _priced_bound(choices, merged, rounded.breach, deadline, relaxed)
    yield Proof(rounded, bound)

    is_small = is_whole and np.log2(choices.open.sum(axis=1)).sum() <= _EXACT_BITS
    nodes = _EXACT_NODES if is_small else int(_NODES * effort) + 1
    milp, is_least = model.DueModel(objective, block, boolean=True), False
    branched = partial(branch, milp, deadline=deadline, nodes=nodes)
    breach, cost = judged(start)
    if breach and (answer := branched(model.breach(milp), breach, start, gap=model.FEASIBILITY)):
        if judged(answer[0])[0] < breach:
            start = min(answer[0], mended(answer[0]), key=judged)
            breach, cost = judged(start)
            yield Proof(rounded := plan(start, "milp"))
            bound = _priced_bound(choices, merged, breach, deadline, relaxed)
        is_least = is_whole and answer[1] / milp.items >= breach - GAP
        yield Proof(rounded, bound, is_least)

    # Where slot filling is cheaper only by breaking policies, the plan's whole cost is at stake.
    won = filled_cost - cost if cost <= filled_cost * (1 + GAP) else cost
    gap = max(GAP / 2 * cost, 0 if is_small else max(AIMED_GAP * won, _NEGLIGIBLE))
    if not is_whole:  # a part is worth searching only if it might halve the night's gap
        gap = max(gap, (cost - bound) / 2)
    aim = (
        model.cost(milp)
        if breach
        else model.reduced_cost(milp, relaxed.prices, relaxed.breach_price)
    )
    if answer := branched(aim, breach, start, gap=gap):
        taken = min(answer[0], start, key=judged)
        if is_whole:
            yield Proof(plan(taken, "milp"), max(bound, answer[1]), is_least)
        elif (taken != start).any():
            yield Proof(plan(taken, "milp"), bound)


def _booleans(choices: Choices) -> Ints:
    """The bundles left to HiGHS, largest first: all, or the largest and a few of every size."""
    by_size = choices.free[np.argsort(-choices.work[choices.free], kind="stable")]
    columns = int(choices.open[by_size].sum())
    if columns <= _WHOLE_COLUMNS:
        return by_size
    step, place = 2 * columns // _PART_COLUMNS + 1, np.arange(len(by_size))
    return np.asarray(by_size[(place * step < len(place)) | (place % step == 0)])


def _mended(
    objective: DueObjective, block: Block, relaxed: Relaxed | None, least_gain: float, taken: Ints
) -> Ints:
    """A breach is first priced as in the relaxation, so that it is not mended at any cost."""
    gentle = relaxed.breach_price * np.array([1, 2, 8]) if relaxed else np.array([])
    prices = [*gentle[(gentle > 0) & (gentle < objective.breach_price)], objective.breach_price]
    # A package gains nothing until all its last items have moved. So the search charges each item
    # for its part of the delay, and then for all of it, and the better plan is taken.
    plans, delays = [], block.delays
    for part in (delays.share, 1.0) if len(delays) else (1.0,):
        charged = block.linear_cost + delays.charged(len(block.group), part)
        for price in prices:
            curves = objective.with_breach_at(price)
            taken = settled(curves, replace(block, linear_cost=charged), taken, least_gain)
        plans.append(taken)
    return min(plans, key=partial(block.judged, objective))


def _merged(choices: Choices) -> tuple[Ints, Block]:
    group = merging.groups_of(choices, np.clip(len(choices.free) / 2, *_RELAXED_COLUMNS))
    fixed = choices.objective.added_up(choices.without_choice)
    return group, merging.merged(choices, group, fixed)


def _priced_bound(
    choices: Choices,
    merged: Block,
    breach: float,
    deadline: Deadline,
    without_breach: Relaxed | None = None,
) -> float:
    """A bound on the cost of plans with no greater breach, from a relaxation's prices."""
    relaxed = without_breach
    if breach or not relaxed:
        relaxed = relax(choices.objective, merged, breach, deadline) or relaxed
    if not relaxed:
        return 0.0
    fixed = merged.fixed_cost, merged.fixed_sums
    bound = merging.priced(choices, relaxed.prices, relaxed.breach_price, fixed)
    return max(bound - relaxed.breach_price * breach, 0.0)


def _candidate(choices: Choices, route: Ints, found_by: str) -> Candidate:
    shop, painter = choices.shops(route)
    breach, costs = choices.objective.of_plan(shop, painter)
    new = new_work(choices.objective.problem, shop)
    return Candidate(shop, new, breach, costs.total, found_by, painter)
