"""`init`: a new yard."""

import shlex
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from yardload.app.cli.terminal import YardArgument, console
from yardload.tasks.errors import UsageError
from yardload.tasks.settings.template import settings_template
from yardload.tasks.vocabulary.kinds import KINDS
from yardload.tasks.yard import SETTINGS_FILE, Yard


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
        f"  yardload run {shlex.quote(str(root))}\n"
        f"Or do all of that in a browser: yardload review {shlex.quote(str(root))}"
    )


def _write_new(path: Path, write: Callable[[Path], object]) -> None:
    if path.exists() or path.is_symlink():
        console.print(f"kept   {path}")
    else:
        write(path)
        console.print(f"wrote  {path}")
