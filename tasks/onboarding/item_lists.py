"""In a list of items, what one column is depends on the others."""

import re

from yardload.tasks.ingest.tables.fitting import Guess
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.onboarding.sheets import Columns, Sheet
from yardload.tasks.vocabulary.cues import CUES, DRAWING, FACT, ORDER_LINE
from yardload.tasks.vocabulary.kinds import ITEMS

HISTORY = {"partner_id": "historical_partner_id", "painter_id": "historical_painter_id"}


def reconcile(sheet: Sheet, columns: Columns, guesses: list[Guess]) -> None:
    """Amend `columns`, of which each was chosen by itself."""
    _choose_dates(columns, guesses)
    is_guessed = any((g.heading,) == columns.get("item_id") for g in guesses)
    # A few repeats under a known header are slips, and the night names each.
    if repeats(sheet, columns) or (is_guessed and _merges_rows(sheet, columns)):
        _find_key(sheet, columns, guesses)
        if is_guessed and _merges_rows(sheet, columns):
            del columns["item_id"]
    _find_quantity(sheet, columns)
    _tell_history(sheet, columns)


def repeats(sheet: Sheet, columns: Columns) -> bool:
    return "item_id" not in columns or not sheet.sample.tells_rows_apart(*_key(columns))


def _merges_rows(sheet: Sheet, columns: Columns) -> bool:
    return repeats(sheet, columns) or sheet.sample.merges_rows(*_key(columns))


def _key(columns: Columns) -> list[Heading]:
    return [
        each for name in ("project_id", "item_id", "revision") for each in columns.get(name, ())
    ]


def _choose_dates(columns: Columns, guesses: list[Guess]) -> None:
    """A due date beats a number of days, unless it is just some date with no start beside it."""
    scores = {g.column: g.score for g in guesses if columns.get(g.column) == (g.heading,)}
    if {"due_date", "cycle_days"} <= columns.keys() and scores.keys() & {"due_date", "cycle_days"}:
        is_doubtful = scores.get("due_date", 1) < 1 and "start_date" not in columns
        del columns["due_date" if is_doubtful else "cycle_days"]


def _find_key(sheet: Sheet, columns: Columns, guesses: list[Guess]) -> None:
    """Numbers may start again in each drawing or order, and a column Item may be no id."""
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
    orders = [*columns.get("order_id", ()), *(each for each in free if says(each, ORDER_LINE))]
    orders = [each for each in orders if not sheet.sample.fits(each, ITEMS.by_name["due_date"])]
    keys += [(order, number) for order in orders for number in numbers if order != number]
    if not numbers:
        keys += [(each,) for each in (*orders, *columns.get("package_id", ()))]
    if key := next((k for k in keys if not _merges_rows(sheet, columns | {"item_id": k})), None):
        for name in [name for name, headings in columns.items() if headings[0] in key]:
            del columns[name]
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
