"""How sure it is that a whole package will be ready."""

import numpy as np
import polars as pl

from yardload.tasks.outlook.dates import SAFE_SHARE
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.learnt import SLIP_SPREAD
from yardload.tasks.outlook.queues import Floats, Ints
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.together import USUAL_TOGETHERNESS, Groups
from yardload.tasks.outlook.yard import Outlook
from yardload.tasks.warehouse.night import OUTLOOK, Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import append

PACKAGE = ("project_id", "package_id")
REACH_DAYS = 255  # a package's safe date is sought this far beyond the latest of its items'


@uses("forecast/packages", reads=[OUTLOOK], writes=["package_forecasts"])
def forecast_packages(night: Night) -> None:
    night.db.execute("delete from package_forecasts")
    jobs = night.rows("forecast/packages")
    if jobs.height:
        packages = package_dates(jobs, night.outlook)
        safe_date = pl.lit(night.date) + pl.duration(days="safe")
        stored = packages.select(*PACKAGE, "ready_chance", safe_date=safe_date)
        append(night.db, "package_forecasts", stored)


def package_dates(jobs: pl.DataFrame, outlook: Outlook) -> pl.DataFrame:
    """Each package's `safe` day and `ready_chance`, from the rows of sql/forecast/packages.sql."""
    jobs = jobs.with_columns(row=outlook.rows_of(jobs))
    # An item counts once, by its last job. The doubt about its making is part of that.
    last = (pl.col("family") == outlook.paint_family).arg_max().over(*PACKAGE, "item_id")
    jobs = jobs.filter(pl.int_range(pl.len()).over(*PACKAGE, "item_id") == last)
    row, is_coming = jobs["row"].to_numpy(), (jobs["row"] == NONE).to_numpy()
    coming = jobs.filter(is_coming)
    expected = coming["expected"].to_numpy()

    def chance_by(day: Ints) -> Floats:
        chance, asked = np.zeros(len(row)), np.zeros(outlook.table.height, np.int64)
        asked[row[~is_coming]] = day[~is_coming]
        chance[~is_coming] = outlook.chance_by(asked)[row[~is_coming]]
        chance[is_coming] = _chance_to_come(coming, day[is_coming] - expected, outlook)
        return chance

    safe = np.zeros(len(row), np.int64)
    safe[is_coming], safe[~is_coming] = expected, outlook.safe[row[~is_coming]]
    packages = (
        jobs.with_columns(safe=safe)
        .group_by(PACKAGE, maintain_order=True)
        .agg(pl.col("safe", "needed").max())
    )
    group = jobs.select(pl.struct(PACKAGE).rle_id()).to_series().to_numpy()
    learnt = {name: family.learnt.togetherness for name, family in outlook.families.items()}
    together = jobs["family"].replace_strict(
        learnt, default=USUAL_TOGETHERNESS, return_dtype=pl.Float64
    )
    groups = Groups(group, chance_by, float(together.to_numpy().mean()))
    return packages.with_columns(
        safe=groups.day(SAFE_SHARE, packages["safe"].to_numpy(), REACH_DAYS),
        ready_chance=groups.chance(packages["needed"].to_numpy()).round(3),
    )


def _chance_to_come(jobs: pl.DataFrame, spare_days: Ints, outlook: Outlook) -> Floats:
    """That each unreleased job overruns by no more than its spare days.

    It has no shop yet, so it is taken to slip as its family's jobs have. Until those are known,
    it is as likely to be early as late.
    """
    unknown, days = np.full(jobs.height, -np.inf), spare_days + 0.5
    spread = np.sqrt(jobs["planned_days"].clip(0).to_numpy() + 1)
    missed = ResidualDistribution().chance(days / spread, unknown)
    for name, family in outlook.families.items():
        if family.learnt.is_learnt:
            slip = days * family.shops.workdays.week_share / SLIP_SPREAD
            as_learnt = family.learnt.slips.chance(slip, unknown)
            missed = np.where((jobs["family"] == name).to_numpy(), as_learnt, missed)
    return 1 - missed
