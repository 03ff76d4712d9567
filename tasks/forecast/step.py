"""A live night learns and forecasts; a planner's change only forecasts again."""

import polars as pl

from yardload.tasks.forecast import load
from yardload.tasks.forecast.causes import CAUSES
from yardload.tasks.forecast.model import Model, learn
from yardload.tasks.forecast.moves import best_moves
from yardload.tasks.forecast.outlook import JOB, Outlook
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append

JUDGED_DAYS = 28


def learn_and_forecast(night: Night) -> None:
    """Forecasting"""
    families, history = _families(night), load.history(night)
    models = {each.name: learn(history.filter(family=each.name), each.shops) for each in families}
    night.db.execute("delete from forecast_models")
    stored = {"family": list(models), "model": [model.to_json() for model in models.values()]}
    append(night.db, "forecast_models", pl.DataFrame(stored))
    _forecast(night, families, models)
    night.run("forecast/record", judged_days=JUDGED_DAYS)


def forecast(night: Night) -> None:
    """Forecasting again"""
    _forecast(night, _families(night), load.models(night))


def _families(night: Night) -> list[load.Family]:
    night.run("forecast/short_days", first_day=-load.DAYS_BACK, last_day=load.DAYS_AHEAD)
    return load.families(night)


def _forecast(night: Night, families: list[load.Family], models: dict[str, Model]) -> None:
    night.db.execute("delete from forecasts; delete from rescues")
    for family in families:
        outlook = family.outlook(models)
        append(night.db, "forecasts", _dated(night, outlook), run_date=night.date)
        append(night.db, "rescues", _rescues(night, outlook), run_date=night.date)


def _dated(night: Night, outlook: Outlook) -> pl.DataFrame:
    def dated(day: str) -> pl.Expr:
        return pl.lit(night.date) + pl.duration(days=day)

    return outlook.forecasts().select(
        *JOB,
        *("package_id", "partner_id", "late_chance", "cause_code", "basis"),
        due_date=dated("due"),
        expected_date=dated("expected"),
        safe_date=dated("safe"),
        days_late=(pl.col("expected") - pl.col("due")).clip(0),
        cause=pl.col("cause_code").replace_strict(CAUSES),
    )


def _rescues(night: Night, outlook: Outlook) -> pl.DataFrame:
    settings = night.settings.forecast
    if outlook.days_late.sum() < settings.least_days_saved:
        return pl.DataFrame()
    return best_moves(outlook, load.allowed_moves(night), settings)
