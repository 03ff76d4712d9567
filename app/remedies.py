"""A remedy in sentences, for the desk and the command line."""

from collections.abc import Iterator

import polars as pl

from yardload.api import Remedy
from yardload.tasks.report.packages import EVEN_CHANCE
from yardload.tasks.report.words import Words
from yardload.tasks.vocabulary.kinds import PAINT

MOST_NAMED = 6  # items in a sentence


def verdict(say: Words, remedy: Remedy) -> str:
    outcome = "can" if remedy.is_enough else "cannot"
    return say(
        f"takes.{outcome}{'_as_it_is' if remedy.is_empty else ''}",
        package=remedy.package_id,
        by=remedy.by,
        before=remedy.expected_before,
        after=remedy.expected_after,
    )


def obstacles(say: Words, remedy: Remedy) -> Iterator[str]:
    for (because,), rows in remedy.obstacles.group_by("because", maintain_order=True):
        yield say(f"obstacle.{because}", items=_named(say, rows), day=rows["expected_date"][0])
    # A remedy leaves the due dates alone, and shops that work to them ship little sooner.
    if remedy.by < remedy.need_date and "lead_time" in remedy.obstacles["because"]:
        yield say("takes.need_sooner", need_date=remedy.need_date, by=remedy.by)


def chance(say: Words, remedy: Remedy) -> str:
    phrase = "takes.chance_as_it_is" if remedy.is_empty else "takes.chance"
    said = say(phrase, by=remedy.by, chance=remedy.chance_after)
    is_doubtful = remedy.is_enough and remedy.chance_after < EVEN_CHANCE
    return f"{said} {say('takes.for_a_margin')}" if is_doubtful else said


def measures(say: Words, remedy: Remedy) -> Iterator[str]:
    routes = remedy.moves.group_by("from", "to", pl.col("family") == PAINT, maintain_order=True)
    for (old, new, is_painting), rows in routes:
        phrase = "takes.paint" if is_painting else "takes.move"
        yield say(phrase, items=_named(say, rows), old=old, new=new)
    for (shop,), rows in remedy.expedited.sort("partner_id", "item_id").group_by(
        "partner_id", maintain_order=True
    ):
        yield say("takes.expedite", items=_named(say, rows), shop=shop)
    for shop, first, last, days in remedy.extra_days.iter_rows():
        phrase = "takes.overtime_once" if first == last else "takes.overtime"
        yield say(phrase, shop=shop, first=first, last=last, days=days)


def others(say: Words, remedy: Remedy) -> str:
    """What the rest of the yard would lose."""
    lost, change = remedy.losses.filter(pl.col("days_lost") > 0), remedy.days_late_change
    phrase = "takes.losses" if lost.height else "takes.no_losses"
    packages = say(phrase, packages=lost.height, days=lost["days_lost"].sum())
    items = say("takes.items_lose" if change > 0 else "takes.items_gain", days=abs(change))
    return f"{packages} {items}" if change else packages


def _named(say: Words, rows: pl.DataFrame) -> str:
    return say.some(rows["item_id"].to_list(), MOST_NAMED)
