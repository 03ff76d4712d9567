"""`run` and `demo`."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

from yardload.app.cli.options import (
    DateOption,
    DirectOption,
    ObjectiveOption,
    TimeLimitOption,
    VerboseOption,
)
from yardload.app.cli.terminal import YardArgument, console
from yardload.app.cli.watching import watching
from yardload.tasks.settings import Objective
from yardload.tasks.yard import Yard

DetailsOption = Annotated[
    bool,
    typer.Option("--details", help="Add each shop's load, the solver's figures and every alarm."),
]


def run(
    yard: YardArgument,
    day: DateOption = None,
    objective: ObjectiveOption = None,
    time_limit: TimeLimitOption = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop at any bad row, instead of setting it aside.")
    ] = False,
    direct: DirectOption = False,
    verbose: VerboseOption = False,
    details: DetailsOption = False,
) -> None:
    """Run one night: read the inbox, allocate the new items, publish the results.

    The night is today unless --date says otherwise. Running the latest night again replaces its
    automatic decisions and keeps the planner's.
    """
    _run(
        yard,
        day,
        objective,
        time_limit,
        strict=strict,
        direct=direct,
        verbose=verbose,
        details=details,
    )


def demo(
    yard: Annotated[
        Path, typer.Argument(metavar="[YARD]", help="A new folder, or an earlier demo's.")
    ] = Path("demo-yard"),
    day: DateOption = None,
    seed: Annotated[int, typer.Option(help="Another seed makes another yard.")] = 1,
    direct: DirectOption = False,
    verbose: VerboseOption = False,
    details: DetailsOption = False,
) -> None:
    """Generate a yard with 17 shops and six weeks of history, and run a night on it."""
    from yardload.tasks.demo.generate import demo_yard

    night = demo_yard(yard, day or date.today(), seed)  # noqa: DTZ011
    console.print(f"A generated yard is in {yard}; its input files are in {yard / 'inbox'}.")
    _run(yard, day or night, direct=direct, verbose=verbose, details=details)
    console.print(f"\nNext, see the plan and change it: yardload review {yard}")
    console.print("There, Shops and Orders link to each shop's own page.")


def _run(
    root: Path,
    day: date | None,
    objective: Objective | None = None,
    time_limit: float | None = None,
    *,
    strict: bool = False,
    direct: bool,
    verbose: bool,
    details: bool,
) -> None:
    yard = Yard.open(root).with_options(objective=objective, time_limit=time_limit)
    night = day or yard.today()
    with watching(direct=direct, verbose=verbose):
        if direct:
            from yardload.tasks.night.live import run_night

            run_night(yard, night, strict=strict)
        else:
            from yardload.flows.nightly import nightly

            nightly(str(root), night, objective, time_limit, strict)
    from yardload.app.cli.summary import print_summary  # late, so that the server starts first

    print_summary(yard, night, details=details)
