"""`backfill` and `what-if`: nights that change nothing live."""

from datetime import date, timedelta
from pathlib import Path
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
        Literal["replay", "shadow", "forecast"],
        typer.Option(
            help="replay carries the engine's decisions forward; "
            "shadow starts each night from what really happened; "
            "forecast only judges the forecasts, which is much quicker."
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
    items: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Add these items. A large list is answered by the week."),
    ] = None,
    need: Annotated[
        list[str] | None,
        typer.Option(metavar="PACKAGE=DATE", help="Another need date for a package."),
    ] = None,
    project: Annotated[str | None, typer.Option(help="The project of those packages.")] = None,
    shop: Annotated[
        list[str] | None,
        typer.Option(metavar="SHOP=WORK", help="Add a shop with that capacity a day."),
    ] = None,
    like: Annotated[
        str | None,
        typer.Option(metavar="SHOP", help="New shops make what this one does. Default: anything."),
    ] = None,
    family: FamilyOption = None,
    name: Annotated[str, typer.Option(help="The study_id to keep it under.")] = "what-if",
) -> None:
    """Show what other assumptions would do to all open work, and what moves would win back.

    For example: `yardload what-if YARD --close F --capacity C=40 --set urgent_weight=3`, or
    `yardload what-if YARD --items next-ship.xlsx --shop NEW=30 --like E`.
    """
    from yardload.api import Closure, Need, NewShop, Planner, Scenario
    from yardload.app.cli.comparisons import print_what_if

    planner = Planner(yard)
    closures = []
    for text in close or ():
        if "=" in text:
            closed, days = _pair("--close", text)
            first, _, last = days.partition("..")
            closures.append(Closure(closed, parse_date(first), parse_date(last or first)))
        else:
            night = planner.nights()[-1]
            closures.append(Closure(text, night, night + timedelta(6)))
    capacities = dict(_capacity("--capacity", text) for text in capacity or ())
    shops = [NewShop(*_capacity("--shop", text), like) for text in shop or ()]
    dated = [_pair("--need", text) for text in need or ()]
    needs = [Need(package, parse_date(day), project) for package, day in dated]
    settings = dict(_pair("--set", text) for text in setting or ())
    with watching(direct=True, verbose=False):
        scenario = Scenario(closures, capacities, settings, family, items, needs, shops)
        outcome = planner.what_if(scenario, name)
    print_what_if(outcome)
    console.print(f"\nNothing live has changed. The tables are in the schema study, as {name}.")


def _capacity(option: str, text: str) -> tuple[str, float]:
    shop, work = _pair(option, text)
    try:
        return shop, float(work)
    except ValueError:
        raise UsageError(f"{option} {text}: {work} is not a number.") from None


def _pair(option: str, text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=")
    if not (name and sign and value):
        raise UsageError(f"{option} {text}: write it as NAME=VALUE.")
    return name.strip(), value.strip()
