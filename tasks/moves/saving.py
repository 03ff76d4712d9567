"""The few moves that are worth making only for the days late that they save."""

from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.moves.routing import Routing
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.yard import Moves
from yardload.tasks.settings.forecast import Forecast

# For each move that may be proposed: the jobs that are quoted, and the moves that are played out.
_JOBS_QUOTED, _MOVES_PLAYED = 4, 2


def saving_moves(routing: Routing, settled: Ints, settings: Forecast) -> list[Moves]:
    """For each item, its move and any change of painter that it needs. The `settled` jobs stay.

    Quotes say which move looks best. It is then played out, after those before it.
    """
    found: list[Moves] = []
    is_free = routing.flag("may_be_proposed").copy()
    last_job = routing.outlook.last_job
    is_free[np.isin(last_job, last_job[settled])] = False
    for family in routing.outlook.families:
        job, shop = _candidates(routing, family, is_free, settings)
        most, gain = len(found) + settings.rescue_moves, None
        for _ in range(_MOVES_PLAYED * settings.rescue_moves):
            if not len(job) or len(found) == most:
                break
            gain = _likely_gain(routing, family, job, shop) if gain is None else gain
            best = gain.argmax(axis=0, keepdims=True)
            if gain[best] < settings.least_days_saved / 2:
                break
            moves = routing.with_painters(Moves(job[best], shop[best]))
            after, is_left = routing.outlook.after(moves), job != job[best]
            gain = gain[is_left]
            saved = -routing.outlook.effect(after).days_late_change
            if saved >= settings.least_days_saved and _is_sound(
                replace(routing, outlook=after), moves
            ):
                found.append(moves)
                routing, gain = replace(routing, outlook=after), None
                is_free[last_job == last_job[job[best]]] = False
            job, shop = job[is_left], shop[is_left]
    return found


def _candidates(
    routing: Routing, family: str, is_free: Bools, settings: Forecast
) -> tuple[Ints, Ints]:
    """The jobs that are late or hold up late ones, each with every shop that it may go to."""
    outlook = routing.outlook
    rows = outlook.families[family].jobs.row
    at_stake = (outlook.days_late[outlook.last_job[rows]] + _relief(routing, family)) * is_free[
        rows
    ]
    worst = np.argsort(-at_stake, kind="stable")[: _JOBS_QUOTED * settings.rescue_moves]
    job = rows[worst[at_stake[worst] >= settings.least_days_saved / 2]]
    is_sound = ~pl.col("is_limited") & (pl.col("stall_factor").fill_null(1) == 1)
    allowed = routing.other_shops(job) & routing.shops_where(family, is_sound)
    every = np.arange(allowed.shape[1])
    if family == outlook.paint_family:
        allowed &= routing.has_route(outlook.maker[job, None], every)
    painting = outlook.painting[job]
    stays = (painting != NONE) & routing.flag("is_settled")[painting]
    allowed[stays] &= routing.has_route(every, outlook.shop[painting[stays], None])
    place, shop = allowed.nonzero()
    return job[place], shop


def _relief(routing: Routing, name: str) -> Floats:
    """For each of a family's jobs, about how many days late it causes the jobs behind it."""
    outlook, family = routing.outlook, routing.outlook.families[name]
    jobs, queued = family.jobs, family.queueing.queued
    is_late = (outlook.days_late[outlook.last_job[jobs.row]] > 0) & (queued.work > 0)
    behind = pl.DataFrame(
        {"shop": jobs.shop, "turn": family.queueing.turns(), "late": is_late}
    ).select(pl.col("late").cum_sum(reverse=True).over("shop", order_by="turn") - pl.col("late"))
    pace = family.shops.pace * family.shops.stall_factor
    return np.asarray(behind.to_series().to_numpy() * queued.work / pace[jobs.shop])


def _likely_gain(routing: Routing, family: str, job: Ints, shop: Ints) -> Floats:
    outlook, quote = routing.outlook, routing.quote(family, job, shop)
    last = outlook.last_job[job]
    then = outlook.expected[last] + quote.leaves - outlook.expected[job]
    own = outlook.days_late[last] - (then - outlook.due[last]).clip(0)
    harm = quote.days_late - (quote.leaves - outlook.due[job]).clip(0)
    # The harm in a quote is cautious. It decides between shops, and does not rule a move out.
    return np.asarray(own + _relief(routing, family)[outlook.places(family, job)] - harm / 2)


def _is_sound(after: Routing, moves: Moves) -> bool:
    """The item still has a route, and its painting does not run into a closure."""
    outlook = after.outlook
    last = outlook.last_job[moves.job[:1]]
    if not outlook.table["is_painting"][int(last[0])] or outlook.shop[last] == NONE:
        return True
    closing = after.closing(after.days_of(last, outlook.start[last]))[0, outlook.shop[last]]
    return bool(after.has_route(outlook.maker[last], outlook.shop[last]) & ~closing)
