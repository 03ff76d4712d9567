"""The latest night as published, which previews and explanations start from."""

from dataclasses import dataclass, field
from functools import cached_property

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.forecast.load import load_outlook
from yardload.tasks.moves.routing import Routing
from yardload.tasks.night.upgrade import latest
from yardload.tasks.placing.load import KEY, NightPlan, load_plan
from yardload.tasks.warehouse.night import Night
from yardload.tasks.yard import Yard


@dataclass
class _Loaded:
    routing: Routing
    plans: dict[str, NightPlan | None] = field(default_factory=dict)


_last_loaded: dict[object, _Loaded] = {}  # of one edition, since loading takes most of a preview


class Published:
    """For an open connection to results.duckdb."""

    def __init__(self, db: DuckDBPyConnection, yard: Yard) -> None:
        self.bare_night = latest(db, yard)  # without its outlook, which takes time to load
        # Asked of the connection, since the file may have been replaced since it was opened.
        self._edition = yard.root.resolve(), *db.execute("select written_at()").fetchall()

    @property
    def routing(self) -> Routing:
        return self._loaded.routing

    @property
    def night(self) -> Night:
        """With its outlook."""
        self.bare_night.outlook = self.routing.outlook
        return self.bare_night

    def plan_around(self, family: str, jobs: pl.DataFrame) -> NightPlan | None:
        """The night's plan, together with those of the jobs that are not part of it."""
        plans = self._loaded.plans
        if family not in plans:
            plans[family] = load_plan(self.night, family)
        plan = plans[family]
        others = jobs.join(plan.items, on=KEY, how="anti") if plan else jobs
        return load_plan(self.night, family, others) if others.height else plan

    @cached_property
    def _loaded(self) -> _Loaded:
        if not (loaded := _last_loaded.get(self._edition)):
            self.bare_night.outlook = load_outlook(self.bare_night)
            loaded = _Loaded(Routing.load(self.bare_night))
            _last_loaded.clear()
            _last_loaded[self._edition] = loaded
        return loaded
