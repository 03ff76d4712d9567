"""Finding a table's header under its titles, and the column that each header means."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, lru_cache

from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.values.rates import parse_rate
from yardload.tasks.ingest.values.sizes import size_unit
from yardload.tasks.ingest.values.text import fold, plain
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import KINDS, PLAN, STAGE_COLUMNS, Kind
from yardload.tasks.vocabulary.spellings import HEADERS

_SEARCHED_ROWS = 50
_DEEPEST_HEADER = 3
UNIT = (
    r"kgs?|g|t|mt|tons?|tonnes?|톤|lbs?|m2|sqm|mm|cm|m|in|inch|인치|ft|%|pct|ea|pcs|days?|dn|nps|od"
)
_BRACKETS = r"[(\[]([^()\[\]]*)[)\]]"

# A word beside the name that makes it another quantity.
_PLANNED = r"plan|target|forecast|sched|계획|예정|목표"
_GROUP = r"(제작|fabrication)?(plan|planned|actual|계획|실적|예정)(일|일정|dates?)?"
_NOT_IF = {
    **dict.fromkeys(STAGE_COLUMNS, _PLANNED),
    **dict.fromkeys(("start_date", "due_date"), r"actual|실적"),
    **dict.fromkeys(("weight_kg", "unit_weight_kg"), r"/ ?(m|m2|ft)\b"),
}


@dataclass(frozen=True)
class Heading:
    """What stands above one column, top to bottom."""

    place: str
    lines: tuple[str, ...]
    unit: str = ""  # from a row of units

    @property
    def text(self) -> str:
        return " ".join(self.lines)

    @property
    def names(self) -> list[str]:
        """With all the lines above it, with fewer, and alone."""
        return [" ".join(self.lines[top:]) for top in range(len(self.lines))]


@dataclass(frozen=True)
class Header:
    row: int  # its last
    headings: tuple[Heading, ...]
    unnamed: tuple[Heading, ...] = ()  # columns with values but no header, called "column A"

    def find(self, name: str) -> Heading | None:
        """The first column with that header."""
        every = (*self.headings, *self.unnamed)
        return next((each for each in every if fold(name) in map(fold, each.names)), None)


@dataclass(frozen=True, order=True)
class Match:
    rank: tuple[int, int]  # of two headers for one column the lower wins
    column: str
    unit: str


class Vocabulary:
    """The headers that are understood: the built-in ones and the yard's own."""

    def __init__(self, inputs: InputSettings) -> None:
        own = (header for headers in inputs.columns.values() for header in headers)
        self._known = {fold(part) for header in own for part in (header, *header.split("+"))}
        self._known.update(*map(_spellings, (*KINDS.values(), PLAN)))

    def is_header(self, text: str) -> bool:
        return len(text) < 100 and any(name in self._known for name, _ in _readings(text))

    def find_header(self, grid: Grid) -> Header | None:
        """The row, or two or three merged rows, in which the most headers are understood."""
        rows = [
            (row, [" ".join((cell or "").split()) for cell in cells])
            for row, _, *cells in grid.cells.head(20 * _SEARCHED_ROWS).iter_rows()
            if any(cell and cell.strip() for cell in cells)
        ][:_SEARCHED_ROWS]
        best, best_merit, last = None, (0, 0), 0
        for bottom, (row, cells) in enumerate(rows):
            # Under the best header so far, a row with fewer known words than this is data.
            if bottom > last + _DEEPEST_HEADER and sum(map(self.is_header, cells)) <= best_merit[0]:
                continue
            neighbours = (rows[n][1] for n in (bottom - 1, bottom + 1) if 0 <= n < len(rows))
            if bottom and any(_are_data(cells, other) for other in neighbours):
                continue
            for top in range(bottom, max(bottom - _DEEPEST_HEADER, -1), -1):
                headings = _stacked([cells for _, cells in rows[top : bottom + 1]])
                merit = self._merit(headings)
                # Of two rows that do equally well, the upper one holds the names of groups.
                is_below = merit == best_merit and top == bottom == last + 1 and merit[0] > 1
                if merit > best_merit or is_below:
                    best, best_merit, last = Header(row, headings), merit, bottom
            if best and _has_days(best):  # the stages under them would pass for headers
                break
        if best and last + 1 < len(rows):
            best = _with_units(best, *rows[last + 1])
            return replace(best, unnamed=_unnamed(best, [cells for _, cells in rows[last + 1 :]]))
        return best

    def _merit(self, headings: Sequence[Heading]) -> tuple[int, int]:
        """How many are understood, and how many need the line above them."""
        understood = [next(filter(self.is_header, each.names), None) for each in headings]
        joined = sum(
            name is not None and name != each.lines[-1] and fold(name) in self._known
            for name, each in zip(understood, headings, strict=True)
        )
        grouped = sum(
            bool(re.fullmatch(_GROUP, fold(h.lines[-2]))) for h in headings if h.lines[1:]
        )
        return len({fold(name) for name in understood if name}), joined + grouped


def row_of_names(grid: Grid) -> Header | None:
    """The first row that is about as full as any, if it holds words and no figures."""
    rows = [
        (row, {place: " ".join(cell.split()) for place, cell in enumerate(cells) if cell})
        for row, _, *cells in grid.cells.head(50).iter_rows()
    ]
    widest = max((len(cells) for _, cells in rows), default=0)
    for row, cells in rows:
        if len(cells) >= max(2, 0.7 * widest):
            if not all(re.search(r"[^\W\d]|#|^$", text) for text in cells.values()):
                return None
            return Header(row, tuple(Heading(str(p), (t,)) for p, t in cells.items() if t))
    return None


def _has_days(header: Header) -> bool:
    days = [h for h in header.headings if re.match(r"\d+ ?[-/.월] ?(\d|[A-Za-z]{3})", h.lines[-1])]
    found = (match.column for heading in header.headings for match in matches(heading, PLAN))
    return len(days) > 1 and "item_id" in found


def _are_data(cells: list[str], others: list[str]) -> bool:
    """Whether two rows have their figures in the same columns, and written alike."""
    shapes = [
        [re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", text)) for text in pair]
        for pair in zip(cells, others, strict=True)
        if all(pair) and pair[0] != pair[1]
    ]
    return all(("9" in one) == ("9" in other) for one, other in shapes) and any(
        one == other and "9" in one and not re.search(r"[ (\[]", one) for one, other in shapes
    )


def matches(heading: Heading, kind: Kind) -> list[Match]:
    """The columns of `kind` for which this is a built-in header."""
    for depth, name in enumerate(heading.names):
        for spelling, unit in _readings(name):
            is_alone = depth == len(heading.lines) - 1
            if found := [
                Match((is_alone, rank), column, heading.unit or unit or size_unit(spelling))
                for column, rank in _spellings(kind).get(spelling, {}).items()
                if column not in _NOT_IF or not re.search(_NOT_IF[column], plain(heading.text))
            ]:
                return found
    return []


def unit_of(heading: Heading) -> str:
    return heading.unit or next((unit for _, unit in _readings(heading.text) if unit), "")


@cache
def _spellings(kind: Kind) -> dict[str, dict[str, int]]:
    """Each folded header, with the columns that it may mean and its rank among their headers."""
    found: dict[str, dict[str, int]] = defaultdict(dict)
    for column in kind.by_name:
        for rank, header in enumerate((column, *HEADERS.get(column, ()))):
            for word in ("", "actual", "실적") if column in STAGE_COLUMNS else ("",):
                for spelling in (word + fold(header), fold(header) + word):
                    found[spelling].setdefault(column, rank)
    return dict(found)


@lru_cache(maxsize=16384)
def _readings(header: str) -> tuple[tuple[str, str], ...]:
    return tuple(_read(plain(header)))


def _read(text: str) -> Iterator[tuple[str, str]]:
    """The names that a header may hold, folded, each with the unit beside it."""
    bare, notes = re.sub(_BRACKETS, " ", text).strip(" *"), re.findall(_BRACKETS, text)
    yield fold(text), notes[-1].strip() if notes else ""
    if notes:
        yield fold(bare), notes[-1].strip()
    if trailing := re.fullmatch(rf"(.*[^a-z])({UNIT})", bare):
        yield fold(trailing[1]), trailing[2]
    rate = re.fullmatch(r"(.*?(?:capa|capacity|능력))[ _,/]+(\D.*)", bare)
    if rate and parse_rate(rate[2]).is_whole:
        yield fold(rate[1]), ""
    if re.search("[가-힣]", text) and re.search("[a-z]{3}", text):  # the name in both languages
        unit = next((note for note in notes if re.fullmatch(UNIT, note)), "")
        text = text.replace(f"({unit})", "")
        korean, english = fold(re.sub("[a-z]", "", text)), fold(re.sub("[가-힣]", "", text))
        if columns := _columns_called(korean) & _columns_called(english):
            yield fold(min(columns)), unit
        yield from ((fold(note), unit) for note in notes if not re.fullmatch(UNIT, note))


def _columns_called(spelling: str) -> set[str]:
    return {column for kind in KINDS.values() for column in _spellings(kind).get(spelling, ())}


def _stacked(rows: list[list[str]]) -> tuple[Heading, ...]:
    """A cell of an upper row spans to the next filled one, as merged cells do."""
    headings, spanning = [], [""] * len(rows)
    for place, cells in enumerate(zip(*rows, strict=True)):
        filled = [level for level, cell in enumerate(cells) if cell]
        if filled:
            spanning[filled[0] :] = cells[filled[0] :]
            headings.append(Heading(str(place), tuple(dict.fromkeys(filter(None, spanning)))))
    return tuple(headings)


def _unnamed(header: Header, rows: list[list[str]]) -> tuple[Heading, ...]:
    named = {heading.place for heading in header.headings}
    return tuple(
        Heading(str(place), (f"column {_letters(place)}",))
        for place, cells in enumerate(zip(*rows, strict=True))
        if any(cells) and str(place) not in named
    )


def _letters(place: int) -> str:
    return (_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def _with_units(header: Header, row: int, cells: list[str]) -> Header:
    """Take in the next row if it holds nothing but units."""
    units = {str(place): plain(cell).strip("()[] ") for place, cell in enumerate(cells) if cell}
    is_rate = r"\D{1,9}/(d|day|week|month|일|주|월)"
    is_unit = rf"{UNIT}|[-\"]|units?:?|단위|{is_rate}|[ymd]{{2,4}}([-./][ymd]{{2,4}}){{2}}"
    if not all(re.fullmatch(is_unit, unit) for unit in units.values()):
        return header
    headings = (
        Heading(h.place, h.lines, units.get(h.place, "").strip("-")) for h in header.headings
    )
    return Header(row, tuple(headings))
