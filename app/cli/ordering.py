"""Following the orders from the command line: finding, issuing, and what goes wrong afterwards."""

from datetime import date
from typing import Annotated

import typer

from yardload.app.cli.changing import (
    ItemsArgument,
    JobOption,
    NeededReasonOption,
    ReasonOption,
    WhoOption,
    planner_of,
    refs,
    report,
)
from yardload.app.cli.dating import verdicts
from yardload.app.cli.options import DateOption, FamilyOption, ProjectOption
from yardload.app.cli.tables import print_table
from yardload.app.cli.terminal import YardArgument, console, parse_date
from yardload.tasks.common.phrases import counted, listed
from yardload.tasks.errors import UsageError

MOST_SHOWN = 30
MOVE_HEADERS = {
    "item_id": "item",
    "project_id": "project",
    "package_id": "package",
    "maker": "maker",
    "painter": "painter",
    "because": "because",
    "due_date": "due",
    "expected_before": "expected",
    "expected_after": "once moved",
    "days_saved": "days saved",
}


def find(
    yard: YardArgument,
    words: Annotated[list[str], typer.Argument(metavar="TEXT...", help="Parts of an id or name.")],
) -> None:
    """Find items by id, project, package or lot: one item's story, or a package's readiness."""
    from yardload.api import ItemRef

    planner = planner_of(yard)
    found = planner.search(" ".join(words), MOST_SHOWN)
    exact = found.filter(found["item_id"].str.to_lowercase().is_in([w.lower() for w in words]))
    found = exact if exact.height else found
    readiness = verdicts(yard, " ".join(words))
    if found.is_empty() and not readiness:
        raise UsageError(f"No item matches {' '.join(words)}.")
    columns = ("project_id", "item_id", "package_id", "partner_id", "state", "stage", "due_date")
    headers = ("project", "item", "package", "shop", "state", "stage", "due")
    if found.height:
        print_table(headers, map(_texts, found.select(columns).rows()), left=len(headers))
    for verdict in readiness:
        console.print(verdict)
    if found.height == 1:
        story = planner.story(ItemRef(*found["item_id", "project_id"].row(0)))
        events = story["day", "event", "partner_id", "detail"].rows()
        console.print()
        print_table(("day", "event", "shop", "detail"), map(_texts, events), left=4)


def issue(
    yard: YardArgument,
    items: Annotated[
        list[str] | None, typer.Argument(metavar="[ITEM...]", help="Default: the whole night.")
    ] = None,
    day: DateOption = None,
    all_nights: Annotated[bool, typer.Option("--all", help="The drafts of every night.")] = False,
    shop: Annotated[str | None, typer.Option(help="Only this shop's orders.")] = None,
    family: FamilyOption = None,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Issue the latest night's orders, which locks them, with all amendments and moved work."""
    if (items and (day or shop or family or all_nights)) or (day and all_nights):
        raise UsageError("Name items, or else narrow a night with --date, --shop and --family.")
    planner, named = planner_of(yard, who), refs(items, project) if items else None
    change = planner.issue(
        day, family=family, shop=shop, items=named, reason=reason, all_nights=all_nights
    )
    report(change, "Issued")
    for night in change.nights[-1:]:
        console.print(f"The worklists to send are in {yard / 'out' / str(night)}.")
        console.print(f"To mail them: yardload send {yard}")
    if drafts := planner.query(
        "select count(distinct [project_id, item_id]) from jobs where state = 'draft' and is_open"
    ).item():
        console.print(f"Still in draft: {counted(drafts, 'item')}. `issue --all` sends them.")


def recall(
    yard: YardArgument,
    items: ItemsArgument,
    reason: NeededReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Unlock issued orders, so that they can be moved."""
    report(planner_of(yard, who).recall(refs(items, project), reason), "Recalled")


def close(
    yard: YardArgument,
    shop: Annotated[str, typer.Argument(metavar="SHOP")],
    from_day: Annotated[
        date, typer.Option("--from", parser=parse_date, metavar="YYYY-MM-DD", help="Its first day.")
    ],
    to_day: Annotated[
        date, typer.Option("--to", parser=parse_date, metavar="YYYY-MM-DD", help="Its last day.")
    ],
    reason: NeededReasonOption = "",
    who: WhoOption = None,
) -> None:
    """Record that a shop is closed. It moves nothing until you `rescue`."""
    change = planner_of(yard, who).close(shop, from_day, to_day, reason)
    console.print(f"Saved as change {change.change_id}. `rescue` proposes shops for its work.")


def hold(
    yard: YardArgument,
    items: ItemsArgument,
    release: Annotated[bool, typer.Option("--release", help="Let them go on instead.")] = False,
    until: Annotated[
        date | None,
        typer.Option(parser=parse_date, metavar="YYYY-MM-DD", help="The day on which they go on."),
    ] = None,
    reason: NeededReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Hold work: it takes no slots until --until, a later report, or your --release."""
    change = planner_of(yard, who).hold(refs(items, project), reason, release=release, until=until)
    report(change, "Released" if release else "Held")


def refuse(
    yard: YardArgument,
    items: ItemsArgument,
    reason: NeededReasonOption = "",
    project: ProjectOption = None,
    family: JobOption = None,
    who: WhoOption = None,
) -> None:
    """Record that its shop will not make an item. It is placed elsewhere, and never there again."""
    planner = planner_of(yard, who)
    change = planner.refuse(refs(items, project, family), reason)
    moves = planner.query(
        f"""select item_id, family, "from", coalesce("to", 'no other shop can take it')
        from decisions where change_id = {change.change_id} order by all limit {MOST_SHOWN}"""
    )
    print_table(("item", "family", "from", "to"), moves.rows(), left=4)
    report(change, "Took off")


def rescue(
    yard: YardArgument,
    shop: Annotated[
        str | None, typer.Option(help="Only the items that would leave this shop.")
    ] = None,
    without: Annotated[
        list[str] | None, typer.Option(metavar="ITEM", help="Leave this item out. Repeat for more.")
    ] = None,
    apply: Annotated[bool, typer.Option("--apply", help="Make the moves, as one change.")] = False,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Propose new shops for unstarted work in trouble, of any night, issued or not."""
    from yardload.tasks.report.moves import ITEM, by_item

    planner = planner_of(yard, who)
    proposal = planner.rescue(shop, without=refs(without or [], project))
    items = by_item(proposal.moves)
    if items.height:
        # A column that is empty throughout, such as the painter's, is left out.
        shown = {
            header: items[name].head(MOST_SHOWN)
            for name, header in MOVE_HEADERS.items()
            if items[name].drop_nulls().cast(str).ne("").any()
        }
        lines = map(_texts, zip(*shown.values(), strict=True))
        print_table(list(shown), lines, left=len(shown) - 1)
        if items.height > MOST_SHOWN:
            console.print(f"And {items.height - MOST_SHOWN:,} more, in the table rescues.")
        days = items["days_saved"].sum()
        effect = f"{'save' if days >= 0 else 'add'} {counted(abs(int(days)), 'day')} late"
        console.print(f"Moving {counted(items.height, 'item')} would {effect}.")
    if stuck := proposal.stuck.unique(ITEM, maintain_order=True)["item_id"].to_list():
        console.print(f"No other shop can take {listed(stuck)}.")
    if items.is_empty():
        console.print("There is nothing to move.")
    elif apply:
        report(planner.apply_rescue(proposal, reason), "Moved")
        console.print("The worklists show the changes; `issue` confirms them to the shops.")
    else:
        console.print(
            f"Nothing is changed yet. Add --apply to move {counted(items.height, 'item')}."
        )


def _texts(row: tuple[object, ...]) -> list[str]:
    return ["" if value is None else str(value) for value in row]
