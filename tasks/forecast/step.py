"""A night learns from the yard's history; a night and every change forecast by what it learnt."""

import numpy as np
import polars as pl

from yardload.tasks.forecast.learning import learn
from yardload.tasks.forecast.load import YardShops, load_outlook, read
from yardload.tasks.forecast.past import Past
from yardload.tasks.outlook.causes import CAUSES, cause_codes
from yardload.tasks.outlook.family import FamilyOutlook
from yardload.tasks.outlook.queues import Ints
from yardload.tasks.outlook.yard import JOB, Outlook
from yardload.tasks.warehouse.night import OUTLOOK, Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import append, as_table

_SHOP_TABLES = ("routes", "short_days")
NO_TREES = (
    "Forecasts rest on the queues and the shops' slip alone, because LightGBM cannot be loaded. "
    "Install libgomp1 (Debian, Ubuntu), libgomp (Red Hat) or libomp (Homebrew)."
)


@uses(
    "forecast/history", "forecast/shops", reads=_SHOP_TABLES, writes=["forecast_models", "warnings"]
)
def learn_models(night: Night) -> None:
    history = read(night, "history", history_weeks=night.settings.forecast.history_weeks)
    shops = YardShops.load(night, history["partner_id"])
    night.db.execute("delete from forecast_models")
    for (name,), own in history.group_by("family", maintain_order=True):
        family = str(name)
        model = learn(Past.of(own, shops.jobs(own), shops.habits(family), shops.partner_ids))
        append(night.db, "forecast_models", pl.DataFrame({"model": model.to_json()}), family=family)
        if model.lacks_library:
            warning = pl.DataFrame({"kind": "no_trees", "message": NO_TREES})
            append(night.db, "warnings", warning, run_date=night.date, family=family)


@uses(
    *("forecast/open_jobs", "forecast/shops", "forecast/store"),
    reads=["forecast_models", *_SHOP_TABLES],
    writes=[OUTLOOK],
    gives=["foreseen"],
)
def forecast(night: Night) -> str:
    outlook = night.outlook = load_outlook(night)
    families = [_foreseen(night, outlook, family) for family in outlook.families.values()]
    if families:
        with as_table(night.db, "foreseen", pl.concat(families)):
            night.run("forecast/store")
    else:
        night.db.execute("delete from forecasts")
    return f"{np.count_nonzero(outlook.days_late):,} items late"


def _foreseen(night: Night, outlook: Outlook, family: FamilyOutlook) -> pl.DataFrame:
    def dated(day: Ints) -> pl.Series:
        return pl.Series(np.datetime64(night.date) + day)

    jobs, code = family.jobs, pl.col("cause_code")
    at_painter = pl.col("is_painting") & (code != "upstream")
    in_words = code.replace_strict(CAUSES)
    # What a shop cannot work on yet comes last on its list.
    must_wait = pl.col("is_held").cast(pl.Int8) * 2 + pl.col("is_at_maker")
    rows = outlook.table[jobs.row].with_columns(
        cause_code=cause_codes(family), turn=family.queueing.turns()
    )
    return rows.select(
        *JOB,
        *("package_id", "partner_id", "cause_code"),
        due_date=dated(jobs.due),
        expected_date=dated(family.expected),
        safe_date=dated(family.safe),
        slip_date=dated(family.slip_day),
        days_late=family.days_late,
        late_chance=family.late_chance.round(3),
        basis=np.where(family.follows_plan, "plan", "learnt" if family.learnt.trees else "queue"),
        cause=pl.when(at_painter & ~code.is_in(["on_time", "tight"]))
        .then("Painting: " + in_words)
        .when(code == "upstream")
        .then("Making: " + in_words)
        .otherwise(in_words),
        cause_stage=pl.when(at_painter).then(pl.lit("painting")).otherwise(pl.lit("making")),
        sequence=pl.when(pl.col("partner_id").is_not_null()).then(
            (must_wait.cast(pl.Int64) * len(jobs) + pl.col("turn")).rank().over("partner_id")
        ),
        start_date=dated(jobs.start),
        safe_start_date=dated(jobs.start + jobs.start_doubt),
    )


@uses("forecast/judge")
def judge_forecasts(night: Night) -> None:
    night.run("forecast/judge", by_night=False)
