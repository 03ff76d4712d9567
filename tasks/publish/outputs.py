"""out/: the files that people pass around. They are made from results.duckdb alone."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from functools import partial
from pathlib import Path
from typing import Literal

import polars as pl

from yardload.tasks.publish.results import open_results
from yardload.tasks.report.folder import open_folder, safe_names
from yardload.tasks.report.words import Words
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.warehouse.tables import select
from yardload.tasks.warehouse.unfinished import updating_folder
from yardload.tasks.yard import Yard

REPORT = "report.html"
PLAN = "plan.xlsx"

Kind = Literal["order", "worklist"]


def write_outputs(yard: Yard, night: date) -> None:
    """The night's report, its plan workbook, and an order for each shop that was given work.

    The latest night also has the shops' worklists. An earlier night's stay as they were sent.
    """
    with updating_folder(yard, night):
        _write_folder(yard, night)


def _write_folder(yard: Yard, night: date) -> None:
    from yardload.tasks.report import pages, workbooks, worklists  # late: few commands write files

    say = Words(yard.settings.report.language)
    with (
        open_folder(yard.out(night)) as folder,
        open_results(yard) as db,
        db.cursor() as other,
        # The report's queries take a quarter of the time here, and a tenth of saving a move.
        # DuckDB can run them while Python lays out the workbooks.
        ThreadPoolExecutor(1) as meanwhile,
    ):
        other.execute("use results; set enable_progress_bar = false")
        report = meanwhile.submit(pages.night_report, other, say, yard.root.resolve().name, night)
        lines = workbooks.night_lines(db, say, night)
        writers = {PLAN: partial(workbooks.write_plan, db, say, night, lines)}
        writers |= _by_shop("order", lines, partial(workbooks.write_order, say, night))
        sent = []
        if night == latest_night(db):
            held = worklists.worklist_lines(db, say, night)
            writers |= _by_shop("worklist", held, partial(worklists.write_worklist, say, night))
        else:
            sent = [file.name for file in folder.path.glob("worklist_*")]
        folder.keep_only({REPORT, *writers, *sent})
        for name, write in writers.items():
            folder.write(name, write)
        folder.write(REPORT, lambda path: path.write_bytes(report.result().encode()))


def shop_files(kind: Kind, shops: Iterable[str]) -> dict[str, str]:
    """The file of each of the shops that get one of this kind on a night."""
    return {shop: f"{kind}_{name}.xlsx" for shop, name in safe_names(set(shops)).items()}


def write_study_report(yard: Yard, study_id: str) -> Path:
    from yardload.tasks.report import pages

    say = Words(yard.settings.report.language)
    with open_results(yard) as db:
        report = pages.study_report(db, say, yard.root.resolve().name, study_id)
        name = safe_names(select(db, "select study_id from study.studies")["study_id"])[study_id]
    with open_folder(yard.root / "out" / "studies" / name) as folder:
        folder.write(REPORT, lambda path: path.write_bytes(report.encode()))
    return folder.path / REPORT


def _by_shop(
    kind: Kind, lines: pl.DataFrame, write: Callable[[pl.DataFrame, Path], None]
) -> dict[str, partial[None]]:
    names = shop_files(kind, lines["partner_id"].unique())
    shops = lines.group_by("partner_id", maintain_order=True)
    return {names[shop]: partial(write, own) for (shop,), own in shops}
