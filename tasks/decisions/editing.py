"""One change by a person: under the yard's lock, in one transaction, logged, then published."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message, wording_of
from yardload.tasks.errors import NoPlanError, UsageError
from yardload.tasks.forecast.load import load_outlook
from yardload.tasks.night.pipeline import PROPOSE_MOVES, downstream, run_steps
from yardload.tasks.night.upgrade import bring_up_to_date, latest
from yardload.tasks.outlook.yard import JOB
from yardload.tasks.placing.load import KEY
from yardload.tasks.publish.results import commit_and_publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import now
from yardload.tasks.warehouse.tables import append, as_table
from yardload.tasks.yard import Yard

# A change to these may force moves, so the proposed moves are worked out with it.
RULES = {"planner_closures", "planner_policies", "refusals"}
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
    proposes_moves: bool = False  # or else they are marked as out of date
    written: set[str] = field(default_factory=set)  # the tables whose figures have yet to follow
    moved: list[pl.DataFrame] = field(default_factory=list)  # those jobs since then, with `to`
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

    @classmethod
    def begin(cls, db: DuckDBPyConnection, yard: Yard, who: str) -> "Edit":
        bring_up_to_date(db, yard)
        query = "select coalesce(max(change_id), 0) + 1 from decisions"
        [(change_id,)] = db.execute(query).fetchall()
        return cls(latest(db, yard), who, change_id)

    def wrote(self, *tables: str) -> None:
        self.written.update(tables)
        self.proposes_moves |= not RULES.isdisjoint(tables)

    def run(self, name: str, **parameters: object) -> None:
        """Run a SQL file that stores facts."""
        self.night.run(name, change=self.change_id, **parameters)
        self.written.update(sql.declared(name, "writes"))

    def record(self, table: str, rows: pl.DataFrame, **constants: object) -> None:
        append(self.db, table, rows, change_id=self.change_id, **constants)
        self.wrote(table)

    def follow(self, *, is_last: bool = False) -> None:
        """Run the steps downstream of what has been written so far."""
        steps = downstream(self.night, self.written)
        proposes = is_last and self.proposes_moves
        run_steps(self.night, (step for step in steps if proposes or step is not PROPOSE_MOVES))
        self.written, self.moved = set(), []

    def with_outlook(self) -> Night:
        """The night as of the last `follow`."""
        if not hasattr(self.night, "outlook"):
            self.night.outlook = load_outlook(self.night)
        return self.night

    def amend(self, action: str, rows: pl.DataFrame, reason: str, **new: object) -> None:
        """Give the jobs in `rows` the `new` values in their allocations, and log it."""
        values = {"change_id": self.change_id} | new
        rows = rows.with_columns(
            pl.col("partner_id").alias("from"),
            **{name: v if isinstance(v, pl.Expr) else pl.lit(v) for name, v in values.items()},
        )
        if "partner_id" in new:
            self.moved.append(rows.select(*JOB, "is_painting", to="partner_id").drop_nulls("to"))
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
                self.run("decisions/amend")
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
        """Enter jobs in `decisions`. A row may bring its own `reason`, `wording` and `from`."""
        absent = {
            name: pl.lit(None, pl.String) for name in ("reason", "wording") if name not in rows
        }
        has_own = pl.col("reason").is_not_null()
        entries = rows.with_columns(**absent).select(
            "family",
            *KEY,
            pl.col("from" if "from" in rows.columns else "partner_id").alias("from"),
            to="partner_id",
            reason=pl.col("reason").fill_null(pl.lit(reason.strip())),
            wording=pl.when(has_own)
            .then("wording")
            .otherwise(pl.lit(wording_of(reason), pl.String)),
        )
        self._enter(action, entries.sort(*KEY, "family"))
        self.items = pl.concat([self.items, rows.select(KEY)], how="diagonal")

    def log_for_shop(
        self, action: str, family: str | None, shop: str, text: str, reason: str
    ) -> None:
        entry = {
            "family": family,
            "from": shop,
            "to": text,
            "reason": reason,
            "wording": wording_of(reason),
        }
        self._enter(action, pl.DataFrame([entry], dict.fromkeys(entry, pl.String)))

    def _enter(self, action: str, entries: pl.DataFrame) -> None:
        if entries.height:
            common = {"change_id": self.change_id, "run_date": self.latest, "who": self.who}
            append(self.db, "decisions", entries, **common, when=now(), action=action)
            self.nights.add(self.latest)
            self.wrote("decisions")


@contextmanager
def editing(yard: Yard, who: str) -> Iterator[Edit]:
    if not yard.warehouse.exists():
        raise NoPlanError(yard.root)
    with open_warehouse(yard, f"a change by {who}") as db:
        edit = Edit.begin(db, yard, who)
        db.begin()
        yield edit
        if edit.nights:
            edit.follow(is_last=True)
            commit_and_publish(db, yard, edit.change.folders)


def needs_reason(reason: str) -> str:
    if not reason.strip():
        raise UsageError(Message("Give a reason; it is kept with the change."))
    return reason if isinstance(reason, Message) else reason.strip()
