"""One change by a person: under the yard's lock, in one transaction, logged, then published."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.errors import NoPlanError, UsageError
from yardload.tasks.placing.load import KEY, NightPlan, load_plan, settings_of
from yardload.tasks.placing.store import store_plan
from yardload.tasks.publish.results import commit_and_publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.warehouse.runs import latest_night, now
from yardload.tasks.warehouse.tables import as_table
from yardload.tasks.yard import Yard


@dataclass(frozen=True)
class Change:
    """What a call changed. `change_id` is None if there was nothing to change."""

    change_id: int | None
    items: int
    nights: tuple[date, ...]  # whose published plan is now different


@dataclass
class Edit:
    db: DuckDBPyConnection
    who: str
    latest: date
    change_id: int
    items: int = 0
    touched: set[tuple[date, str]] = field(default_factory=set)  # nights and families

    @property
    def change(self) -> Change:
        nights = tuple(sorted({night for night, _ in self.touched}))
        return Change(self.change_id if nights else None, self.items, nights)

    def plan(self, night: date, family: str) -> NightPlan | None:
        return load_plan(self.db, night, family, settings_of(self.db, night))

    def amend(self, action: str, rows: pl.DataFrame, reason: str, **new: object) -> None:
        """Store `rows` of `allocations` with `new` values. A row may bring its own `reason`."""
        own_reason = pl.col("reason") if "reason" in rows.columns else pl.lit(None, pl.String)
        values = {"change_id": self.change_id} | new
        rows = rows.with_columns(
            **{name: v if isinstance(v, pl.Expr) else pl.lit(v) for name, v in values.items()},
            reason=own_reason.fill_null(pl.lit(reason.strip())),
        )
        state = ("partner_id", "decided_by", "is_pinned", "issued_at", "change_id", "reason")
        with as_table(self.db, "amended", rows.select(*KEY, *state)):
            logged = {"change": self.change_id, "person": self.who, "now": now(), "kind": action}
            sql.run(self.db, "decisions/amend", **logged)
        self.items += rows.height
        self.touched |= set(rows.select("run_date", "family").unique().iter_rows())

    def log_for_shop(self, action: str, family: str, shop: str, text: str, reason: str) -> None:
        self.db.execute(
            'insert into decisions (change_id, run_date, family, who, "when", action, "from", "to",'
            " reason) values (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [self.change_id, self.latest, family, self.who, now(), action, shop, text, reason],
        )
        self.touched.add((self.latest, family))


@contextmanager
def editing(yard: Yard, who: str) -> Iterator[Edit]:
    if not yard.warehouse.exists():
        raise NoPlanError(yard.root)
    with open_warehouse(yard, f"a change by {who}") as db:
        latest = latest_night(db)
        if latest is None:
            raise NoPlanError(yard.root)
        sql.run(db, "night/macros")
        db.begin()
        [(change_id,)] = db.execute(
            "select coalesce(max(change_id), 0) + 1 from decisions"
        ).fetchall()
        edit = Edit(db, who, latest, change_id)
        yield edit
        if edit.touched:
            _refresh(edit)
            commit_and_publish(db, yard)


def needs_reason(reason: str) -> str:
    if not reason.strip():
        raise UsageError("Give a reason; it is kept with the change.")
    return reason.strip()


def _refresh(edit: Edit) -> None:
    """Recompute the loads and figures that the change has outdated."""
    earlier = {family for night, family in edit.touched if night < edit.latest}
    if earlier:  # their items are the latest night's booked work
        edit.db.execute(
            "create temp table shop_days as"
            " select distinct partner_id, day, capacity_factor, capacity_factor > 0 as is_worked"
            " from partner_loads where run_date = ?",
            [edit.latest],
        )
        sql.run(edit.db, "shops/booked_days")
        sql.run(edit.db, "placing/book", night=edit.latest)
        edit.touched |= {(edit.latest, family) for family in earlier}
    for night, family in sorted(edit.touched):
        if plan := edit.plan(night, family):
            store_plan(edit.db, plan, plan.shop)
        else:
            sql.run(edit.db, "placing/spread", night=night, family=family)
