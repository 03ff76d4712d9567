"""In a list of items, what one column is depends on the others."""

import re

from yardload.tasks.ingest.tables.fitting import Guess
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.onboarding.sheets import Columns, Sheet
from yardload.tasks.vocabulary.cues import CUES, DRAWING, FACT

HISTORY = {"partner_id": "historical_partner_id", "painter_id": "historical_painter_id"}


def reconcile(sheet: Sheet, columns: Columns, guesses: list[Guess]) -> None:
    """Amend `columns`, of which each was chosen by itself."""
    _choose_dates(columns, guesses)
    _find_key(sheet, columns, guesses)
    _find_quantity(sheet, columns)
    _tell_history(sheet, columns)


def repeats(sheet: Sheet, columns: Columns) -> bool:
    key = [each for name in ("project_id", "item_id", "revision") for each in columns.get(name, ())]
    return "item_id" not in columns or not sheet.sample.tells_rows_apart(*key)


def _choose_dates(columns: Columns, guesses: list[Guess]) -> None:
    """A due date beats a number of days, unless nothing but its being a date speaks for it."""
    scores = {g.column: g.score for g in guesses if columns.get(g.column) == (g.heading,)}
    if {"due_date", "cycle_days"} <= columns.keys() and scores.keys() & {"due_date", "cycle_days"}:
        del columns["due_date" if scores.get("due_date", 1) < 1 else "cycle_days"]


def _find_key(sheet: Sheet, columns: Columns, guesses: list[Guess]) -> None:
    """Spool numbers may start again in each drawing, and a column called Item may be no id."""
    if not repeats(sheet, columns):
        return
    free, spool = sheet.unread(columns), CUES["item_id"].confirms
    numbers = columns.get("item_id") or [heading for heading in free if says(heading, spool)]
    keys: list[tuple[Heading, ...]] = [
        (drawing, number)
        for drawing in free
        for number in numbers
        if drawing != number and says(drawing, DRAWING)
    ]
    if not any(says(heading, spool) for heading in numbers):
        keys += [(g.heading,) for g in guesses if g.column == "item_id" and g.heading in free]
    if key := next((k for k in keys if not repeats(sheet, columns | {"item_id": k})), None):
        columns["item_id"] = key


def _find_quantity(sheet: Sheet, columns: Columns) -> None:
    """Whatever it is called, it is what turns the weight of one into that of all."""
    if columns.keys() >= {"unit_weight_kg", "total_weight_kg"}:
        one, total = columns["unit_weight_kg"][0], columns["total_weight_kg"][0]
        for heading in sheet.unread(columns):
            if sheet.sample.is_product(heading, one, total):
                columns.setdefault("quantity", (heading,))


def _tell_history(sheet: Sheet, columns: Columns) -> None:
    """Where every row has an actual figure, its shop is the one that made it."""
    is_finished = any(
        says(heading, FACT) and len(sheet.sample.values(heading)) == sheet.sample.rows
        for heading in sheet.unread(columns)
    )
    for placed, historical in HISTORY.items():
        if is_finished and placed in columns and historical not in columns:
            columns[historical] = columns.pop(placed)


def says(heading: Heading, pattern: str) -> bool:
    return bool(re.search(pattern, heading.text.lower().replace("_", " ")))
