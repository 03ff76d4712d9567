"""Where a night's items stand in the outlook, by which the engine judges their lateness."""

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import NONE, InOutlook, Packages, Timing
from yardload.tasks.outlook.jobs import LONG_AGO
from yardload.tasks.outlook.queues import Ints, Jobs
from yardload.tasks.outlook.yard import Outlook
from yardload.tasks.placing.columns import floats, ints


def load_timing(
    outlook: Outlook, shops: pl.DataFrame, loads: pl.DataFrame, items: pl.DataFrame, days: pl.Series
) -> Timing:
    """For these items, on the planned `days`; every other open job is held by its shop.

    `shops` and `loads` are all of a family's partner_capacities and partner_loads of the night.
    """
    night, name = shops.select("run_date", "family").row(0)
    family, job = outlook.families[name], outlook.rows_of(items)
    among = InOutlook(family, outlook.places(name, job), outlook.shops_of(shops["partner_id"]))
    own, habits = family.jobs[among.place], family.shops
    engine_shop = np.full(len(habits.pace), NONE)
    engine_shop[among.shop] = np.arange(shops.height)
    before, after = (
        np.rint(days[among.shop]).astype(np.int64)
        for days in (habits.days_before, habits.days_after)
    )

    held = family.jobs[np.delete(np.arange(len(family.jobs)), among.place)]
    held = held[(engine_shop[held.shop] != NONE) & (held.remaining_work > 0) & ~held.is_held]
    shop, is_started = engine_shop[held.shop], held.done_share > 0
    ready = np.where(is_started, 0, held.start + held.transit + before[shop, held.urgency]).clip(0)
    maker = outlook.maker[job]
    is_routed = (own.least_cycle != LONG_AGO).any() and (maker != NONE).any()
    return Timing(
        start=own.start,
        due=own.due,
        days=ints((days - night).dt.total_days()),
        pace=habits.pace[among.shop],
        day_factor=floats(loads["capacity_factor"]).reshape(shops.height, -1),
        held=Jobs(shop, held.remaining_work, ready, held.due, held.urgency, is_started),
        days_before=before,
        days_after=after,
        transit=outlook.transit[maker[:, None], among.shop].clip(0) if is_routed else None,
        own_painter=engine_shop[maker] if is_routed else None,
        outlook=among,
        packages=packages_of(outlook, among, job),
    )


def packages_of(outlook: Outlook, among: InOutlook, job: Ints) -> Packages | None:
    """For these jobs. If none is in a package, the items' own days late say it all."""
    if outlook.table["package_id"][job].is_null().all():
        return None
    package, last_due = outlook.package, outlook.due[outlook.last_job]
    # Only this family's other jobs count, since they alone stay as they are whatever the plan.
    others, ready = among.others, np.full(package.max() + 1, LONG_AGO)
    row = others.jobs.row
    is_other = ~np.isin(row, job)
    done = others.expected - others.jobs.due + last_due[row]
    np.maximum.at(ready, package[row[is_other]], done[is_other])
    of_use = np.max([outlook.need[job], outlook.coming[job], ready[package[job]]], axis=0)
    return Packages(np.unique(package[job], return_inverse=True)[1], of_use - last_due[job])
