"""One change by a person: under the yard's lock, in one transaction, logged, then published."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.allocation.scoring import score
from yardload.tasks.errors import NoPlanError, UsageError
from yardload.tasks.forecast.step import forecasting
from yardload.tasks.night.steps import FOLLOWING, restate
from yardload.tasks.night.upgrade import open_order_book
from yardload.tasks.placing.load import KEY, NightPlan, families, load_plan, settings_of
from yardload.tasks.placing.store import store_plan, store_scorecards
from yardload.tasks.publish.results import commit_and_publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import latest_night, now
from yardload.tasks.warehouse.tables import append, as_table
from yardload.tasks.yard import Yard

ALLOCATION = ("partner_id", "decided_by", "is_pinned", "issued_at", "change_id")


@dataclass(frozen=True)
class Change:
    """What a call changed. `change_id` is None if there was nothing to change."""

    change_id: int | None
    items: int
    nights: tuple[date, ...]  # whose published plan is now different
    folders: tuple[date, ...] = ()  # the nights whose files in out/ it outdates


@dataclass
class Edit:
    night: Night  # the latest; a change to an item of any night is made as of this one
    who: str
    change_id: int
    changes_rules: bool = False  # of who can make what, and when
    moves_makers: bool = False
    items: pl.DataFrame = field(default_factory=pl.DataFrame)
    nights: set[date] = field(default_factory=set)
    folders: set[date] = field(default_factory=set)

    @property
    def db(self) -> DuckDBPyConnection:
        return self.night.db

    @property
    def latest(self) -> date:
        return self.night.date

    @property
    def change(self) -> Change:
        if not self.nights:
            return Change(None, 0, ())
        items = self.items.n_unique() if self.items.height else 0
        folders = tuple(sorted({*self.folders, self.latest}))
        return Change(self.change_id, items, tuple(sorted(self.nights)), folders)

    def plan(self, family: str) -> NightPlan | None:
        return load_plan(self.db, self.latest, family, settings_of(self.db, self.latest))

    def amend(self, action: str, rows: pl.DataFrame, reason: str, **new: object) -> None:
        """Give the jobs in `rows` the `new` values in their allocations, and log it."""
        values = {"change_id": self.change_id} | new
        rows = rows.with_columns(
            pl.col("partner_id").alias("from"),
            **{name: v if isinstance(v, pl.Expr) else pl.lit(v) for name, v in values.items()},
        )
        self.moves_makers |= "partner_id" in new and not rows["is_painting"].all()
        self.store(rows)
        self.log(action, rows, reason)

    def hand_over(self, action: str, rows: pl.DataFrame, reason: str) -> None:
        """Make the jobs drafts at the shops that the engine has found for them, in `to`."""
        moved = {"partner_id": pl.col("to"), "decided_by": "optimizer", "is_pinned": False}
        self.amend(action, rows, reason, **moved, issued_at=None)

    def store(self, rows: pl.DataFrame) -> None:
        """Make `rows` their jobs' allocations. One without a shop has none."""
        if rows.height:
            with as_table(self.db, "amended", rows.select("is_painting", *KEY, *ALLOCATION)):
                self.night.run("decisions/amend", change=self.change_id)
            self.nights |= set(rows["run_date"].drop_nulls().unique())

    def withdraw(self, rows: pl.DataFrame, because: str) -> None:
        """Keep the allocations of jobs that are about to lose their shop."""
        with as_table(self.db, "losing", rows.select("is_painting", *KEY)):
            self.db.execute(
                "insert into withdrawn_allocations by name"
                " select *, ? as withdrawn_on, ? as withdrawn_because"
                " from allocations semi join losing using (project_id, item_id, is_painting)",
                [self.latest, because],
            )

    def log(self, action: str, rows: pl.DataFrame, reason: str) -> None:
        """Enter jobs in `decisions`. A row may bring its own `reason` and `from`."""
        own_reason = pl.col("reason") if "reason" in rows.columns else pl.lit(None, pl.String)
        entries = rows.select(
            "family",
            *KEY,
            pl.col("from" if "from" in rows.columns else "partner_id").alias("from"),
            to="partner_id",
            reason=own_reason.fill_null(pl.lit(reason.strip())),
        )
        self._enter(action, entries.sort(*KEY, "family"))
        self.items = pl.concat([self.items, rows.select(KEY)], how="diagonal")

    def log_for_shop(
        self, action: str, family: str | None, shop: str, text: str, reason: str
    ) -> None:
        entry = {"family": family, "from": shop, "to": text, "reason": reason}
        self._enter(action, pl.DataFrame([entry], dict.fromkeys(entry, pl.String)))
        self.changes_rules = True

    def restate(self) -> None:
        """Bring the order book and the booked loads in line with the change so far."""
        self.night.run("decisions/touched", change=self.change_id)
        restate(self.night, rules=self.changes_rules)
        self.changes_rules = False

    def _enter(self, action: str, entries: pl.DataFrame) -> None:
        if entries.height:
            common = {"change_id": self.change_id, "run_date": self.latest, "who": self.who}
            append(self.db, "decisions", entries, **common, when=now(), action=action)
            self.nights.add(self.latest)


@contextmanager
def editing(yard: Yard, who: str) -> Iterator[Edit]:
    if not yard.warehouse.exists():
        raise NoPlanError(yard.root)
    with open_warehouse(yard, f"a change by {who}") as db:
        latest = latest_night(db)
        if latest is None:
            raise NoPlanError(yard.root)
        open_order_book(db, yard)
        db.begin()
        [(change_id,)] = db.execute(
            "select coalesce(max(change_id), 0) + 1 from decisions"
        ).fetchall()
        edit = Edit(Night(db, latest, yard.settings), who, change_id)
        yield edit
        if edit.nights:
            _follow(edit)
            commit_and_publish(db, yard, edit.change.folders)


def needs_reason(reason: str) -> str:
    if not reason.strip():
        raise UsageError("Give a reason; it is kept with the change.")
    return reason.strip()


def _follow(edit: Edit) -> None:
    """Work out again all that the change has outdated."""
    edit.restate()
    # Forecasting and scoring are arithmetic, and the rest mostly SQL.
    scoring = []
    with ThreadPoolExecutor(1) as meanwhile, forecasting(edit.night):
        for family in families(edit.db, edit.latest):
            if plan := edit.plan(family):
                scoring.append((plan, meanwhile.submit(score, plan.problem, plan.shop)))
                store_plan(edit.db, plan, plan.shop)
            else:
                edit.night.run("placing/spread", family=family)
        for step in FOLLOWING:
            step(edit.night)
    for plan, card in scoring:
        store_scorecards(edit.db, plan, final=card.result())
