"""`need` and `material`: the days on which a package is needed, and on which material comes."""

from datetime import date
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
from yardload.app.cli.terminal import YardArgument, console, parse_date
from yardload.tasks.common.phrases import counted

OnOption = Annotated[date, typer.Option(parser=parse_date, metavar="YYYY-MM-DD", help="The day.")]


def need(
    yard: YardArgument,
    package: Annotated[str, typer.Argument(metavar="PACKAGE", help="A block or pallet.")],
    on: OnOption,
    reason: ReasonOption = "",
    project: Annotated[
        str | None, typer.Option(help="The project, where several have a package of that id.")
    ] = None,
    who: WhoOption = None,
) -> None:
    """Say when a package is needed. Due dates that are too late for it come forward."""
    planner = planner_of(yard, who)
    change = planner.need(package, on, reason, project=project)
    package_id, expected, days_late = planner.query(
        "select package_id, expected_date, days_late from packages"
        f" join need_dates using (project_id, package_id) where change_id = {change.change_id}"
    ).row(0)
    outcome = f"{counted(days_late, 'day')} late" if days_late else "in time"
    console.print(f"Saved as change {change.change_id}.")
    console.print(f"{package_id} is needed on {on} and expected on {expected}: {outcome}.")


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
