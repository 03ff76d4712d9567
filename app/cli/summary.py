"""What a planner reads when a night is done."""

from datetime import date
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.app.cli.tables import percent, print_scorecards, print_table
from yardload.app.cli.terminal import console
from yardload.tasks.common.phrases import counted
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.attention import concerns
from yardload.tasks.report.bound import bound_sentence
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard

EXAMPLES = 3  # of each kind; the desk and the tables hold the rest


def print_summary(yard: Yard, night: date) -> None:
    with open_results(yard) as db:
        shops = sql.query(db, "publish/shop_summary", night=night).pl()
        console.print(f"\nNight of {night}", style="bold")
        for family_shops in shops.partition_by("family", maintain_order=True):
            _print_family(db, night, family_shops)
        _print_attention(db, night, Words(yard.settings.report.language))
    console.print(f"\nTables: {yard.results} (ask with `yardload query`)")
    if yard.out(night).exists():
        console.print(f"Report, plan and orders: {yard.out(night)}")


def _print_family(db: DuckDBPyConnection, night: date, shops: pl.DataFrame) -> None:
    first = shops.row(0, named=True)
    family, unit = first["family"], first["work_unit"]
    where = "where run_date = ? and family = ?"
    solves = select(db, f"select * from solves {where}", night, family).to_dicts()
    items, work = counted(int(shops["items"].sum()), "item"), shops["work"].sum()
    placed = f"{items} placed, {work:,.1f} {unit}" if solves else "nothing to place"
    console.print(f"\n{family}: {placed}", style="bold")
    for solve in solves:
        cards = select(db, f"select * from scorecards {where} order by plan", night, family)
        # The final plan is worth a line only where the planner has made it differ.
        is_repeat = (pl.col("plan") == "final") & ~pl.col("level").is_first_distinct()
        print_scorecards(cards.filter(~is_repeat).iter_rows(named=True))
        console.print(f"Solved in {solve['solve_seconds']:.1f} s. {bound_sentence(solve)}\n")
    console.print(f"Load before and after, from {first['from_day']} to {first['to_day']}:")
    print_table(
        ("shop", f"{unit}/day", "items", unit, "before", "after", "peak", "urgent", "slots"),
        map(_shop_row, shops.iter_rows(named=True)),
    )


def _shop_row(shop: dict[str, Any]) -> tuple[str, ...]:
    flags = {
        f"+{shop['virtual_share']:.0%} virtual": shop["virtual_share"] >= 0.005,
        f"{shop['overload_items']} overload": shop["overload_items"],
    }
    return (
        shop["partner_id"],
        f"{shop['capacity']:,.1f}",
        f"{shop['items']:,}",
        f"{shop['work']:,.1f}",
        *(percent(shop[name]) for name in ("load_before", "load_after", "peak_load")),
        percent(shop["urgent_share"]),
        ", ".join(flag for flag, applies in flags.items() if applies),
    )


def _print_attention(db: DuckDBPyConnection, night: date, say: Words) -> None:
    found = concerns(db, say, night, EXAMPLES)
    console.print(f"\n{say('title.attention' if found else 'text.all_well')}", style="bold")
    for concern in found:
        console.print(f"{'!' if concern.is_pressing else '-'} {concern.headline}")
        for line in concern.lines + [say("text.more", rest=concern.more)] * bool(concern.more):
            console.print(f"    {line}")
