"""What a what-if leads with: the harm to all open work, and what moves would win back."""

import polars as pl

from yardload.tasks.orders.packages import package_name
from yardload.tasks.report.moves import count_items
from yardload.tasks.report.words import Words

PLANS = ("now", "unanswered", "answered")
MOST_PACKAGES = 10


def verdict(say: Words, outlook: pl.DataFrame, moves: pl.DataFrame) -> list[str]:
    now, unanswered, answered = (outlook.filter(plan=plan)["days_late"].item() for plan in PLANS)
    harm, won = unanswered - now, unanswered - answered
    effect = "harm" if harm > 0 else "gain" if harm else "same"
    sentences = [say(f"scenario.{effect}", days=abs(harm))]
    if moved := count_items(moves.drop_nulls("to")):
        answer = "wins" if won > 0 else "costs" if won else "moves"
        sentences.append(say(f"scenario.{answer}", items=moved, days=abs(won)))
        sentences.append(say("scenario.includes"))
    else:
        sentences.append(say("scenario.no_moves"))
    if stranded := count_items(moves.filter(pl.col("to").is_null())):
        sentences.append(say("scenario.stranded", items=stranded))
    return sentences


def outlook_table(say: Words, outlook: pl.DataFrame) -> list[list[str]]:
    """The headers, then a row a figure. Each has its change from the column before."""
    labels = {"late_items": "tile.late_items", "days_late": "column.days_late"}
    if outlook["open_packages"].sum():
        labels["late_packages"] = "tile.late_packages"
        labels["package_days_late"] = "scenario.package_days"
    if outlook["presumed_items"].sum():
        labels["presumed_items"] = "scenario.presumed"
    rows = [[say("scenario.all_work"), *(say(f"scenario.{plan}") for plan in PLANS)]]
    for name, label in labels.items():
        now, unanswered, answered = (outlook.filter(plan=plan)[name].item() for plan in PLANS)
        rows.append([say(label), f"{now:,}", _after(now, unanswered), _after(unanswered, answered)])
    return rows


def package_table(say: Words, packages: pl.DataFrame) -> list[list[str]]:
    """The headers, then the packages that change most, each figure with what it is now."""
    names = ("need_date", "expected_date", "days_late")
    rows = [[say(f"column.{name}") for name in ("package_id", *names)]]
    for row in packages.head(MOST_PACKAGES).iter_rows(named=True):
        figures = (_shift(row[f"{name}_now"], row[name]) for name in names)
        rows.append([package_name(row["project_id"], row["package_id"]), *figures])
    if (rest := packages.height - MOST_PACKAGES) > 0:
        rows.append([say("scenario.more_packages", rest=rest), *[""] * len(names)])
    return rows


def _shift(now: object, then: object) -> str:
    return str(then) if now in (None, then) else f"{now} → {then}"


def _after(before: int, after: int) -> str:
    return f"{after:,}" if after == before else f"{after:,} ({after - before:+,})"
