"""The latest plan as published, which previews and explanations start from."""

from datetime import date
from functools import lru_cache
from pathlib import Path

import polars as pl

from yardload.tasks.placing.load import KEY, NightPlan, load_plan, settings_of
from yardload.tasks.publish.results import open_results
from yardload.tasks.yard import Edition, Yard


def published_plan(yard: Yard, night: date, family: str) -> NightPlan | None:
    """It is loaded once for as long as results.duckdb stays the same file."""
    return _load(yard.root.resolve(), yard.edition(), night, family)


def plan_around(yard: Yard, night: date, family: str, jobs: pl.DataFrame) -> NightPlan | None:
    """The latest night's plan, together with those of the jobs that are not part of it."""
    plan = published_plan(yard, night, family)
    others = jobs.join(plan.items, on=KEY, how="anti") if plan else jobs
    if others.is_empty():
        return plan
    with open_results(yard) as db:
        return load_plan(db, night, family, settings_of(db, night), others)


@lru_cache(maxsize=4)
def _load(root: Path, edition: Edition | None, night: date, family: str) -> NightPlan | None:
    with open_results(Yard.open(root)) as db:
        return load_plan(db, night, family, settings_of(db, night))
