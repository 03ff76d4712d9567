"""What the commands share: the consoles and the common arguments."""

import io
import sys
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console

from yardload.tasks.common.sharing import share_like
from yardload.tasks.errors import UsageError
from yardload.tasks.settings.report import Language
from yardload.tasks.warehouse.unfinished import has_unfinished_work
from yardload.tasks.yard import Yard

# Markup is off so that a shop called [red] is printed as it is spelt.
console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
errors = Console(markup=False, highlight=False, emoji=False, soft_wrap=True, stderr=True)


def parse_date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text} is not a date; write it as 2026-03-02") from None


def print_data(text: str) -> None:
    """Print CSV or JSON as UTF-8. A pipe's own code page would lose what it cannot spell."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    print(text, end="" if text.endswith("\n") else "\n")


def _prepared(yard: Path) -> Path:
    """Before any command: share what it writes, and finish what a killed process left."""
    share_like(yard.expanduser())
    if has_unfinished_work(yard.expanduser()):
        from yardload.tasks.publish.finishing import open_finished  # late: it loads the libraries

        with suppress(UsageError):  # the command reports broken settings, or replaces them
            open_finished(yard)
    return yard


def language_of(arguments: Sequence[str]) -> Language:
    """That of the yard which a command line names."""
    for argument in arguments:
        with suppress(UsageError, OSError, RuntimeError):
            return Yard.open(argument).settings.report.language
    return "en"


YardArgument = Annotated[
    Path, typer.Argument(metavar="YARD", help="The yard's folder.", callback=_prepared)
]
