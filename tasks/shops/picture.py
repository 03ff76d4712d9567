"""The picture of a family's shops, from their history. Arrays in, arrays out."""

from dataclasses import dataclass, replace

import numpy as np

from yardload.tasks.allocation.queues import Floats
from yardload.tasks.settings.capacity import Capacity
from yardload.tasks.shops import backlog, waiting
from yardload.tasks.shops.history import History, Reports, by_day
from yardload.tasks.shops.pace import Days, Pace, carried_over, pace, stalls, usual_output
from yardload.tasks.shops.reporting import Reporting, reporting, unlumped

QUEUE_DAYS = 0.5  # a queue shorter than this may run out before the day does
HEAP_DAYS = 5.0  # work given this far beyond a shop's capacity is a queue, whatever its lead time


@dataclass(frozen=True)
class Shop:
    reporting: Reporting
    pace: Pace
    stall_factor: float
    stalled_since: int | None
    days_before: Floats  # by urgency
    days_after: Floats


@dataclass(frozen=True)
class Leads:
    """What shops that report alike have in common. Each array has a row for each urgency."""

    curves: Floats  # the share of jobs that have shown some sign, by days since they were given
    days_to_sign: Floats
    days_to_ship: Floats  # from the last sign of work before that


def picture(
    jobs: History, reports: Reports, declared: Floats, day_factor: Floats, settings: Capacity
) -> tuple[list[Shop], Floats]:
    """Each shop, and the work left on each job.

    `day_factor` (shop x day) is the calendar of the last `settings.pace_days`, up to yesterday.
    """
    places = [np.flatnonzero(jobs.shop == shop) for shop in range(len(declared))]
    held = [jobs[own] for own in places]
    habits = [
        reporting(own, reports.sent[reports.shop == shop], reports.happened[reports.shop == shop])
        for shop, own in enumerate(held)
    ]
    held = [unlumped(own, habit) for own, habit in zip(held, habits, strict=True)]
    is_known = [(own.first_sign < np.inf).sum() >= settings.minimum_items for own in held]

    leads: dict[tuple[bool, bool], Leads] = {}
    kinds = [(habit.tells_starts, habit.tells_ends) for habit in habits]
    for kind in dict.fromkeys(kind for kind, known in zip(kinds, is_known, strict=True) if known):
        alike = [n for n, own in enumerate(held) if kinds[n] == kind and _has_reported(own)]
        leads[kind] = _leads([held[n] for n in alike], [habits[n] for n in alike], settings)

    shops, left = [], jobs.work * (1 - jobs.done_share)
    for n, own in enumerate(held):
        if is_known[n]:
            shop = _measured(own, habits[n], leads[kinds[n]], declared[n], day_factor[n], settings)
            left[places[n]] = _remaining(own, shop, day_factor[n])
        else:
            nothing = Days(np.zeros(0), np.zeros(0), np.zeros(0, bool))
            unmeasured = pace(nothing, declared[n], settings.declared_days, job_work=0)
            shop = Shop(habits[n], unmeasured, 1.0, None, np.zeros(3), np.zeros(3))
        shops.append(shop)
    return _with_borrowed_days(shops, is_known), left


def _has_reported(jobs: History) -> bool:
    return bool((jobs.first_sign < np.inf).any())


def _leads(held: list[History], habits: list[Reporting], settings: Capacity) -> Leads:
    jobs = History(*map(np.concatenate, zip(*(vars(own).values() for own in held), strict=True)))
    through = np.repeat([float(each.through) for each in habits], [len(own.work) for own in held])
    # Older jobs are here only because they were slow.
    recent = jobs.given >= -settings.pace_days
    jobs, through = jobs[recent], through[recent]

    def learn(begun: Floats, over: Floats) -> tuple[Floats, Floats]:
        curves = waiting.by_urgency(
            begun, over, through, jobs.urgency, settings.pace_days, settings.minimum_items
        )
        # Until half are over, the usual wait is at least as long as the longest that is.
        ended = over <= through
        longest = float((over[ended] - begun[ended]).max(initial=0))
        return curves, np.array([waiting.median_days(curve, longest) for curve in curves])

    last_sign = jobs.worked if habits[0].tells_ends else jobs.started
    return Leads(*learn(jobs.given, jobs.first_sign), learn(last_sign, jobs.shipped)[1])


def _measured(
    jobs: History,
    habits: Reporting,
    leads: Leads,
    declared: float,
    day_factor: Floats,
    settings: Capacity,
) -> Shop:
    first = -len(day_factor)
    last = max(habits.through, first)
    factor = day_factor[: last - first + 1]
    # Half of a job counts on the day that it was started, and half on the day that it was ended.
    ends = jobs.first_sign if habits.tells_starts and not habits.tells_ends else jobs.ended
    output = sum(by_day(on, first, last, jobs.work / 2) for on in (jobs.first_sign, ends))
    job_work = float(np.average(jobs.work, weights=jobs.work))

    queue, offset = waiting.behind(jobs, leads.curves, first, last, settings.minimum_items)
    is_behind = queue * jobs.work.mean() >= QUEUE_DAYS * declared
    days = Days(factor, np.asarray(output), np.append(False, is_behind[:-1]))

    # A heap given all at once has no better days to be compared with.
    soonest = jobs.given + np.searchsorted(leads.curves[0], 0.25)
    given = by_day(np.maximum(soonest, first), first, last, np.minimum(jobs.work, declared))
    most = max(declared, pace(days, declared, settings.declared_days, job_work).measured)
    is_heaped = carried_over(given, most * factor) >= HEAP_DAYS * most
    in_hand = by_day(np.maximum(soonest, first), first, last, jobs.work) - days.output
    days = replace(days, is_busy=days.is_busy | is_heaped & (in_hand.cumsum() >= most))

    found = pace(days, declared, settings.declared_days, job_work)
    usual = max(usual_output(days), min(found.measured, 1.5 * usual_output(days)))
    # A stall that outlasts the window is the shop's new pace.
    stalled = [
        stall
        for stall in (stalls(days, usual, job_work) if usual else [])
        if stall.days.stop - stall.days.start <= settings.window_days
    ]
    kept = np.ones(len(factor), bool)
    for stall in stalled:
        kept[stall.days] = False
    sound = Days(factor[kept], days.output[kept], days.is_busy[kept])
    found = pace(sound, declared, settings.declared_days, job_work)

    usual_days = max(leads.days_to_sign[0], 1)
    to_sign = leads.days_to_sign * max(1 + offset / usual_days, 0)
    # Shipments alone do not say when the work was done, so it is put in the middle.
    has_stages = habits.what == "stages"
    before, after = (to_sign, leads.days_to_ship) if has_stages else (to_sign / 2, to_sign / 2)
    if stalled and stalled[-1].goes_on:
        stall = stalled[-1]
        share = min(stall.share * usual / found.measured, 1)
        return Shop(habits, found, share, first + stall.days.start, before, after)
    return Shop(habits, found, 1.0, None, before, after)


def _remaining(jobs: History, shop: Shop, day_factor: Floats) -> Floats:
    habits = shop.reporting
    if habits.tells_starts and not habits.tells_ends:
        jobs = replace(jobs, worked=np.where(jobs.started <= habits.through, jobs.started, np.inf))
    unseen = 0 if habits.what == "stages" else round(shop.days_after[0])
    return backlog.remaining(
        jobs,
        ready=jobs.given + shop.days_before[jobs.urgency].round(),
        capacity=shop.pace.measured * shop.stall_factor * day_factor,
        blind_from=max(habits.through + 1 - unseen, -len(day_factor)),
    )


def _with_borrowed_days(shops: list[Shop], is_known: list[bool]) -> list[Shop]:
    """A shop of which little is known gets the median days of the others, lest it look fastest."""
    known = [shop for shop, known in zip(shops, is_known, strict=True) if known]
    if not known:
        return shops
    before, after = np.median([(shop.days_before, shop.days_after) for shop in known], axis=0)
    return [
        shop if known else replace(shop, days_before=before, days_after=after)
        for shop, known in zip(shops, is_known, strict=True)
    ]
