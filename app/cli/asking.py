"""`query`, `score` and `explain`: commands that change nothing."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Literal

import typer

from yardload.app.cli.changing import JobOption
from yardload.app.cli.options import DateOption, FamilyOption, JsonOption, ProjectOption
from yardload.app.cli.tables import percent, print_scorecards, print_table
from yardload.app.cli.terminal import YardArgument, console, errors, print_data
from yardload.tasks.common.phrases import counted
from yardload.tasks.yard import Yard

MOST_ROWS = 200


def query(
    yard: YardArgument,
    statement: Annotated[str, typer.Argument(metavar="SQL", help="A DuckDB query; - reads stdin.")],
    output: Annotated[
        Literal["table", "csv", "json"], typer.Option("--format", help="How to print the rows.")
    ] = "table",
) -> None:
    """Ask results.duckdb. It is opened read-only, and never holds up a night.

    For example: `yardload query YARD "select partner_id, count(*) from allocations group by all"`.
    `"show tables"` lists the tables.
    """
    from yardload.tasks.publish.answers import as_csv, as_json, ask

    rows = ask(Yard.open(yard), sys.stdin.read() if statement == "-" else statement)
    if output == "csv":
        print_data(as_csv(rows))
    elif output == "json":
        print_data(as_json(rows))
    else:
        print_table(rows.columns, ([*map(_cell, row)] for row in rows.head(MOST_ROWS).iter_rows()))
        shown = f"; {MOST_ROWS} shown, --format csv gives all" if rows.height > MOST_ROWS else ""
        console.print(f"({counted(rows.height, 'row')}{shown})")


def score(
    yard: YardArgument,
    plan: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A table with item_id and partner_id.")
    ],
    day: DateOption = None,
    as_json: JsonOption = False,
) -> None:
    """Score any plan for a night. Solves and stores nothing.

    The night is the latest one run, else today, unless --date says otherwise.
    """
    from yardload.tasks.study.judge import judge_plan

    judgement = judge_plan(Yard.open(yard), plan, day)
    for note in judgement.notes:
        errors.print(note)
    if as_json:
        print_data(json.dumps(judgement.scorecards, indent=2, default=str, ensure_ascii=False))
    else:
        console.print(f"{plan.name} on the night of {judgement.night}; lower is better.\n")
        print_scorecards(judgement.scorecards, by="family")


def model(
    yard: YardArgument,
    path: Annotated[Path, typer.Argument(metavar="FILE.mps", help="The file to write.")],
    family: FamilyOption = None,
) -> None:
    """Write the latest night's boolean model of `due` as an MPS file, for any MILP solver."""
    from yardload.api import Planner

    console.print(f"Wrote {Planner(yard).write_model(path, family)}")


def explain(
    yard: YardArgument,
    item: Annotated[str, typer.Argument(metavar="ITEM", help="An item id.")],
    project: ProjectOption = None,
    family: JobOption = None,
    as_json: JsonOption = False,
) -> None:
    """Why an item went to its shop, who was ruled out by what, and what a move would cost."""
    from yardload.api import ItemRef, Planner
    from yardload.tasks.decisions.explaining import RULES

    it = Planner(yard).explain(ItemRef(item, project, family=family))
    if as_json:
        print_data(json.dumps(asdict(it), indent=2, default=str, ensure_ascii=False))
        return
    name = f"{it.item_id} of {it.project_id}" if it.project_id else it.item_id
    work = f"{it.work:,.2f} {it.work_unit}" if it.work else "no measurable work"
    console.print(f"{name}: {work}, {it.urgency}, {it.start_date} to {it.due_date}", style="bold")
    if it.partner_id:
        facts = f"{it.decided_by}, {it.slot_round} slots{', issued' if it.is_issued else ''}"
        console.print(f"Placed at {it.partner_id} on the night of {it.night} ({facts}).")
    console.print(it.why)
    road = f", {counted(it.transit_days, 'day')} away" if it.transit_days else ""
    if it.painter_id:
        console.print(f"It is painted by {it.painter_id}{road}. `--family paint` says why.")
    if it.maker_id:
        console.print(f"It comes from {it.maker_id}{road}.")
    if len(it.options) > 1:
        console.print(
            "\nIf it were at (the change to all open work, then that shop's peak and share):"
        )
        repaints = any(option.painter_id for option in it.options)
        print_table(
            (
                "shop",
                *["new painter"] * repaints,
                "expected",
                "late items",
                "days late",
                "cost",
                "peak load",
                "urgent",
                "breaks",
            ),
            (
                (
                    option.partner_id + (" (now)" if option.is_current else ""),
                    *[option.painter_id or ""] * repaints,
                    str(option.expected_date),
                    f"{option.late_items_change:+,}",
                    f"{option.days_late_change:+,}",
                    f"{option.total_change:+.3g}",
                    f"{percent(option.peak_load_before)} > {percent(option.peak_load_after)}",
                    f"{percent(option.urgent_share_before)} > {percent(option.urgent_share_after)}",
                    ", ".join(option.breaks),
                )
                for option in it.options
            ),
        )
    if it.ruled_out:
        console.print("\nRuled out:")
        for shop, rule in it.ruled_out.items():
            console.print(f"  {shop} {RULES[rule]} ({rule})")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.2f}" if abs(value) >= 1e4 else f"{value:.6g}"
    return "" if value is None else str(value)
