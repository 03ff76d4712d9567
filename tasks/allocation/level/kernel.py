"""The compiled inner loop of the search: moves and swaps, accepted as in simulated annealing.

Under `level` nearly every try is refused on an estimate that takes constant time and, the costs
being convex, never lies above the true change. Only the rest are worked out day by day.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeVar, cast

import numba
import numpy as np
from numpy import uint32

from yardload.tasks.allocation.level.landscape import (
    ABSOLUTE_PRICE,
    AIMED,
    CEILING,
    CEILING_PRICE,
    DUE,
    END,
    LEVEL_PRICE,
    LIMIT,
    NO_LIMIT,
    PER_AIMED,
    SLOT_PRICE,
    SLOTS,
    SQUARE_PRICE,
    START,
    TOTAL,
    Indexes,
    Landscape,
    Pieces,
    Position,
)
from yardload.tasks.allocation.problem import Floats

Function = TypeVar("Function", bound=Callable[..., Any])
Index = Any  # an unsigned or a plain integer

# Without the runtime the kernel cannot allocate, and so counts no references to its arrays.
_OPTIONS: dict[str, Any] = {
    "_nrt": False,
    "fastmath": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}
# Quantiles of the exponential distribution: a look-up is quicker than a logarithm.
_LUCK = -np.log((np.arange(1024) + 0.5) / 1024)
SCRATCH_ROWS = 6
_SOURCE, _TARGET, _LOWEST, _HIGHEST, _DISTANCE, _OLD_DISTANCE = range(SCRATCH_ROWS)


class Step(NamedTuple):
    """What one call of the kernel is to do, and the room it works in."""

    picks: Indexes  # the bundles to try, in turn
    heat: float  # the mean worsening that is accepted
    effort: int  # counted in units of about one random draw
    seed: int
    breach_price: float  # of work that misses a policy
    home: Indexes  # by bundle: the shop outside which each of its items pays `away_price`
    away_price: float
    slope_before: Floats  # shop x day + 1: the cost of more load, summed over the earlier days
    scratch: Floats  # SCRATCH_ROWS x day


def _inlined(function: Function) -> Function:
    options: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": True}
    return cast(Function, numba.njit(**options)(function))


@_inlined
def _above(amount: float) -> float:
    return amount if amount > 0.0 else 0.0


@_inlined
def _rate(pieces: Pieces, land: Landscape, item: Index, shop: Index) -> Any:
    days = land.days_worked[shop, pieces.days[item, DUE]]
    days -= land.days_worked[shop, pieces.days[item, START]]
    return pieces.work[item] / (days if days > 1.0 else 1.0)


@_inlined
def _mix_change(
    pieces: Pieces,
    land: Landscape,
    at: Position,
    step: Step,
    shop: Index,
    enters: Index,
    leaves: Index,
) -> Any:
    """The change in all of a shop's costs that do not go by the day, as bundles come and go."""
    change = 0.0
    for urgency in range(TOTAL):
        before = at.mix[shop, urgency]
        after = before + pieces.mix[enters, urgency] - pieces.mix[leaves, urgency]
        change += land.mix[SQUARE_PRICE, shop, urgency] * (after * after - before * before)
        change += land.mix[ABSOLUTE_PRICE, shop, urgency] * (abs(after) - abs(before))
    if step.breach_price > 0.0:
        least, most, before = (
            land.total_range[shop, 0],
            land.total_range[shop, 1],
            at.mix[shop, TOTAL],
        )
        after = before + pieces.mix[enters, TOTAL] - pieces.mix[leaves, TOTAL]
        breach = _above(least - after) + _above(after - most)
        change += step.breach_price * (breach - _above(least - before) - _above(before - most))
    if step.away_price > 0.0:
        for bundle, price in ((leaves, step.away_price), (enters, -step.away_price)):
            items = pieces.first[bundle + 1] - pieces.first[bundle]
            change += price * items * (step.home[bundle] == shop)
    return change


@_inlined
def _estimate(
    pieces: Pieces, land: Landscape, step: Step, shop: Index, enters: Index, leaves: Index
) -> Any:
    """At most the change in a shop's daily costs, as one item comes and one goes."""
    slope, level = step.slope_before, land.level_before
    up, down = _rate(pieces, land, enters, shop), _rate(pieces, land, leaves, shop)
    a, b = pieces.days[enters, START], pieces.days[enters, END]
    c, d = pieces.days[leaves, START], pieces.days[leaves, END]
    both = _above(level[shop, b if b < d else d] - level[shop, a if a > c else c])
    return (
        up * (slope[shop, b] - slope[shop, a] + up * (level[shop, b] - level[shop, a]))
        - down * (slope[shop, d] - slope[shop, c] - down * (level[shop, d] - level[shop, c]))
        - 2.0 * up * down * both
    )


@_inlined
def _sum_slopes(
    land: Landscape, at: Position, step: Step, shop: Index, first: Index, last: Index
) -> None:
    """Bring `slope_before` up to date after a shop's load has changed on these days."""
    days, slope = land.days, step.slope_before
    total, old_total = slope[shop, first], slope[shop, last]
    for day in range(first, last):
        load = at.load[shop, day]
        slots = 2.0 * days[CEILING_PRICE, shop, day] * _above(load - days[CEILING, shop, day])
        slots += days[SLOT_PRICE, shop, day] * (load > days[SLOTS, shop, day])
        level = 2.0 * days[LEVEL_PRICE, shop, day] * (load - at.mean[day] * days[AIMED, shop, day])
        total += level + slots + step.breach_price * (load > days[LIMIT, shop, day])
        slope[shop, uint32(day + 1)] = total
    for day in range(uint32(last + 1), uint32(slope.shape[1])):
        slope[shop, day] += total - old_total


@_inlined
def _days_change(
    land: Landscape, at: Position, step: Step, shop: Index, saved: Index, first: Index, last: Index
) -> float:
    """The change in a shop's daily costs since its load was saved in a scratch row."""
    days, change = land.days, 0.0
    for day in range(first, last):
        old, new = step.scratch[saved, day], at.load[shop, day]
        slots, ceiling, limit = (
            days[SLOTS, shop, day],
            days[CEILING, shop, day],
            days[LIMIT, shop, day],
        )
        aim = at.mean[day] * days[AIMED, shop, day]
        change += days[LEVEL_PRICE, shop, day] * (new - old) * (new + old - 2.0 * aim)
        virtual = _above(new - slots) - _above(old - slots)
        over, was_over = _above(new - ceiling), _above(old - ceiling)
        overload = (over - was_over) * (over + was_over)
        change += days[SLOT_PRICE, shop, day] * virtual + days[CEILING_PRICE, shop, day] * overload
        change += step.breach_price * (_above(new - limit) - _above(old - limit))
    return change


@_inlined
def _distance_change(
    land: Landscape, at: Position, rows: Floats, first: Index, last: Index
) -> float:
    """The change in the paper's ID, summed over all shops and these days."""
    for day in range(first, last):
        rows[_LOWEST, day], rows[_HIGHEST, day], rows[_DISTANCE, day] = NO_LIMIT, 0.0, 0.0
    for shop in range(len(at.load)):
        for day in range(first, last):
            per_aimed, low, high = (
                land.days[PER_AIMED, shop, day],
                rows[_LOWEST, day],
                rows[_HIGHEST, day],
            )
            ratio = at.load[shop, day] * per_aimed
            rows[_LOWEST, day] = ratio if (ratio < low) & (per_aimed > 0.0) else low
            rows[_HIGHEST, day] = ratio if ratio > high else high
    for shop in range(len(at.load)):
        for day in range(first, last):
            per_aimed = land.days[PER_AIMED, shop, day]
            ratio = at.load[shop, day] * per_aimed
            down, up = ratio - rows[_LOWEST, day], rows[_HIGHEST, day] - ratio
            rows[_DISTANCE, day] += (down if down > up else up) * (per_aimed > 0.0)
    change = 0.0
    for day in range(first, last):
        change += rows[_DISTANCE, day] - rows[_OLD_DISTANCE, day]
    return change


@_inlined
def _shift(
    pieces: Pieces, land: Landscape, at: Position, bundle: Index, source: Index, target: Index
) -> None:
    for item in range(pieces.first[bundle], pieces.first[bundle + 1]):
        down, up = _rate(pieces, land, item, source), _rate(pieces, land, item, target)
        for day in range(pieces.days[item, START], pieces.days[item, END]):
            at.load[source, day] -= down
            at.load[target, day] += up


@_inlined
def _span(pieces: Pieces, at: Position, one: Index, other: Index) -> tuple[Index, Index]:
    first, last = uint32(len(at.mean)), uint32(0)
    for bundle in (one, other):
        for item in range(pieces.first[bundle], pieces.first[bundle + 1]):
            start, end = pieces.days[item, START], pieces.days[item, END]
            first, last = start if start < first else first, end if end > last else last
    return first, last


@_inlined
def _exchange(
    pieces: Pieces,
    land: Landscape,
    at: Position,
    step: Step,
    one: Index,
    other: Index,
    target: Index,
    allowed: float,
) -> tuple[float, Index]:
    """Swap two bundles if the daily costs rise by less than `allowed`: their change, and effort."""
    source, rows = at.shop[one], step.scratch
    first, last = _span(pieces, at, one, other)
    for day in range(first, last):
        rows[_SOURCE, day], rows[_TARGET, day] = at.load[source, day], at.load[target, day]
    days = np.int64(last) - np.int64(first)
    change, effort = 0.0, 2 + days // 8
    for bundle, leaves, enters in ((one, source, target), (other, target, source)):
        _shift(pieces, land, at, bundle, leaves, enters)
        effort += np.int64(pieces.first[bundle + 1]) - np.int64(pieces.first[bundle])
    for shop, saved in ((source, uint32(_SOURCE)), (target, uint32(_TARGET))):
        change += _days_change(land, at, step, shop, saved, first, last)
    if land.distance_price > 0.0:
        change += land.distance_price * _distance_change(land, at, rows, first, last)
        effort += len(at.load) * (days + 8) // 24
    if change >= allowed:
        for day in range(first, last):
            at.load[source, day], at.load[target, day] = rows[_SOURCE, day], rows[_TARGET, day]
        return change, effort
    for day in range(first, last):
        rows[_OLD_DISTANCE, day] = rows[_DISTANCE, day]
    for column in range(TOTAL + 1):
        moved = pieces.mix[one, column] - pieces.mix[other, column]
        at.mix[source, column] -= moved
        at.mix[target, column] += moved
    at.shop[one], at.shop[other] = target, source
    for shop in (source, target):
        _sum_slopes(land, at, step, shop, first, last)
    return change, effort + days // 3 + len(at.mean) // 64


@_inlined
def _propose(
    pieces: Pieces, at: Position, one: Index, swap: bool, dice: int, octaves: int
) -> tuple[Index, Index]:
    """A partner for a bundle and the shop it would go to; its own shop if the draw is no use."""
    nobody, source, kind = uint32(len(pieces.kind)), at.shop[one], pieces.kind[one]
    fraction = (dice >> 40) & 0xFFFFFF
    if not swap:
        return nobody, pieces.choices[kind, 1 + (fraction * pieces.choices[kind, 0] >> 24)]
    # As often within 2 places of it in one of the orders as within 4, 8, 16 and so on.
    order, reach = (dice >> 3) & 3, 2 << (((dice >> 5) & 255) * octaves >> 8)
    rank = pieces.ranks[order, one] + (fraction & (2 * reach - 1)) - reach
    if rank < 0 or rank >= nobody:
        return nobody, source
    other = pieces.orders[order, rank]
    target = at.shop[other]
    possible = pieces.eligible[kind, target] & pieces.eligible[pieces.kind[other], source]
    return other, target if possible else source


def _walk(pieces: Pieces, land: Landscape, at: Position, step: Step) -> float:
    """Try moves and swaps until the step's effort is spent; return the change in cost."""
    day_0, horizon = uint32(0), uint32(len(at.mean))
    for shop in range(len(at.load)):
        _sum_slopes(land, at, step, uint32(shop), day_0, horizon)
    _distance_change(land, at, step.scratch, day_0, horizon)
    for day in range(horizon):
        step.scratch[_OLD_DISTANCE, day] = step.scratch[_DISTANCE, day]
    octaves = 1
    while len(pieces.kind) >> octaves:
        octaves += 1
    state, turn, spent, total = step.seed, step.seed % len(step.picks), 0, 0.0
    while spent < step.effort:
        spent += 1
        state = state * 6364136223846793005 + 1442695040888963407  # Knuth's MMIX generator
        dice = state ^ ((state >> 32) & 0xFFFFFFFF)
        turn = turn + 1 if turn + 1 < len(step.picks) else 0
        one = step.picks[uint32(turn)]
        source = at.shop[one]
        # Swaps and moves come in runs, which the processor predicts and a coin toss would not be.
        other, target = _propose(pieces, at, one, (spent >> 7) & 7 >= 3, dice, octaves)
        if target == source:
            continue
        spent += 2
        change = _mix_change(pieces, land, at, step, target, one, other)
        change += _mix_change(pieces, land, at, step, source, other, one)
        allowed = step.heat * _LUCK[(dice >> 13) & 1023] - change
        enters, leaves = pieces.first[one], pieces.first[other]
        single = pieces.first[one + 1] <= enters + 1 and pieces.first[other + 1] <= leaves + 1
        if single and land.distance_price == 0.0:
            estimate = _estimate(pieces, land, step, target, enters, leaves)
            if estimate + _estimate(pieces, land, step, source, leaves, enters) >= allowed:
                continue
        daily, effort = _exchange(pieces, land, at, step, one, other, target, allowed)
        spent += effort
        if daily < allowed:
            total += change + daily
    return total


walk = numba.njit(nogil=True, **_OPTIONS)(_walk)
# Numba caches in the package's folder, else in the user's; with neither, each process compiles.
# It notices changes to this file only, so touch it after renumbering a layer in landscape.py.
with suppress(RuntimeError):
    walk.enable_caching()
