"""What a planner reads when a night is done."""

from datetime import date
from typing import Any

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.app.cli.tables import percent, print_scorecards, print_table, words_in
from yardload.app.cli.terminal import console
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.attention import concerns
from yardload.tasks.report.bound import proof_phrase
from yardload.tasks.report.deliveries import headline, outlook_of
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard

EXAMPLES = 3  # of each kind; the desk and the tables hold the rest
SHOP_HEADINGS = ("shop", "capacity", "items", "work", "before", "after", "peak", "urgent", "slots")


def print_summary(yard: Yard, night: date) -> None:
    say = words_in(yard.settings.report.language)
    with open_results(yard) as db:
        shops = sql.query(db, "publish/shop_summary", night=night).pl()
        console.print(f"\n{say('summary.night', night=night)}", style="bold")
        for family_shops in shops.partition_by("family", maintain_order=True):
            _print_family(db, night, family_shops, say, has_painters=yard.settings.painting.enabled)
        if told := headline(say, outlook_of(db, night)):
            console.print(f"\n{say('title.deliveries')}", style="bold")
            console.print(told)
        _print_attention(db, night, say)
    console.print(f"\n{say('summary.tables', path=yard.results)}")
    if yard.out(night).exists():
        console.print(say("summary.files", path=yard.out(night)))


def _print_family(
    db: DuckDBPyConnection, night: date, shops: pl.DataFrame, say: Words, *, has_painters: bool
) -> None:
    first = shops.row(0, named=True)
    family, unit = first["family"], first["work_unit"]
    where = "where run_date = ? and family = ?"
    solves = select(db, f"select * from solves {where}", night, family).to_dicts()
    # English has the family as the commands take it.
    name = family if say.language == "en" else say.term("family", family)
    totals = shops.select("items", "work").sum().row(0, named=True)
    placed = say(
        "summary.placed" if solves else "summary.nothing", family=name, unit=unit, **totals
    )
    console.print(f"\n{placed}", style="bold")
    for solve in solves:
        cards = select(db, f"select * from scorecards {where} order by plan", night, family)
        # The final plan is worth a line only where the planner has made it differ.
        is_repeat = (pl.col("plan") == "final") & ~pl.col("level").is_first_distinct()
        print_scorecards(cards.filter(~is_repeat).iter_rows(named=True), language=say.language)
        phrase, room = proof_phrase(solve)
        bound = say(f"summary.{phrase}", room=room, **solve)
        console.print(say("summary.solved", **solve), bound)
        if has_painters and _costs_more_than_its_card(solve, cards):
            console.print(say("summary.with_painting"))
        console.print()
    console.print(say("summary.loads", **first))
    print_table(
        [say(f"heading.{name}", unit=unit) for name in SHOP_HEADINGS],
        (_shop_row(shop, say) for shop in shops.iter_rows(named=True)),
    )


def _costs_more_than_its_card(solve: dict[str, Any], cards: pl.DataFrame) -> bool:
    """As where makers and painters were chosen together: a scorecard judges one family."""
    alone = cards.filter(plan="engine")["due"]
    is_more = (alone * 1.0001 + 1e-6 < solve["objective_value"]).any()
    return bool(solve["objective"] == "due" and is_more)


def _shop_row(shop: dict[str, Any], say: Words) -> tuple[str, ...]:
    flags = {
        say("summary.virtual", **shop): shop["virtual_share"] >= 0.005,
        say("summary.overload", **shop): shop["overload_items"],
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
