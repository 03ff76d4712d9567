"""Adding a shop. It gets files of its own in the inbox, so that the yard's lists stay untouched."""

import csv
from pathlib import Path

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.inbox import take_in
from yardload.tasks.ingest.problems import InputError, errors_in
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.onboarding.uploads import Uploads
from yardload.tasks.report.folder import safe_names
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


def add_shop(yard: Yard, partner: dict[str, object], capability: dict[str, object]) -> None:
    """Each is a row of its kind. The next night gives the shop work, on a trial share."""
    shop, uploads = str(partner["partner_id"]).strip(), Uploads(yard)
    ending = f"{safe_names([shop])[shop]}_{safe_names([family := str(partner['family'])])[family]}"
    rows = {f"partners_{ending}.csv": partner}
    if any(capability.values()):
        rows[f"capabilities_{ending}.csv"] = {"partner_id": shop, "family": family} | capability
    try:
        for name, row in rows.items():
            _write(uploads.place_for(name, 0), row)
        with sandbox(yard, "adding a shop") as db:  # a bad row of these kinds would stop the night
            problems = take_in(db, uploads.with_the_inbox(), yard.settings, yard.today()).problems
            known = select(
                db,
                "select partner_id from partner_capacities where family = ?"
                " and run_date = (select max(run_date) from partner_capacities)",
                family,
            )
        if loose(shop) in map(loose, known["partner_id"]) or any(map(uploads.replaces, rows)):
            raise UsageError(Message("{shop} is in partners already.", shop=shop))
        if (errors := errors_in(problems.filter(pl.col("file").is_in(rows)))).height:
            raise InputError(errors)
        uploads.accept()
    finally:
        uploads.discard()


def _write(path: Path, row: dict[str, object]) -> None:
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([row, row.values()])
