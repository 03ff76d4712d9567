"""When jobs would ship if every shop worked down its queue at its measured pace.

It is given sightings: jobs as they were known on one night or several, each with its shop's
columns (see `Shops.beside`). Each night's queue at each shop is played on its own, from the last
day that the shop's reports could have covered, which accounts for the work done since.
So is each `trial`, where there is such a column.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from yardload.tasks.forecast.shops import Shops
from yardload.tasks.outlook.queues import Bools, Floats, Ints, Jobs, finishing_days


@dataclass(frozen=True)
class Projection:
    """In workdays, one entry a sighting."""

    began: Ints  # the job's present stage
    unhindered: Floats  # the day of shipping if the work itself took no time
    idle: Ints  # for which it is known to have waited already
    wait: Ints  # what its own work and the queue will add
    own_wait: Ints  # the part of that which it would need in an empty shop
    setback: Ints  # what a stall or short days add to that

    def __getitem__(self, chosen: Bools) -> "Projection":
        return Projection(*(days[chosen] for days in vars(self).values()))


def project(sightings: pl.DataFrame, shops: Shops) -> Projection:
    def column(name: str) -> NDArray[Any]:
        return sightings[name].to_numpy()

    clock, shop, seen = shops.workdays, column("shop"), column("seen")
    before, after = (column(name) * clock.week_share for name in ("days_before", "days_after"))
    done = np.nan_to_num(column("done_share"))
    is_started, is_worked = done > 0, done >= shops.worked_share
    began = clock.of(shop, np.where(is_started, column("stage_day"), column("start")))

    unseen = np.rint(column("blind_days") * clock.week_share).astype(np.int64)
    origin = clock.of(shop, seen + column("known_through") + 1) - unseen
    ready = np.where(is_started, began, began + np.rint(before).astype(np.int64))
    # Nothing is done to a job that is on hold, or whose material is on its way.
    earliest = sightings["delayed_until"].fill_null(clock.first_day).to_numpy()
    ready = np.maximum(ready, clock.of(shop, earliest))

    world = column("trial") if "trial" in sightings else seen
    _, first, queue = np.unique(world * len(clock.factor) + shop, True, True)
    work = column("work") * (1 - done)
    if "remaining_work" in sightings:
        # No report says how far a shop that never reports has come: it is taken to work to plan.
        work = np.where(column("reports"), work, column("remaining_work"))
    work = np.where(is_worked, 0, work)
    jobs = Jobs(queue, work, ready - origin, column("due"), column("urgency"), is_started)
    pace = column("pace")[first]

    def finish(day_factor: Floats) -> Ints:
        return np.where(is_worked, ready, origin + finishing_days(jobs, pace, day_factor))

    day_factor = shops.day_factor(shop[first], origin[first], is_tonight=seen[first] == 0)
    at_full_pace = finish(np.ones_like(day_factor))
    as_it_is = finish(day_factor) if (day_factor != 1).any() else at_full_pace
    to_go = np.where(is_worked, (1 - done) / max(1 - shops.worked_share, 1e-9), 1)
    idle = np.maximum(origin - ready, 0) * ~is_worked
    wait = at_full_pace - ready - idle
    own_wait = np.minimum(wait, (work / column("pace")).astype(np.int64))
    return Projection(began, ready + after * to_go, idle, wait, own_wait, as_it_is - at_full_pace)
