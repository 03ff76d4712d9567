"""The few moves that are worth making only for the days late that they save.

They are what `due` would do with the unstarted work, with a price on each move. Each is played out,
after those before it, and is proposed only if the outlook bears it out.
"""

from copy import copy
from dataclasses import replace

import numpy as np

from yardload.tasks.allocation.due.moving import BestMoves
from yardload.tasks.moves.reopening import Reopened
from yardload.tasks.moves.routing import Routing
from yardload.tasks.outlook.family import Quote
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.yard import Moves
from yardload.tasks.settings import Settings
from yardload.tasks.warehouse.night import Night

# For each move that may be proposed: the jobs that are priced at every shop, and those played out.
_JOBS_PRICED, _MOVES_PLAYED = 4, 2
_JOBS_QUOTED = 400  # the dearest of a family, among which those are sought
# The model also counts days that are only risked, so its price of a move is this much higher.
_MODEL_MARGIN = 2
# Proposals pause while this share of the jobs of these days has been moved for being late. The days
# are many, so that quiet weeks leave room for the moves that a breakdown needs.
MOVED_SHARE, MOVED_DAYS = 0.045, 84


def saving_moves(night: Night, routing: Routing, settled: Ints) -> list[Moves]:
    """For each item, its move and any change of painter that it needs. The `settled` jobs stay."""
    found: list[Moves] = []
    last_job = routing.outlook.last_job
    is_free = routing.flag("may_be_proposed") & ~np.isin(last_job, last_job[settled])
    for family in routing.outlook.families:
        job = _promising(routing, family, is_free, night.settings)
        if len(job) and (room := _room(night, family)):
            job = np.sort(job[: _JOBS_PRICED * room])
            routing, made = _family_moves(night, routing, family, job, room)
            is_free &= ~np.isin(last_job, last_job[Moves.joined(*made).job])
            found += made
    return found


def _room(night: Night, family: str) -> int:
    """How many more moves the night may propose. A small yard may have two nights' worth in all."""
    jobs, moved, tonight = night.rows("moves/lately_moved", family=family, days=MOVED_DAYS).row(0)
    a_night = night.settings.forecast.rescue_moves
    return max(int(min(max(MOVED_SHARE * jobs, 2 * a_night) - moved, a_night - tonight)), 0)


def _promising(routing: Routing, family: str, is_free: Bools, settings: Settings) -> Ints:
    """The jobs that cost enough where they are to pay for a move; those that gain most first.

    The dearest need not gain most: often no other shop that can make them has room.
    """
    outlook, own = routing.outlook, routing.outlook.families[family]
    jobs = own.jobs[is_free[own.jobs.row]]
    if not len(jobs) or not outlook.days_late[outlook.last_job[own.jobs.row]].any():
        return jobs.row[:0]

    def days(job: Ints, quote: Quote) -> Floats:
        last = outlook.last_job[job]
        needed = outlook.due[job] + outlook.need[last] - outlook.due[last]
        return quote.days_late + settings.allocation.package_weight * quote.days_past(needed)

    here = days(jobs.row, own.quote(jobs))
    dear = np.argsort(-here, kind="stable")
    dear = dear[here[dear] >= settings.forecast.least_days_saved]
    is_open = routing.open_shops(family, jobs.row[dear])
    chosen = np.flatnonzero(is_open.any(axis=1))[:_JOBS_QUOTED]
    job, (place, shop) = jobs.row[dear[chosen]], is_open[chosen].nonzero()
    if not len(job):
        return job
    elsewhere = np.full(len(job), np.inf)
    np.minimum.at(elsewhere, place, days(job[place], routing.quote(family, job[place], shop)))
    return np.asarray(job[np.argsort(elsewhere - here[dear[chosen]], kind="stable")])


def _family_moves(
    night: Night, routing: Routing, family: str, job: Ints, most: int
) -> tuple[Routing, list[Moves]]:
    """Up to so many moves of these jobs, and the routing once they are made."""
    night, allowed = copy(night), routing.open_shops(family, job)
    night.outlook = routing.outlook
    allowed[np.arange(len(job)), routing.outlook.shop[job]] = True
    if not (reopened := Reopened.load(night, family, job, allowed, np.zeros(allowed.shape))):
        return routing, []
    problem = reopened.with_price_on_moves(_MODEL_MARGIN * night.settings.forecast.least_days_saved)
    if not (problem.items.eligible.sum(axis=1) > 1).any():
        return routing, []
    best, made = BestMoves(problem, reopened.shop), list[Moves]()
    for _ in range(_MOVES_PLAYED * most):
        if len(made) == most or not (offer := best.offer()):
            break
        item, shop = offer
        moves = routing.with_painters(Moves(reopened.job[[item]], reopened.shops[[shop]]))
        after = replace(routing, outlook=routing.outlook.after(moves))
        if _pays(routing, after, night.settings) and after.can_be_painted(moves.job).all():
            best.accept()
            made.append(moves)
            routing = after
    return routing, made


def _pays(before: Routing, after: Routing, settings: Settings) -> bool:
    saved = -before.outlook.effect(after.outlook).days_late_change
    for_packages = before.outlook.package_days_late - after.outlook.package_days_late
    weighed = saved + settings.allocation.package_weight * for_packages
    return saved > 0 and weighed >= settings.forecast.least_days_saved
