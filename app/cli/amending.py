"""The planner's changes to the plan, from the command line."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from yardload.app.cli.changing import (
    WHY,
    ItemsArgument,
    JobOption,
    NeededReasonOption,
    ReasonOption,
    WhoOption,
    planner_of,
    refs,
    report,
)
from yardload.app.cli.options import FamilyOption, ProjectOption
from yardload.app.cli.terminal import YardArgument, console, parse_date
from yardload.tasks.errors import UsageError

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
    recall: Annotated[
        bool, typer.Option("--recall", help="Move issued orders too; the shop gets a cancellation.")
    ] = False,
    reason: Annotated[str, typer.Option(help=f"Required, except with --plan. {WHY}")] = "",
    project: ProjectOption = None,
    family: JobOption = None,
    who: WhoOption = None,
) -> None:
    """Move unstarted items of any night to another shop, and pin them there.

    For example: `yardload reassign YARD SP-001 SP-002 --to C --reason "has the jig"`,
    or `yardload reassign YARD --plan plan.xlsx`.
    """
    if plan and not (items or to):
        change = planner_of(yard, who).import_plan(plan, reason, recall=recall)
    elif items and to and not plan:
        change = planner_of(yard, who).reassign(
            refs(items, project, family), to, reason, recall=recall
        )
    else:
        raise UsageError("Give items and --to SHOP, or else --plan FILE.")
    report(change, "Moved")


def pin(
    yard: YardArgument,
    items: ItemsArgument,
    release: Annotated[bool, typer.Option("--release", help="Unpin them instead.")] = False,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    family: JobOption = None,
    who: WhoOption = None,
) -> None:
    """Keep items where they are when the plan is re-optimised."""
    planner = planner_of(yard, who)
    action, done = (planner.unpin, "Unpinned") if release else (planner.pin, "Pinned")
    report(action(refs(items, project, family), reason), done)


def reoptimize(
    yard: YardArgument,
    family: FamilyOption = None,
    reason: ReasonOption = "",
    who: WhoOption = None,
) -> None:
    """Improve the latest night around its pinned and issued items, moving as few as it can."""
    report(planner_of(yard, who).reoptimize(family, reason), "Moved")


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
    reason: NeededReasonOption = "",
    who: WhoOption = None,
) -> None:
    """Replace a shop's policy from now on. It moves nothing until you `reoptimize`."""
    from yardload.api import Policy

    new = Policy(load_factor, max_load, min_share, max_share, blocked, until)
    if clear == (new != Policy()):
        raise UsageError("Give either the rules of the policy, such as --max-load 0.9, or --clear.")
    change = planner_of(yard, who).set_policy(shop, None if clear else new, reason, family=family)
    console.print(f"Saved as change {change.change_id}. Tonight's items stay until you reoptimize.")


def undo(
    yard: YardArgument,
    change: Annotated[
        int | None, typer.Argument(metavar="[CHANGE]", help="A change_id. Default: your latest.")
    ] = None,
    who: WhoOption = None,
) -> None:
    """Take back any change but an issue or a recall.

    It is refused if its items have been changed since. Once work on one of them has started, only
    a hold or a release can be undone.
    """
    planner = planner_of(yard, who)
    undoing = planner.undo(change).change_id
    undone, action = planner.query(
        "select change_id, string_agg(distinct action, ', ' order by action)"
        f" from decisions where undone_by = {undoing} group by all"
    ).row(0)
    console.print(f"Undone, as change {undoing}. That takes back change {undone} ({action}).")
