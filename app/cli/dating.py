"""`need`, `material` and `remedy`: when a package is needed, and having it ready by then."""

from datetime import date
from typing import TYPE_CHECKING, Annotated

import typer

from yardload.app.cli.changing import (
    ItemsArgument,
    ReasonOption,
    WhoOption,
    planner_of,
    refs,
    report,
)
from yardload.app.cli.options import ProjectOption
from yardload.app.cli.tables import print_table
from yardload.app.cli.terminal import YardArgument, console, parse_date
from yardload.tasks.common.phrases import counted

if TYPE_CHECKING:
    import polars as pl

OnOption = Annotated[date, typer.Option(parser=parse_date, metavar="YYYY-MM-DD", help="The day.")]
PackageArgument = Annotated[str, typer.Argument(metavar="PACKAGE", help="A block or pallet.")]
PackageProjectOption = Annotated[
    str | None, typer.Option(help="The project, where several have a package of that id.")
]
MOST_LOSSES = 20  # packages listed


def need(
    yard: YardArgument,
    package: PackageArgument,
    on: OnOption,
    reason: ReasonOption = "",
    project: PackageProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Say when a package is needed. Due dates that are too late for it come forward."""
    planner = planner_of(yard, who)
    change = planner.need(package, on, reason, project=project)
    console.print(f"Saved as change {change.change_id}.")
    given = f"from need_dates where change_id = {change.change_id}"
    print_readiness(
        planner.query(f"from packages semi join ({given}) using (project_id, package_id)")
    )


def print_readiness(packages: "pl.DataFrame") -> None:
    """Whether each of these rows of `packages` will be ready when it is needed."""
    for row in packages.iter_rows(named=True):
        name = f"{row['project_id']} {row['package_id']}".strip()
        is_complete = row["items_in_hand"] == row["items"] + row["coming_items"]
        outcome = f"{counted(row['days_late'], 'day')} late" if row["days_late"] else "in time"
        ready = f"{'was complete' if is_complete else 'expected'} on {row['expected_date']}"
        console.print(f"{name} is needed on {row['need_date']} and {ready}: {outcome}.")
        if not is_complete:
            console.print(
                f"Its chance of being ready when needed is {row['ready_chance']:.0%},"
                f" and its safe date is {row['safe_date']}."
            )


def material(
    yard: YardArgument,
    items: ItemsArgument,
    on: OnOption,
    reason: ReasonOption = "",
    project: ProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Say when the items' material comes, or that it has come. Work begins no sooner."""
    change = planner_of(yard, who).expect_material(refs(items, project), on, reason)
    report(change, "Dated the material of")


def remedy(
    yard: YardArgument,
    package: PackageArgument,
    by: Annotated[
        date | None,
        typer.Option(parser=parse_date, metavar="YYYY-MM-DD", help="Default: its need date."),
    ] = None,
    apply: Annotated[bool, typer.Option("--apply", help="Do it, as one change.")] = False,
    reason: ReasonOption = "",
    project: PackageProjectOption = None,
    who: WhoOption = None,
) -> None:
    """Will a package be ready by a day, how sure is that, and if not, what would it take?"""
    from yardload.app.remedies import chance, measures, obstacles, others, verdict
    from yardload.tasks.report.words import Words

    planner, say = planner_of(yard, who), Words("en")
    found = planner.remedy(package, by, project=project)
    console.print(verdict(say, found))
    for line in obstacles(say, found):
        console.print(line)
    for line in measures(say, found):
        console.print(f"- {line}")
    console.print(chance(say, found))
    if found.is_empty:
        return
    console.print(others(say, found))
    if lost := [row for row in found.losses.iter_rows() if row[-1]][:MOST_LOSSES]:
        headers = ["Project", "Package", "Needed", "Expected", "Then", "Days lost"]
        print_table(headers, ([str(value) for value in row] for row in lost), left=5)
    if apply:
        change = planner.apply_remedy(found, reason)
        console.print(f"Saved as change {change.change_id}; `undo` takes it back.")
        console.print("The worklists show the changes; `issue` confirms moves to the shops.")
    else:
        console.print("Nothing is changed yet. Add --apply to do this.")
