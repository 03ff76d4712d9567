"""Which columns an unknown header could stand for, judged by its words and by its values."""

import difflib
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import polars as pl

from yardload.tasks.ingest.tables.body import tidy
from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.headers import Header, Heading
from yardload.tasks.ingest.values import numbers, sizes
from yardload.tasks.ingest.values.dates import Dates
from yardload.tasks.ingest.values.materials import group_of, parse_material
from yardload.tasks.ingest.values.text import BadValueError, fold, loose, plain
from yardload.tasks.ingest.values.words import parse_flag, parse_word
from yardload.tasks.vocabulary.cues import CUES
from yardload.tasks.vocabulary.kinds import ITEMS, NUMERIC_TYPES, PARTNERS, Column, Kind
from yardload.tasks.vocabulary.spellings import BLANKS, HEADERS, WORDS

_SAMPLED_ROWS = 400
_MOST = 0.7  # the share of a column's values that must agree; the rest may be totals or slips
_DATES = Dates(date(2030, 1, 1))
_UNITS = {**numbers.KILOGRAMS, **numbers.MILLIMETRES, **numbers.PIECES, **numbers.WORK, "%": 1}


@dataclass(frozen=True)
class Guess:
    score: float
    column: str
    heading: Heading


class Sample:
    """The first rows under a header."""

    def __init__(self, grid: Grid, header: Header) -> None:
        self._body = grid.cells.filter(pl.col("row") > header.row).select(grid.places)
        self._cells = _rows_of_data(self._body.head(_SAMPLED_ROWS))
        self.rows, self._unnamed = self._cells.height, header.unnamed

    def values(self, *headings: Heading) -> list[str]:
        """Those that are not blank. Several headings are joined."""
        texts = self._cells.select(pl.concat_str([h.place for h in headings], separator="-"))
        return [text for text in texts.to_series() if text and text.lower() not in BLANKS]

    def tells_rows_apart(self, *headings: Heading) -> bool:
        return len(set(self.values(*headings))) >= 0.95 * self.rows

    def merges_rows(self, *headings: Heading) -> bool:
        """Whether any two rows of the whole table, which are not just copies, agree in these."""
        key = pl.struct(pl.col(each.place).str.to_uppercase() for each in headings)
        has_id = pl.any_horizontal(pl.col(each.place).is_not_null() for each in headings)
        return bool(self._distinct_rows.filter(has_id).select(key.is_duplicated().any()).item())

    @cached_property
    def _distinct_rows(self) -> pl.DataFrame:
        return _rows_of_data(self._body).unique()

    def may_be_due(self, heading: Heading) -> bool:
        """Whether this looks like due dates, be they readable or not."""
        is_dated = re.search(r"date|due|week|\bwk|납기|일$|일자|주차", plain(heading.text))
        values = self.values(heading)
        return _likeness(heading.text, "due_date") > 0 and _mostly(
            values, lambda text: bool(is_dated or re.search(r"\d[-/ ]\w+[-/ ]\d|\d[월주]", text))
        )

    def is_product(self, first: Heading, second: Heading, product: Heading) -> bool:
        """Whether, row by row, two columns multiply to a third."""
        a, b, c = (
            pl.col(each.place).str.replace(",", ".").cast(pl.Float64, strict=False)
            for each in (first, second, product)
        )
        holds = self._cells.select(((a * b - c).abs() <= 0.02 * c).fill_null(False).mean())
        return bool(holds.item() >= _MOST)

    def fits(self, heading: Heading, column: Column) -> bool:
        """Whether the column's reader would take most of these values."""
        return _mostly(self.values(heading), lambda text: _is_readable(text, column))

    def contradicts(self, heading: Heading, column: Column) -> bool:
        """Whether there are values, and hardly any fit. The yard's own words may yet be mapped."""
        values = self.values(heading)
        if column.type in WORDS or not values:
            return False
        # Dates in a form that is not understood are still dates, and must not be dropped.
        if column.type == "date" and (column.name == "due_date" or _mostly(values, _has_digits)):
            return False
        return _mostly(values, lambda text: not _is_readable(text, column))

    def guesses(
        self,
        headings: Iterable[Heading],
        kind: Kind,
        columns: Collection[str],
        known: Mapping[str, Collection[str]] | None = None,
    ) -> list[Guess]:
        """The likeliest first. `known` has the ids that other files gave to a column, if any."""
        found = [
            Guess(score, name, heading)
            for heading in headings
            for name in columns
            if (score := self._score(heading, kind, name, (known or {}).get(name, ()))) > 0
        ]
        return sorted(found, key=lambda guess: -guess.score)

    def _score(self, heading: Heading, kind: Kind, name: str, known: Collection[str]) -> float:
        column, values = kind.by_name[name], self.values(heading)
        by_header = _likeness(heading.text, name)
        if by_header < 0 or not self.rows:
            return by_header
        is_key = (kind, name) in ((ITEMS, "item_id"), (PARTNERS, "partner_id"))
        is_needed = (name,) in kind.required
        if (
            not self.fits(heading, column)
            or (is_needed and len(values) < _MOST * self.rows)
            or (is_key and not self.tells_rows_apart(heading))
        ):
            return 0
        if known and _mostly(values, lambda text: loose(text) in known):
            return by_header + 3
        if name == "partner_id" and not is_needed:  # it would place items, so it must name shops
            return 0
        if is_key:  # a column "No" tells rows apart too, but not from one export to the next
            is_code = _mostly(values, lambda text: _is_code(text, kind))
            return by_header + 0.5 * is_code + 0.25 * (heading in self._unnamed)
        if name == "due_date":  # of dates that nothing else explains, the latest
            days = sorted(filter(None, (d for t in values for d in _DATES.readings(t).values())))
            is_written_out = by_header or not _mostly(values, _is_short_figure)
            return by_header + is_written_out * days[len(days) // 2].toordinal() / 1e6
        return by_header + 2 * self.is_unmistakable(heading, column)

    def is_unmistakable(self, heading: Heading, column: Column) -> bool:
        """Whether the values alone say what they are, as S-40 or 준긴급 do and 2 or Y do not."""
        return column.name == column.type and _mostly(
            self.values(heading), lambda text: _is_telling(text, column)
        )


def _rows_of_data(cells: pl.DataFrame) -> pl.DataFrame:
    """Notes, group headings and totals are sparser than the others."""
    filled = pl.sum_horizontal(pl.all().is_not_null())
    return tidy(cells, cells.columns).filter(filled > 0).filter(2 * filled > filled.median())


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_short_figure(text: str) -> bool:
    """Such as 46083, 3/4 or W12, which are dates only under a header that says so."""
    return text.isdecimal() or bool(re.fullmatch(r"[\d./-]{1,5}|[A-Za-z]{1,2}-?\d+", text))


def _mostly(values: list[str], holds: Callable[[str], bool]) -> bool:
    verdicts = {text: holds(text) for text in set(values)}
    return bool(values) and sum(map(verdicts.__getitem__, values)) >= _MOST * len(values)


def _likeness(header: str, column: str) -> float:
    """Above 0 if the header hints at the column, and below if it speaks against it."""
    spellings = [fold(name) for name in (column, *HEADERS.get(column, ()))]
    is_misspelt = bool(difflib.get_close_matches(fold(header), spellings, 1, 0.85))
    if not (cue := CUES.get(column)):
        return 2 * is_misspelt
    words = plain(re.sub(r"(?<=[a-z])(?=[A-Z])|[_.-]", " ", header))
    if re.search(cue.denies, words):
        return -1
    hints = bool(re.search(cue.names, words))
    return 2 * is_misspelt + hints * (1 + bool(re.search(cue.confirms, words)))


def _is_readable(text: str, column: Column) -> bool:
    with suppress(BadValueError):
        match column.type:
            case "id":
                return len(text) <= 60 and not re.fullmatch(
                    r"(?i)yes|no|true|false|\d+\.\d*[1-9]", text
                )
            case "date":
                return any(day and 1990 < day.year < 2100 for day in _DATES.readings(text).values())
            case "size" | "size_limit":
                sizes.parse_size(text)
            case "schedule" | "wall":
                sizes.parse_wall(text)
            case "flag":
                parse_flag(text, "no")
            case vocabulary if vocabulary in WORDS:
                parse_word(text, vocabulary)
            case sort if sort in NUMERIC_TYPES:
                number = numbers.parse_number(text, ".", dict.fromkeys(_UNITS, 1))
                is_whole = sort != "count" or number % 1 == 0
                return is_whole and 0 <= number <= column.most * (100 if "%" in text else 1)
            case "material":
                return bool(re.search(r"[^\W\d]", text) or group_of(parse_material(text), {}))
        return True
    return False


def _is_telling(text: str, column: Column) -> bool:
    if not _is_readable(text, column):
        return False
    match column.type:
        case "material":
            return group_of(parse_material(text), {}) is not None
        case "size":
            return bool(re.search(r'(?i)^(dn|nps)|["a]$|^\d\S? ?\d/\d$', text))
        case "schedule":
            return bool(re.search(r"(?i)^s|^xx?s$|^t-?\d", text))
    is_a_word = len(text) > 1 and not re.fullmatch(r"(?i)[\d.,]+|yes|no|true|false", text)
    return column.type in WORDS and is_a_word


def _is_code(text: str, kind: Kind) -> bool:
    """An item's number has letters or marks beside its digits, and a shop's has letters."""
    is_numbered = kind is not ITEMS or _has_digits(text)
    is_a_date = any(_DATES.readings(text).values()) and not _DATES.lacks(text)
    is_a_figure = re.fullmatch(r"[\d.,]+", text) or is_a_date
    return is_numbered and text.count(" ") < 2 and not is_a_figure
