"""One family on one night, as the report and the desk show it."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.tables import select

Row = dict[str, Any]

MOST_DAYS = 140  # that a chart has room for
MOST_SHOP_DAYS = 8000  # so that the report of hundreds of shops can still be mailed
FIGURES = (
    "late_items",
    "days_late",
    "load_spread",
    "urgency_spread",
    "peak_load",
    "overload_share",
)


@dataclass(frozen=True)
class FamilyView:
    family: str
    shops: list[Row]  # of publish/shop_summary
    loads: dict[str, list[Row]]  # of report/loads, by shop
    mix: dict[str, dict[str, float]]  # open work, by shop and urgency
    cards: list[Row]  # of scorecards, the plan as it stands first
    solve: Row | None
    drafts: int  # still to be issued, of every night and family
    amendments: int

    @property
    def unit(self) -> str:
        return str(self.shops[0]["work_unit"])

    @property
    def fullest_day(self) -> Row | None:
        """Of those that the heat map shows."""
        worked = (day for days in self.loads.values() for day in days if day["load_ratio"])
        return max(worked, key=lambda day: day["load_ratio"], default=None)

    def total(self, column: str) -> Any:
        return sum(shop[column] for shop in self.shops)


def families_of(db: DuckDBPyConnection, night: date) -> list[str]:
    query = "select distinct family from partner_capacities where run_date = ?"
    return sorted(select(db, query, night)["family"], key=lambda name: (name == PAINT, name))


def family_view(db: DuckDBPyConnection, night: date, family: str) -> FamilyView:
    def rows(table: str) -> list[Row]:
        query = f"from {table} where run_date = ? and family = ? order by all"
        return select(db, query, night, family).to_dicts()

    shops = sql.query(db, "publish/shop_summary", night=night).pl().filter(family=family)
    most_days = min(MOST_DAYS, MOST_SHOP_DAYS // shops.height)
    days = sql.query(db, "report/loads", night=night, family=family, most_days=most_days).pl()
    loads: dict[str, list[Row]] = {shop: [] for shop in shops["partner_id"]}
    for day in days.iter_rows(named=True):
        loads[day["partner_id"]].append(day)
    mix: dict[str, dict[str, float]] = {shop: {} for shop in loads}
    for row in rows("urgency_mix"):
        mix[row["partner_id"]][row["urgency"]] = row["open_work"]
    solve = next(iter(rows("solves")), None)
    cards = _cards(rows("scorecards"))
    return FamilyView(family, shops.to_dicts(), loads, mix, cards, solve, *waiting_to_issue(db))


def waiting_to_issue(db: DuckDBPyConnection) -> tuple[int, int]:
    """The numbers of drafts and of amendments, of every night and family."""
    [(drafts, amendments)] = db.execute(
        "select count(*) filter (change = 'new'), count(*) filter (change != 'new')"
        " from order_changes where issued_at is null"
    ).fetchall()
    return drafts, amendments


def _cards(scorecards: list[Row]) -> list[Row]:
    """The engine's plan is worth a column of its own only once a person has changed it."""
    cards = {card["plan"]: card for card in scorecards}
    if "final" in cards and "engine" in cards:
        gaps = (abs((cards["final"][name] or 0) - (cards["engine"][name] or 0)) for name in FIGURES)
        if max(gaps) < 1e-12:
            del cards["engine"]
    return [cards[plan] for plan in ("final", "engine", "slot_filling") if plan in cards]
