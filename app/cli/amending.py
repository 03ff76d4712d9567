"""The planner's changes, from the command line. Each is one call of the Python API."""

from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from yardload.app.cli.options import DateOption, FamilyOption, ProjectOption
from yardload.app.cli.terminal import YardArgument, console, parse_date
from yardload.tasks.common.phrases import counted
from yardload.tasks.errors import UsageError

if TYPE_CHECKING:
    from yardload.api import Change, ItemRef, Planner

ItemsArgument = Annotated[list[str], typer.Argument(metavar="ITEM...", help="Item ids.")]
ReasonOption = Annotated[str, typer.Option(help="Why; it is kept in the table decisions.")]
WhoOption = Annotated[str | None, typer.Option(help="Your name. Default: the system's user.")]
RatioOption = Annotated[float | None, typer.Option(help="As in the input policies; 0.8 is 80%.")]


def reassign(
    yard: YardArgument,
    items: Annotated[list[str] | None, typer.Argument(metavar="[ITEM...]")] = None,
    to: Annotated[
        str | None, typer.Option(metavar="SHOP", help="The shop to move them to.")
    ] = None,
    plan: Annotated[
        Path | None, typer.Option(help="Instead, take the moves from an edited plan workbook.")
    ] = None,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Move items to another shop, and pin them there.

    For example: `yardload reassign YARD SP-001 SP-002 --to C --reason "has the jig"`,
    or `yardload reassign YARD --plan plan.xlsx`.
    """
    if plan and not (items or to):
        change = _planner(yard, who).import_plan(plan, reason)
    elif items and to and not plan:
        change = _planner(yard, who).reassign(_refs(items, project), to, reason)
    else:
        raise UsageError("Give items and --to SHOP, or else --plan FILE.")
    _report(change, "Moved")


def pin(
    yard: YardArgument,
    items: ItemsArgument,
    release: Annotated[bool, typer.Option("--release", help="Unpin them instead.")] = False,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Keep items where they are when the plan is re-optimised."""
    planner = _planner(yard, who)
    action, done = (planner.unpin, "Unpinned") if release else (planner.pin, "Pinned")
    _report(action(_refs(items, project), reason), done)


def reoptimize(
    yard: YardArgument,
    family: FamilyOption = None,
    reason: ReasonOption = "",
    who: WhoOption = None,
) -> None:
    """Improve the latest night around its pinned and issued items, moving as few as it can."""
    _report(_planner(yard, who).reoptimize(family, reason), "Moved")


def policy(
    yard: YardArgument,
    shop: Annotated[str, typer.Argument(metavar="SHOP")],
    load_factor: RatioOption = None,
    max_load: RatioOption = None,
    min_share: RatioOption = None,
    max_share: RatioOption = None,
    blocked: Annotated[bool, typer.Option("--blocked", help="Give it no new work.")] = False,
    until: Annotated[
        date | None, typer.Option(parser=parse_date, metavar="YYYY-MM-DD", help="Its last night.")
    ] = None,
    clear: Annotated[bool, typer.Option("--clear", help="Return to the inbox's policy.")] = False,
    family: FamilyOption = None,
    reason: ReasonOption = "",
    who: WhoOption = None,
) -> None:
    """Replace a shop's policy from now on. It moves nothing until you `reoptimize`."""
    from yardload.api import Policy

    new = Policy(load_factor, max_load, min_share, max_share, blocked, until)
    if clear == (new != Policy()):
        raise UsageError("Give either the rules of the policy, such as --max-load 0.9, or --clear.")
    change = _planner(yard, who).set_policy(shop, None if clear else new, reason, family=family)
    console.print(f"Saved as change {change.change_id}. Tonight's items stay until you reoptimize.")


def issue(
    yard: YardArgument,
    items: Annotated[
        list[str] | None, typer.Argument(metavar="[ITEM...]", help="Default: the whole night.")
    ] = None,
    day: DateOption = None,
    shop: Annotated[str | None, typer.Option(help="Only this shop's orders.")] = None,
    family: FamilyOption = None,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Issue the orders of the latest night, which locks them. The workbooks are in out/DATE."""
    if items and (day or shop or family):
        raise UsageError("Name items, or else narrow a night with --date, --shop and --family.")
    refs = _refs(items, project) if items else None
    change = _planner(yard, who).issue(day, family=family, shop=shop, items=refs, reason=reason)
    _report(change, "Issued")
    for night in change.nights[:1]:
        console.print(f"The order workbooks to send are in {yard / 'out' / str(night)}.")


def recall(
    yard: YardArgument,
    items: ItemsArgument,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Unlock issued orders, so that they can be moved. Telling the shop is up to you."""
    _report(_planner(yard, who).recall(_refs(items, project), reason), "Recalled")


def undo(
    yard: YardArgument,
    change: Annotated[
        int | None, typer.Argument(metavar="[CHANGE]", help="A change_id. Default: your latest.")
    ] = None,
    who: WhoOption = None,
) -> None:
    """Take back a move, pin, re-optimisation or policy."""
    console.print(f"Undone, as change {_planner(yard, who).undo(change).change_id}.")


def _planner(yard: Path, who: str | None) -> "Planner":
    from yardload.api import Planner

    return Planner(yard, who)


def _refs(items: list[str], project: str | None) -> list["ItemRef"]:
    from yardload.api import ItemRef

    return [ItemRef(item, project) for item in items]


def _report(change: "Change", done: str) -> None:
    if change.change_id is None:
        console.print("There was nothing to change.")
    else:
        console.print(f"{done} {counted(change.items, 'item')}, as change {change.change_id}.")
