"""Tables for the terminal."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rich import box
from rich.measure import Measurement
from rich.table import Table

from yardload.app.cli.terminal import console
from yardload.tasks.report.words import Words
from yardload.tasks.settings.report import Language

OUTCOMES = ("late_items", "days_late", "load_spread", "urgency_spread", "peak_load", "overload")


def words_in(language: Language) -> Words:
    return Words(language, "yardload.app.cli")


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, left: int = 1) -> None:
    """The first `left` columns are text, the others figures."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for position, header in enumerate(headers):
        table.add_column(header, justify="left" if position < left else "right", overflow="fold")
    for row in rows:
        table.add_row(*row)
    # A line that runs over is better than an id or a figure broken in two.
    table.width = Measurement.get(console, console.options.update_width(10_000), table).maximum
    console.print(table, crop=False)


def print_scorecards(
    scorecards: Iterable[Mapping[str, Any]], by: str = "plan", language: Language = "en"
) -> None:
    """What a plan means for the yard first, and the objectives' own values last."""
    say = words_in(language)
    print_table(
        (*(say(f"heading.{name}") for name in (by, *OUTCOMES)), "due", "level", "paper"),
        (
            (
                say.term("scorecard", card[by]),
                *(_count(card[name]) for name in ("late_items", "days_late")),
                f"{card['load_spread']:.3f}",
                f"{card['urgency_spread']:.3f}",
                percent(card["peak_load"]),
                f"{card['overload_share']:.1%}",
                *(
                    "-" if card[name] is None else f"{card[name]:.4g}"
                    for name in ("due", "level", "paper")
                ),
            )
            for card in scorecards
        ),
    )


def _count(value: float | None) -> str:
    """A count, or a mean of counts. Nights of an earlier release have none."""
    return "-" if value is None else f"{value:,.1f}".removesuffix(".0")


def percent(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.0%}"
