"""New shops for work that cannot stay where it is: makers by the engine, with painters in view."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.moves.reopening import Reopened
from yardload.tasks.moves.routing import CLOSING_PRICE, LIMITED_PRICE, Routing
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.yard import Moves
from yardload.tasks.warehouse.night import Night


@dataclass(frozen=True)
class Forced:
    moves: Moves
    because: dict[int, str]  # by job: why it cannot stay, whether or not it has a move


def forced_moves(night: Night, routing: Routing) -> Forced:
    """Makers and painters together: a maker also gives up what it can send to no open painter."""
    outlook = night.outlook
    because, unpaintable = _troubles(routing), np.zeros(0, np.int64)
    is_painting = outlook.table["is_painting"].to_numpy()
    painting = np.array([job for job in because if is_painting[job]], np.int64)
    if len(painting):
        prices = routing.painter_prices(painting, outlook.maker[painting], outlook.start[painting])
        making = outlook.making[painting[prices.min(axis=1) >= CLOSING_PRICE]]
        is_free = routing.flag("can_move")[making] & ~routing.flag("is_pinned")[making]
        unpaintable = np.setdiff1d(making[(making != NONE) & is_free], list(because))
    because = {job: why for job, why in because.items() if not is_painting[job]}
    makers = new_makers(night, routing, np.array(list(because), np.int64), unpaintable, painting)
    because |= dict.fromkeys(np.intersect1d(unpaintable, makers.job).tolist(), "no_painter")

    # The painting's days follow the new makers, and so may run into a closure, or clear of one.
    moved = replace(routing, outlook=outlook.after(makers) if len(makers) else outlook)
    painting = outlook.painting[makers.job]
    painting = painting[painting != NONE]
    lost = painting[~moved.has_route(moved.outlook.maker[painting], outlook.shop[painting])]
    troubled = {job: why for job, why in _troubles(moved).items() if is_painting[job]}
    troubled = dict.fromkeys(lost[outlook.shop[lost] != NONE].tolist(), "maker_moves") | troubled
    job = np.array(list(troubled), np.int64)
    way = moved.outlook.maker[job], moved.outlook.start[job]
    painters = moved.best_painters(job, *way, must=np.isin(job, lost))
    return Forced(Moves.joined(makers, painters), because | troubled)


def new_makers(
    night: Night, routing: Routing, leaving: Ints, for_painters: Ints, unsettled: Ints
) -> Moves:
    """The engine's shop for each of these jobs that another can take.

    Those `for_painters` go only where they have an open painter. The `unsettled` painting jobs may
    change their painter even if it was pinned.
    """
    jobs, found = np.sort(np.append(leaving, for_painters)), []
    families = night.outlook.table["family"][jobs]
    for family in families.unique(maintain_order=True):
        job = jobs[(families == family).to_numpy()]
        allowed = routing.other_shops(job)
        onward = _painting_prices(routing, family, job, allowed, unsettled)
        has_a_painter = onward < CLOSING_PRICE
        is_choosy = has_a_painter.any(axis=1) | np.isin(job, for_painters)
        allowed = np.where(is_choosy[:, None], has_a_painter, np.isfinite(onward))
        if (can_go := allowed.any(axis=1)).any():
            days = np.where(allowed, onward, 0) % LIMITED_PRICE
            found.append(_solved(night, family, job[can_go], allowed[can_go], days[can_go]))
    return Moves.joined(*found)


def _troubles(routing: Routing) -> dict[int, str]:
    """The unstarted jobs that need another shop, each with the rule against its present one."""
    outlook, job = routing.outlook, np.flatnonzero(routing.flag("can_move"))
    first, end = routing.days_of(job)
    is_painting = outlook.table["is_painting"].to_numpy()[job]
    painting = job[is_painting]
    first[is_painting], end[is_painting] = routing.days_of(painting, outlook.start[painting])
    closing = routing.closing((first, end), routing.jobs["placed"].to_numpy()[job])
    is_held_up = closing[np.arange(len(job)), outlook.shop[job]]
    rules = routing.jobs["rule"][job]
    return {
        each: rule or "closed"
        for each, rule, held_up in zip(job.tolist(), rules, is_held_up, strict=True)
        if rule or held_up
    }


def _painting_prices(
    routing: Routing, family: str, job: Ints, allowed: Bools, unsettled: Ints
) -> Floats:
    """Job x maker: the price of the item's best painter from there; inf where it cannot go."""
    outlook, onward = routing.outlook, np.where(allowed, 0, np.inf)
    place, maker = (allowed & (outlook.painting[job, None] != NONE)).nonzero()
    if len(place):
        painting, start = (
            outlook.painting[job[place]],
            routing.quote(family, job[place], maker).leaves,
        )
        prices = routing.painter_prices(painting, maker, start)
        stays = routing.flag("is_settled")[painting] & ~np.isin(painting, unsettled)
        as_it_is = np.where(routing.has_route(maker, outlook.shop[painting]), 0, np.inf)
        onward[place, maker] = np.where(stays, as_it_is, prices.min(axis=1))
    return onward


def _solved(night: Night, family: str, job: Ints, allowed: Bools, onward: Floats) -> Moves:
    """The night's plan stays as it is, and these jobs join it within the planner's rules."""
    reopened = Reopened.load(night, family, job, allowed, onward)
    return reopened.solved(night) if reopened else Moves.joined()
