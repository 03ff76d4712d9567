"""The relaxation at any size: like bundles share their columns, and prices give a bound."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse

from yardload.tasks.allocation.bundles import alike
from yardload.tasks.allocation.due.choices import Block, Choices
from yardload.tasks.allocation.due.cost import AT_ONCE
from yardload.tasks.allocation.due.packages import Delays
from yardload.tasks.allocation.problem import Floats, Ints


def groups_of(choices: Choices, most_columns: float) -> Ints:
    """A number for each free bundle, shared by ever less like ones until few columns are left."""
    free, problem = choices.free, choices.objective.problem
    width, leader = choices.open[free].sum(axis=1), choices.bundles.leader[free]
    group = np.arange(len(free))
    if width.sum() <= most_columns:
        return group
    kind = alike(choices.open[free])[0]
    if choices.keep is not None:
        kind = kind * (choices.open.shape[1] + 1) + choices.keep[leader] + 1
    size = np.log2(choices.work[free] / problem.items.work.mean())
    start, due = problem.times.start[leader], problem.times.due[leader]
    # Days and sizes are rounded more coarsely at each try, from a day to nearly two years.
    for coarse in 1.4 ** np.arange(20):
        group = kind
        urgency = problem.items.urgency[leader]
        for trait in (urgency, start // coarse, (due - start) // (2 * coarse), 4 * size // coarse):
            group = np.unique(group * (np.ptp(trait) + 1) + trait, return_inverse=True)[1]
        if width[np.unique(group, return_index=True)[1]].sum() <= most_columns:
            break
    return group


def merged(choices: Choices, group: Ints, fixed: tuple[float, Floats]) -> Block:
    """A group's column for a route is the sum of its bundles' columns."""
    is_open = choices.open[choices.free[np.unique(group, return_index=True)[1]]]
    number, count = is_open.cumsum().reshape(is_open.shape) - 1, int(is_open.sum())
    linear_cost, sums = np.zeros(count), sparse.csc_array((len(choices.objective.curves), count))
    for part, block in _in_parts(choices):
        column = number[group[part][block.group], block.route]
        entries = np.ones(len(column)), (np.arange(len(column)), column)
        adder = sparse.csc_array(entries, (len(column), count))
        linear_cost, sums = linear_cost + block.linear_cost @ adder, sums + block.sums @ adder
    of_column, route = is_open.nonzero()
    return Block(of_column, route, linear_cost, sums, *fixed)


def dealt(block: Block, x: Floats, group: Ints, work: Floats) -> Ints:
    """A route for each bundle, so that each group's work is shared out as x says."""
    order = np.lexsort((-work, group))
    # On one line, group g runs from g to g + 1, and so do its columns' shares.
    share = (work / np.bincount(group, work)[group])[order]
    x = np.maximum(x, 0) / np.bincount(block.group, np.maximum(x, 0))[block.group]
    column = np.empty(len(group), np.int64)
    column[order] = np.searchsorted(x.cumsum(), share.cumsum() - share / 2)
    return np.asarray(block.route[column.clip(block.firsts[group], block.firsts[group + 1] - 1)])


def priced(
    choices: Choices, prices: Floats, breach_price: float, fixed: tuple[float, Floats]
) -> float:
    """A lower bound on cost + breach_price · breach, which holds at any prices of the rows.

    Each bundle takes its cheapest column and each curve its cheapest sum, as if they were apart.
    """
    curves = choices.objective.with_breach_at(breach_price)
    prices = curves.possible(prices)
    gain = curves.slope - prices[curves.row]
    cheapest = np.where(gain > 0, curves.reach[0], np.where(gain < 0, curves.reach[1], 0))
    bound = fixed[0] + prices @ fixed[1] + curves.at_zero.sum() + gain @ cheapest
    for _, block in _in_parts(choices):
        bound += np.minimum.reduceat(
            block.linear_cost + prices @ block.sums, block.firsts[:-1]
        ).sum()
    return float(bound)


def _in_parts(choices: Choices) -> Iterator[tuple[Ints, Block]]:
    """The free bundles' columns, a few at a time: which of them, and their block.

    Each bears only its part of its packages' delays, which can only lower the cost of a plan.
    """
    parts = int(choices.open[choices.free].sum()) // AT_ONCE + 1
    for part in np.array_split(np.arange(len(choices.free)), min(parts, len(choices.free))):
        block = choices.block(choices.free[part])
        borne = block.delays.charged(len(block.group), block.delays.share)
        yield part, replace(block, linear_cost=block.linear_cost + borne, delays=Delays())
