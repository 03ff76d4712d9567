"""A live night learns and forecasts; a planner's change only forecasts again."""

import polars as pl

from yardload.tasks.forecast import load
from yardload.tasks.forecast.causes import CAUSES
from yardload.tasks.forecast.model import Model, learn
from yardload.tasks.forecast.outlook import Outlook
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append

JUDGED_DAYS = 28


def learn_and_forecast(night: Night) -> None:
    """Forecasting"""
    families, history = load.families(night), load.history(night)
    models = {each.name: learn(history.filter(family=each.name), each.shops) for each in families}
    night.db.execute("delete from forecast_models")
    stored = {"family": list(models), "model": [model.to_json() for model in models.values()]}
    append(night.db, "forecast_models", pl.DataFrame(stored))
    _forecast(night, families, models)
    night.run("forecast/record", judged_days=JUDGED_DAYS)


def forecast(night: Night) -> None:
    """Forecasting again"""
    _forecast(night, load.families(night), load.models(night))


def _forecast(night: Night, families: list[load.Family], models: dict[str, Model]) -> None:
    def dated(day: str) -> pl.Expr:
        return pl.lit(night.date) + pl.duration(days=day)

    night.db.execute("delete from forecasts; delete from rescues")
    for family in families:
        outlook = Outlook.of(family.jobs, family.shops, models.get(family.name, Model()))
        rows = outlook.forecasts().select(
            *("family", "project_id", "item_id", "package_id", "partner_id"),
            *("late_chance", "cause_code", "basis"),
            due_date=dated("due"),
            expected_date=dated("expected"),
            safe_date=dated("safe"),
            days_late=(pl.col("expected") - pl.col("due")).clip(0),
            cause=pl.col("cause_code").replace_strict(CAUSES),
        )
        append(night.db, "forecasts", rows, run_date=night.date)
