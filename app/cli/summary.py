"""What a planner reads when a night is done: one screen, or all the details if asked."""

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
from yardload.tasks.report.views import waiting_to_issue
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard

EXAMPLES = 3  # of each kind of alarm; the desk and the tables hold the rest
# What one screen has room for: the alarms, and those of them that are given an example.
MOST_ALARMS, MOST_EXPLAINED = 5, 2
SHOP_HEADINGS = ("shop", "capacity", "items", "work", "before", "after", "peak", "urgent", "slots")


def print_summary(yard: Yard, night: date, *, details: bool = False) -> None:
    say, has_painters = words_in(yard.settings.report.language), yard.settings.painting.enabled
    with open_results(yard) as db:
        shops = sql.query(db, "publish/shop_summary", night=night).pl()
        console.print(f"\n{say('summary.night', night=night)}", style="bold")
        for own in shops.partition_by("family", maintain_order=True):
            if details:
                console.print(f"\n{_placed(own, say)}", style="bold")
                _print_family(db, night, own, say, has_painters=has_painters)
            else:
                console.print(_placed(own, say))
        if told := headline(say, outlook_of(db, night)):
            console.print(f"\n{say('title.deliveries')}", style="bold")
            console.print(told)
        _print_attention(db, night, say, details=details)
        drafts, amendments = waiting_to_issue(db)
    console.print()
    if drafts or amendments:
        console.print(say("summary.to_issue", drafts=drafts, amendments=amendments))
    console.print(say("summary.tables", path=yard.results))
    if yard.out(night).exists():
        console.print(say("summary.files", path=yard.out(night)))


def _placed(shops: pl.DataFrame, say: Words) -> str:
    family, unit = shops["family", "work_unit"].row(0)
    # English has the family as the commands take it.
    name = family if say.language == "en" else say.term("family", family)
    totals = shops.select("items", "work").sum().row(0, named=True)
    phrase = "summary.placed" if totals["items"] else "summary.nothing"
    return say(phrase, family=name, unit=unit, **totals)


def _print_family(
    db: DuckDBPyConnection, night: date, shops: pl.DataFrame, say: Words, *, has_painters: bool
) -> None:
    first = shops.row(0, named=True)
    family, unit = first["family"], first["work_unit"]
    where = "where run_date = ? and family = ?"
    solves = select(db, f"select * from solves {where}", night, family).to_dicts()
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


def _print_attention(db: DuckDBPyConnection, night: date, say: Words, *, details: bool) -> None:
    found = concerns(db, say, night, EXAMPLES)
    shown = found if details else found[:MOST_ALARMS]
    console.print(f"\n{say('title.attention' if found else 'text.all_well')}", style="bold")
    for place, concern in enumerate(shown):
        console.print(f"{'!' if concern.is_pressing else '-'} {concern.headline}")
        if details:
            lines = concern.lines + [say("text.more", rest=concern.more)] * bool(concern.more)
        else:
            lines = concern.lines[:1] if place < MOST_EXPLAINED else []
        for line in lines:
            console.print(f"    {line}")
    if rest := len(found) - len(shown):
        console.print(say("summary.more_alarms", rest=rest))
