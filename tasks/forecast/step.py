"""A live night learns and forecasts; a planner's change only forecasts again."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import polars as pl

from yardload.tasks.forecast import load
from yardload.tasks.forecast.causes import CAUSES
from yardload.tasks.forecast.model import Model, learn
from yardload.tasks.forecast.moves import best_moves
from yardload.tasks.forecast.outlook import JOB, SAFE_SHARE, Outlook
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append

JUDGED_DAYS = 28
Foreseen = list[tuple[Outlook, pl.DataFrame]]  # for each family, with its rows of `forecasts`


def learn_and_forecast(night: Night) -> None:
    """Forecasting"""
    families = _families(night)
    # Where painting is planned, the models were needed for that, and are tonight's already.
    models = load.models(night) if night.settings.painting.enabled else _learn(night, families)
    _store(night, _foresee(night, families, models))
    night.run("forecast/record", judged_days=JUDGED_DAYS)


def learn_models(night: Night) -> None:
    _learn(night, _families(night))


def departures(night: Night) -> pl.DataFrame:
    """When each item that is still being made will leave its maker, by the stored models."""
    models, schema = load.models(night), {"project_id": pl.String, "item_id": pl.String}
    found = [pl.DataFrame(schema=schema | {"expected_date": pl.Date, "safe_date": pl.Date})]
    for family in _families(night):
        if family.name != night.settings.paint_family:
            outlook = family.outlook(models)
            days = {"expected_date": outlook.day(0.5), "safe_date": outlook.day(SAFE_SHARE)}
            dates = {name: np.datetime64(night.date) + day for name, day in days.items()}
            found.append(outlook.jobs.select(*schema, **dates))
    return pl.concat(found)


def _learn(night: Night, families: list[load.Family]) -> dict[str, Model]:
    history = load.history(night)
    models = {each.name: learn(history.filter(family=each.name), each.shops) for each in families}
    night.db.execute("delete from forecast_models")
    stored = {"family": list(models), "model": [model.to_json() for model in models.values()]}
    append(night.db, "forecast_models", pl.DataFrame(stored))
    return models


@contextmanager
def forecasting(night: Night) -> Iterator[None]:
    """Forecast again by the stored models, beside other work that must leave `jobs` as it is."""
    with ThreadPoolExecutor(1) as meanwhile:
        foreseen = meanwhile.submit(_foresee, night, _families(night), load.models(night))
        yield
        _store(night, foreseen.result())


def _families(night: Night) -> list[load.Family]:
    night.run("forecast/short_days", first_day=-load.DAYS_BACK, last_day=load.DAYS_AHEAD)
    return load.families(night)


def _foresee(night: Night, families: list[load.Family], models: dict[str, Model]) -> Foreseen:
    """Arithmetic alone: it leaves the connection to another thread."""
    outlooks = (family.outlook(models) for family in families)
    return [(outlook, _dated(night, outlook)) for outlook in outlooks]


def _store(night: Night, foreseen: Foreseen) -> None:
    night.db.execute("delete from forecasts; delete from rescues")
    for outlook, forecasts in foreseen:
        append(night.db, "forecasts", forecasts, run_date=night.date)
        append(night.db, "rescues", _rescues(night, outlook), run_date=night.date)


def _dated(night: Night, outlook: Outlook) -> pl.DataFrame:
    def dated(day: str) -> pl.Expr:
        return pl.lit(night.date) + pl.duration(days=day)

    code = pl.col("cause_code")
    at_painter = pl.col("is_painting") & (code != "upstream")
    return outlook.forecasts().select(
        *JOB,
        *("package_id", "partner_id", "late_chance", "cause_code", "basis"),
        due_date=dated("due"),
        expected_date=dated("expected"),
        safe_date=dated("safe"),
        days_late=(pl.col("expected") - pl.col("due")).clip(0),
        cause=pl.when(at_painter & ~code.is_in(["on_time", "tight"]))
        .then("Painting: " + code.replace_strict(CAUSES))
        .when(code == "upstream")
        .then("Making: " + code.replace_strict(CAUSES))
        .otherwise(code.replace_strict(CAUSES)),
        cause_stage=pl.when(at_painter).then(pl.lit("painting")).otherwise(pl.lit("making")),
    )


def _rescues(night: Night, outlook: Outlook) -> pl.DataFrame:
    settings = night.settings.forecast
    if outlook.days_late.sum() < settings.least_days_saved:
        return pl.DataFrame()
    return best_moves(outlook, load.allowed_moves(night), settings)
