"""`init` and `check`: getting a yard's files right."""

import shlex
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from yardload.app.cli.options import DateOption
from yardload.app.cli.terminal import YardArgument, console
from yardload.tasks.common.phrases import counted, listed
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.settings.template import settings_template
from yardload.tasks.vocabulary.kinds import KINDS
from yardload.tasks.yard import SETTINGS_FILE, Yard

MOST_FILES = 60


def init(
    root: YardArgument,
    excel: Annotated[
        bool, typer.Option("--excel", help="One workbook with drop-down lists, in place of CSV.")
    ] = False,
    examples: Annotated[
        bool, typer.Option("--examples", help="Fill in two shops and three spools.")
    ] = False,
) -> None:
    """Make a yard: commented settings and a template for each input. Nothing is overwritten."""
    from yardload.tasks.onboarding import forms

    root = root.expanduser()
    if any(folder.is_file() for folder in (root, root / "inbox")):
        raise UsageError(f"{root} cannot become a yard: a file stands where a folder must be.")
    (root / "inbox").mkdir(parents=True, exist_ok=True)
    yard = Yard.open(root)
    _write_new(root / SETTINGS_FILE, lambda path: path.write_text(settings_template(), "utf-8"))
    if excel:
        write = partial(forms.write_workbook_template, settings=yard.settings, today=yard.today())
        _write_new(yard.inbox / forms.WORKBOOK_TEMPLATE, partial(write, examples=examples))
    else:
        for name, kind in KINDS.items():
            rows = forms.template_rows(kind, examples=examples)
            _write_new(yard.inbox / f"{name}.csv", rows.write_csv)
    console.print(
        "\nA first night needs only two inputs; the others may stay empty.\n"
        "  partners: partner_id, family and capacity_per_day, such as  A, spool, 12\n"
        "            (capacity is in metres of weld for spools, in kg for steel)\n"
        "  items:    item_id, due_date, and size with joint_count (spools) or weight_kg (steel)\n"
        "Fill them in, or drop your own CSV, Excel or PCF exports into the inbox. Then:\n"
        f"  yardload check {shlex.quote(str(root))}\n"
        f"  yardload run {shlex.quote(str(root))}"
    )


def _write_new(path: Path, write: Callable[[Path], object]) -> None:
    if path.exists() or path.is_symlink():
        console.print(f"kept   {path}")
    else:
        write(path)
        console.print(f"wrote  {path}")


def check(
    root: YardArgument,
    day: DateOption = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Judge as `run --strict` would.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List all files and problems, however many there are.")
    ] = False,
    rejects: Annotated[
        Path | None,
        typer.Option(metavar="FILE.xlsx", help="Write the bad rows to a workbook for mending."),
    ] = None,
) -> None:
    """Show how each file in the inbox is understood, and every problem. Changes nothing.

    The exit status is 2 if there is any error, and 0 if there are only warnings.
    """
    from yardload.tasks.ingest.inbox import take_in
    from yardload.tasks.ingest.problems import describe, errors_in
    from yardload.tasks.warehouse.database import sandbox

    yard = Yard.open(root)
    if rejects and (rejects.exists() or rejects.suffix.lower() != ".xlsx"):
        raise UsageError(f"--rejects needs the name of a new .xlsx file, which {rejects} is not.")
    night = day or yard.today()
    with sandbox(yard, "checking the inbox") as db:
        intake = take_in(db, yard.inbox, yard.settings, night, strict=strict)
    _print_files(intake.files, None if everything else MOST_FILES)
    lines = describe(intake.problems, everything=everything)
    bad = errors_in(intake.problems).height
    lines += ["", f"{counted(bad, 'error')}, {counted(intake.problems.height - bad, 'warning')}."]
    lines += intake.stops or ["A night can run" + (", without the bad rows." if bad else ".")]
    console.print("\n".join(lines).strip())
    if rejects and intake.faulty_tables:
        from yardload.tasks.onboarding.forms import write_rejects

        write_rejects(rejects, intake.faulty_tables, night)
        console.print(f"The bad rows are in {rejects}.")
    if bad:
        sys.exit(UsageError.exit_status)


def _print_files(readings: list[Reading], most: int | None) -> None:
    # Drawings come by the thousand, and there is least to say of them.
    readings = sorted(readings, key=lambda reading: reading.kind == "drawing")
    for reading in readings[:most]:
        console.print("\n".join(_described(reading)))
    if rest := len(readings) - len(readings[:most]):
        console.print(f"... and {rest:,} more; --all lists them.")
    console.print("" if readings else "The inbox is empty.\n")


def _described(reading: Reading) -> list[str]:
    if not reading.kind:
        return [f"{reading.file}: not read, because {reading.note}"]
    if reading.header_row is None:
        return [f"{reading.file}: {reading.kind}, {reading.form}; {reading.note}"]
    rows = "" if reading.rows is None else f", {counted(reading.rows, 'row')}"
    title = f"{reading.file}: {reading.kind} ({reading.note}){rows}"
    if reading.rows == 0 and not reading.skipped_rows and not reading.ignored_columns:
        return [title]
    columns = [
        name if name == header else f"{name} <- {header}"
        for name, header in reading.columns.items()
    ]
    details = {
        "format": f"{reading.form}, header in row {reading.header_row}",
        "columns": ", ".join(columns),
        "ignored": ", ".join(reading.ignored_columns),
        "no data": listed([f"row {row}" for row in reading.skipped_rows]),
    }
    return [
        title,
        *(f"    {label + ':':9}{text}" for label, text in details.items() if text),
    ]
