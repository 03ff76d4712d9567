"""The reports, each one HTML file that needs nothing else, and the parts that the desk shares."""

from datetime import date
from functools import cache
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection
from jinja2 import Environment, PackageLoader, StrictUndefined

from yardload import sql
from yardload.tasks.errors import UsageError
from yardload.tasks.report import charts
from yardload.tasks.report.accuracy import accuracy_verdict, errors, load_verdicts, study_accuracy
from yardload.tasks.report.attention import concerns
from yardload.tasks.report.bound import proof_phrase
from yardload.tasks.report.deliveries import deliveries, headline
from yardload.tasks.report.months_ahead import shortages
from yardload.tasks.report.views import FIGURES, families_of, family_view
from yardload.tasks.report.words import Words, amount, percent
from yardload.tasks.warehouse.tables import select

EXAMPLES = 5  # of each kind of concern; the tables hold the rest
MOST_CHANGES = 50
MOST_LATE = 15


def night_report(db: DuckDBPyConnection, say: Words, yard: str, night: date) -> str:
    changes = sql.query(db, "report/changes", first=night, last=night, most=MOST_CHANGES)
    return (
        templates()
        .get_template("night.html")
        .render(
            say=say,
            yard=yard,
            night=night,
            concerns=concerns(db, say, night, EXAMPLES),
            late=deliveries(db, night, MOST_LATE),
            weeks=select(db, "from capacity_outlook where run_date = ? and shortfall > 0", night),
            views=[family_view(db, night, family) for family in families_of(db, night)],
            changes=changes.pl().to_dicts(),
        )
    )


def study_report(db: DuckDBPyConnection, say: Words, yard: str, study_id: str) -> str:
    studies = select(db, "from study.studies where study_id = ?", study_id).to_dicts()
    if not studies:
        raise UsageError(f"There is no study called {study_id}.")
    means = sql.query(db, "study/comparison", study_id=study_id).pl()
    cards = select(db, "from study.scorecards where study_id = ? order by run_date", study_id)
    shops = sql.query(db, "report/study_shops", study_id=study_id).pl()
    families = [
        (family, *(table.filter(family=family).to_dicts() for table in (means, cards, shops)))
        for family in means["family"].unique(maintain_order=True)
    ]
    [coverage] = sql.query(db, "study/coverage", study_id=study_id).pl().to_dicts()
    template = templates().get_template("study.html")
    return template.render(
        say=say,
        yard=yard,
        study=studies[0],
        families=families,
        load_verdicts=list(load_verdicts(say, means.to_dicts())),
        **_study_forecasts(db, study_id),
        **coverage,
    )


def _study_forecasts(db: DuckDBPyConnection, study_id: str) -> dict[str, object]:
    def own(table: str) -> pl.DataFrame:
        return select(db, f"from study.{table} where study_id = ? order by run_date", study_id)

    by_night = own("forecast_accuracy")
    return {
        "accuracy": [
            (row, by_night.filter(family=row["family"]).to_dicts())
            for row in study_accuracy(db, study_id)
        ],
        "forecast_nights": own("forecasts")["run_date"].unique().sort().to_list(),
        "no_trees": own("warnings").filter(kind="no_trees")["message"].to_list()[:1],
    }


def parts(say: Words, name: str = "parts") -> Any:
    """The macros of a template. Each returns markup in which users' text is escaped."""
    return templates().get_template(f"{name}.html").make_module({"say": say})


@cache
def templates() -> Environment:
    environment = Environment(
        loader=PackageLoader("yardload.tasks.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"percent": percent, "amount": amount, "count": "{:,}".format}
    environment.globals |= {
        "charts": charts,
        "accuracy_verdict": accuracy_verdict,
        "errors": errors,
        "proof_phrase": proof_phrase,
        "FIGURES": FIGURES,
        "headline": headline,
        "shortages": shortages,
    }
    return environment
