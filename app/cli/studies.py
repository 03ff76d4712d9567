"""`backfill` and `what-if`: nights that change nothing live."""

from datetime import date, timedelta
from typing import Annotated, Literal

import typer

from yardload.app.cli.options import DirectOption, FamilyOption, VerboseOption
from yardload.app.cli.terminal import YardArgument, console, parse_date
from yardload.app.cli.watching import watching
from yardload.tasks.errors import UsageError
from yardload.tasks.yard import Yard


def backfill(
    yard: YardArgument,
    first_night: Annotated[
        date | None,
        typer.Option(
            "--from", parser=parse_date, metavar="YYYY-MM-DD", help="Default: the first release."
        ),
    ] = None,
    last_night: Annotated[
        date | None,
        typer.Option(
            "--to", parser=parse_date, metavar="YYYY-MM-DD", help="Default: the last release."
        ),
    ] = None,
    projects: Annotated[
        list[str] | None,
        typer.Option("--project", help="Allocate only this project. Repeat for a study of each."),
    ] = None,
    mode: Annotated[
        Literal["replay", "shadow"],
        typer.Option(
            help="replay carries the engine's decisions forward; "
            "shadow starts each night from what really happened."
        ),
    ] = "replay",
    name: Annotated[
        str | None, typer.Option(help="The study_id. Another study of that name is replaced.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Spread shadow nights or studies over local workers.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="The same, on a Dask scheduler's cluster.")
    ] = None,
    direct: DirectOption = False,
    verbose: VerboseOption = False,
) -> None:
    """Play past nights beside what was really done, into the schema `study`.

    Each night sees only what was known then. After an interruption the same command resumes.
    """
    from yardload.app.cli.comparisons import print_backfill
    from yardload.tasks.study.backfill import Request, play_here, run_backfill

    opened = Yard.open(yard)
    with watching(direct=direct, verbose=verbose):
        if direct:
            from yardload.flows.cluster import on_cluster

            request = Request(first_night, last_night, tuple(projects or ()), mode, name)
            with on_cluster(workers, scheduler) as cluster:
                studies = run_backfill(opened, request, cluster or play_here)
        else:
            from yardload.flows.backfill import backfill as flow

            studies = flow(
                str(yard), first_night, last_night, projects, mode, name, workers, scheduler
            )
    for study_id in studies:
        print_backfill(opened, study_id)


def what_if(
    yard: YardArgument,
    close: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SHOP[=FROM..TO]",
            help="Close a shop on those days; without dates, for the week from the latest night.",
        ),
    ] = None,
    capacity: Annotated[
        list[str] | None,
        typer.Option(
            metavar="SHOP=WORK", help="Another capacity a day; its measured pace scales alike."
        ),
    ] = None,
    setting: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="NAME=VALUE", help="Change a setting of [allocation]."),
    ] = None,
    family: FamilyOption = None,
    name: Annotated[str, typer.Option(help="The study_id to keep it under.")] = "what-if",
) -> None:
    """Show what other assumptions would do to all open work, and what moves would win back.

    For example: `yardload what-if YARD --close F --capacity C=40 --set urgent_weight=3`.
    """
    from yardload.api import Closure, Planner, Scenario
    from yardload.app.cli.comparisons import print_what_if

    planner = Planner(yard)
    closures = []
    for text in close or ():
        if "=" in text:
            shop, days = _pair("--close", text)
            first, _, last = days.partition("..")
            closures.append(Closure(shop, parse_date(first), parse_date(last or first)))
        else:
            night = planner.nights()[-1]
            closures.append(Closure(text, night, night + timedelta(6)))
    capacities = {}
    for text in capacity or ():
        shop, work = _pair("--capacity", text)
        try:
            capacities[shop] = float(work)
        except ValueError:
            raise UsageError(f"--capacity {text}: {work} is not a number.") from None
    settings = dict(_pair("--set", text) for text in setting or ())
    with watching(direct=True, verbose=False):
        outcome = planner.what_if(Scenario(closures, capacities, settings, family), name)
    print_what_if(outcome)
    console.print(f"\nNothing live has changed. The tables are in the schema study, as {name}.")


def _pair(option: str, text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not (name and sign and value):
        raise UsageError(f"{option} {text}: write it as NAME=VALUE.")
    return name.strip(), value.strip()
