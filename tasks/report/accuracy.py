"""How right the forecasts have been, for a backfill's verdict and for the live nights alike."""

from collections.abc import Iterator
from itertools import groupby

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.report.views import Row
from yardload.tasks.report.words import Words

ERRORS = {"yardload": "error_days", "slip": "slip_error_days", "due": "due_error_days"}
ALIKE_WITHIN = 0.03  # errors that differ by a smaller share are called the same
FEW_FORECASTS = 100


def study_accuracy(db: DuckDBPyConnection, study_id: str) -> list[Row]:
    """One row a family, over all the study's forecasts."""
    rows: list[Row] = sql.query(db, "study/accuracy", study_id=study_id).pl().to_dicts()
    return rows


def errors(row: Row) -> dict[str, float]:
    """The days by which each way of forecasting was off, as far as they are known."""
    return {name: row[column] for name, column in ERRORS.items() if row[column] is not None}


def accuracy_verdict(say: Words, row: Row) -> str:
    """A row of forecast_accuracy in a few sentences."""
    own, best = row["error_days"], min(list(errors(row).values())[1:])
    outcome = "better" if own < best else "worse"
    if abs(own - best) <= ALIKE_WITHIN * best:
        outcome = "same"
    phrases = [outcome, "figures", *["few"] * (row["forecasts_judged"] < FEW_FORECASTS)]
    kind = say.term("family", row["family"])
    return " ".join(say(f"accuracy.{phrase}", kind=kind, **row) for phrase in phrases)


def load_verdicts(say: Words, means: list[Row]) -> Iterator[tuple[str, dict[str, float]]]:
    """From the rows of study/comparison: for each family a sentence, and each plan's spread."""
    for family, rows in groupby(means, lambda row: row["family"]):
        plans = {row["plan"]: row for row in rows}
        if "engine" in plans and (real := plans.get("history")):
            sentence = say(
                "accuracy.load",
                kind=say.term("family", family),
                real_spread=real["load_spread"],
                real_peak=real["peak_load"],
                **plans["engine"],
            )
            yield sentence, {plan: row["load_spread"] or 0 for plan, row in plans.items()}
