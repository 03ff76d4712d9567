"""What the commands that change the order book share. Each is one call of the Python API."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from yardload.app.cli.terminal import console
from yardload.tasks.common.phrases import counted

if TYPE_CHECKING:
    from yardload.api import Change, ItemRef, Planner

ItemsArgument = Annotated[list[str], typer.Argument(metavar="ITEM...", help="Item ids.")]
WHY = "Why; it is kept in the table decisions."
ReasonOption = Annotated[str, typer.Option(help=WHY)]
# The API refuses a blank one, so that the desk, programs and these commands say the same.
NeededReasonOption = Annotated[str, typer.Option(help=f"Required. {WHY}")]
JobOption = Annotated[
    str | None,
    typer.Option("--family", help="With paint, act on their painting, not their making."),
]
WhoOption = Annotated[str | None, typer.Option(help="Your name. Default: the system's user.")]


def planner_of(yard: Path, who: str | None = None) -> "Planner":
    from yardload.api import Planner

    return Planner(yard, who)


def refs(items: list[str], project: str | None, family: str | None = None) -> list["ItemRef"]:
    from yardload.api import ItemRef

    return [ItemRef(item, project, family=family) for item in items]


def report(change: "Change", done: str) -> None:
    if change.change_id is None:
        console.print("There was nothing to change.")
    else:
        console.print(f"{done} {counted(change.items, 'item')}, as change {change.change_id}.")
