"""`need`, `material` and `remedy`: when a package is needed, and having it ready by then."""

from datetime import date
from pathlib import Path
from typing import Annotated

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
    given = f"select project_id, package_id from need_dates where change_id = {change.change_id}"
    for name in planner.query(given).iter_rows():
        console.print(*verdicts(yard, " ".join(name)), sep="\n")


def verdicts(root: Path, text: str) -> list[str]:
    """What the desk says of each package that the text names."""
    from yardload.tasks.orders.packages import package_name
    from yardload.tasks.publish.results import open_results
    from yardload.tasks.report.packages import Package, packages_called
    from yardload.tasks.report.words import Words
    from yardload.tasks.yard import Yard

    say, said = Words("en"), []
    with open_results(Yard.open(root)) as db:
        for key in packages_called(db, text):
            package, name = Package.read(db, **key), package_name(*key.values())
            said.append(f"{name}: {package.verdict(say)} {package.chance(say)}")
    return said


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
