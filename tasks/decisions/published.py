"""A published plan, loaded once for as long as results.duckdb stays the same file."""

from datetime import date
from functools import lru_cache
from pathlib import Path

from yardload.tasks.placing.load import NightPlan, load_plan, settings_of
from yardload.tasks.publish.results import open_results
from yardload.tasks.yard import Yard


def published_plan(yard: Yard, night: date, family: str) -> NightPlan | None:
    status = yard.results.stat()
    return _load(yard.root.resolve(), (status.st_ino, status.st_mtime_ns), night, family)


@lru_cache(maxsize=4)
def _load(root: Path, edition: tuple[int, int], night: date, family: str) -> NightPlan | None:
    with open_results(Yard.open(root)) as db:
        return load_plan(db, night, family, settings_of(db, night))
