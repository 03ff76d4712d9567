"""The settings that would make a strange export read, judged by its headers and its values."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import UnreadableError, errors_in, gathered
from yardload.tasks.ingest.reading.files import InboxFile
from yardload.tasks.ingest.tables.fitting import Guess
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.ingest.tables.reader import TableReader
from yardload.tasks.ingest.tables.recognition import BY_HEADERS
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.dates import ORDERS, Dates
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.onboarding.item_lists import HISTORY, reconcile, repeats, says
from yardload.tasks.onboarding.sheets import (
    Columns,
    Sheet,
    changed,
    sheets_of,
    with_columns,
    with_entry,
)
from yardload.tasks.settings import Settings
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary import kinds
from yardload.tasks.vocabulary.cues import CUES
from yardload.tasks.vocabulary.kinds import Kind

Known = Mapping[str, Collection[str]]  # the ids in a column of the yard's other files

# Of these, an item needs one for its work to be measured.
MEASURES = {"work", "size", "weight_kg", "unit_weight_kg", "total_weight_kg"}
_EXPORTED = (kinds.ITEMS, kinds.PARTNERS, kinds.WELDS, kinds.PROGRESS, kinds.QUALITY)
# Lists of dates, which would pass for items if an item needed no work.
_DATING = (kinds.PACKAGES, kinds.MATERIALS)
_CAPACITY = "capacity_per_day"
_SHOP = "partner_id"
_BUILT_IN = 2.5  # what a header that is understood counts, beside the scores of guesses
_CLEARLY = 1.5  # by which another kind must beat the one that a table is read as


@dataclass
class Proposal:
    inputs: InputSettings
    files: list[str] = field(default_factory=list)
    reasons: dict[str, str] = field(default_factory=dict)  # by the setting's name under inputs


@dataclass
class _Candidate:
    kind: Kind
    columns: Columns
    defaults: dict[str, str]
    score: float

    @property
    def is_complete(self) -> bool:
        present = self.columns.keys() | self.defaults.keys()
        return not any(present.isdisjoint(group) for group in self.kind.required)


def propose(files: Iterable[InboxFile], settings: Settings, night: date, known: Known) -> Proposal:
    """What is proposed for a file has been tried, and loses it no row."""
    proposal = Proposal(settings.inputs)
    for file in files:
        with suppress(UnreadableError, OSError):
            tried = _Proposer(file, settings, proposal.inputs, night, known)
            before = tried.good_rows()
            tried.improve()
            if tried.inputs != proposal.inputs and tried.good_rows() >= max(before, 1):
                proposal.inputs = tried.inputs
                proposal.files.append(file.file)
                proposal.reasons |= tried.reasons
    return proposal


class _Proposer:
    def __init__(
        self, file: InboxFile, settings: Settings, inputs: InputSettings, night: date, known: Known
    ) -> None:
        self._file, self._settings, self._night, self._known = file, settings, night, known
        self.inputs = inputs
        self.reasons: dict[str, str] = {}

    def improve(self) -> None:
        read = {table.file for table in self._tables()}
        for sheet in sheets_of(self._file, self._reader().grids(self._file.path), self.inputs):
            if best := self._best_reading(sheet, is_beside_inputs=bool(read - {sheet.title})):
                self._adopt(sheet, best)
        self._settle_ambiguities(self._tables())

    def good_rows(self) -> int:
        return sum(table.good_rows.height for table in self._tables())

    def _reader(self) -> TableReader:
        return TableReader(self._settings.model_copy(update={"inputs": self.inputs}), self._night)

    def _tables(self) -> list[Table]:
        try:
            return self._reader().read(self._file.path, self._file.file).tables
        except UnreadableError:
            return []

    def _best_reading(self, sheet: Sheet, *, is_beside_inputs: bool) -> _Candidate | None:
        if not (recognised := sheet.recognised(self.inputs)) or not sheet.sample.rows:
            return None
        layout, told_by = recognised
        if layout.is_returned and not layout.missing:  # one shop's slips must not change all forms
            return None
        is_unread = bool(layout.missing) or len(layout.sources) < 2
        own = self._as_kind(sheet, layout.kind)
        needs_mending = is_unread or self._is_misread(sheet, layout.kind)
        candidates = [own] if needs_mending and own.is_complete else []
        if told_by == BY_HEADERS:
            to_beat = 0 if needs_mending else own.score + _CLEARLY
            others = (self._as_kind(sheet, kind) for kind in _EXPORTED if kind is not own.kind)
            candidates += [each for each in others if each.is_complete and each.score >= to_beat]
            # A workbook's summaries and notes look a little like inputs too.
            least = 3 + 2 * is_beside_inputs if is_unread else 0
            candidates = [c for c in candidates if len(c.columns) + len(c.defaults) >= least]
            if is_unread and all(c.kind is kinds.ITEMS and _has_no_work(c) for c in candidates):
                dating = (self._as_kind(sheet, kind) for kind in _DATING)
                candidates = [each for each in dating if each.is_complete] or candidates
        return max(candidates, key=lambda candidate: candidate.score, default=None)

    def _is_misread(self, sheet: Sheet, kind: Kind) -> bool:
        columns = sheet.columns(kind, self.inputs)
        if columns != self._credible(sheet, kind):
            return True
        return kind is kinds.ITEMS and (
            MEASURES.isdisjoint(columns) or repeats(sheet, columns) or _passes_due(sheet, columns)
        )

    def _credible(self, sheet: Sheet, kind: Kind) -> Columns:
        """The columns as now read, but for a built-in header over values that do not fit."""
        return {
            name: headings
            for name, headings in sheet.columns(kind, self.inputs).items()
            if self.inputs.for_column("columns", kind.name, name)
            or not sheet.sample.contradicts(headings[0], kind.by_name[name])
        }

    def _as_kind(self, sheet: Sheet, kind: Kind) -> _Candidate:
        columns = self._credible(sheet, kind)
        score = _BUILT_IN * len(columns)
        is_painting = self._settings.painting.enabled
        open_ = [c.name for c in kind.columns if is_painting or not c.of_painting]
        guesses = sheet.sample.guesses(sheet.unread(columns), kind, open_, self._known)
        for guess in guesses:
            if guess.heading in sheet.unread(columns) and (
                guess.column not in columns
                or _says_more(sheet, guess.heading, guess.column, columns)
            ):
                score += guess.score * (guess.column not in columns)
                columns[guess.column] = (guess.heading,)
        if kind is kinds.ITEMS:
            reconcile(sheet, columns, guesses)
        elif kind is kinds.PARTNERS and not self.inputs.for_column("columns", kind.name, _SHOP):
            _prefer_code(sheet, columns, guesses, self._known.get(_SHOP, ()))
        is_dated = kind is kinds.ITEMS and _passes_due(sheet, columns)
        return _Candidate(kind, columns, {} if is_dated else self._defaults(kind, columns), score)

    def _defaults(self, kind: Kind, columns: Columns) -> dict[str, str]:
        """For a list without dates or families, what the yard's settings suggest."""
        by_weight = any(says(h, CUES["weight_kg"].names) for h in columns.get(_CAPACITY, ()))
        is_steel = by_weight if kind is kinds.PARTNERS else "size" not in columns
        family = "steel" if is_steel else "spool"
        if kind is kinds.PARTNERS and "family" not in columns:
            wanted = {"family": family}
        elif kind is kinds.ITEMS and columns.keys().isdisjoint({"due_date", "cycle_days"}):
            days = str(self._settings.families[family].standard_cycle_days)
            wanted = {} if MEASURES.isdisjoint(columns) else {"cycle_days": days}
        else:
            wanted = {}
        return {c: self.inputs.for_column("defaults", kind.name, c) or v for c, v in wanted.items()}

    def _adopt(self, sheet: Sheet, candidate: _Candidate) -> None:
        kind = candidate.kind
        for name, value in candidate.defaults.items():
            if self.inputs.for_column("defaults", kind.name, name) is None:
                self.inputs = with_entry(self.inputs, "defaults", kind, name, value)
                self.reasons[f"defaults.{kind.name}.{name}"] = Message(
                    "assumed: no column gives it"
                )
        self.inputs = with_columns(self.inputs, sheet, kind, candidate.columns)
        for name, headings in candidate.columns.items():
            shown = ", ".join(list(dict.fromkeys(sheet.sample.values(*headings)))[:3])
            reason = Message("such as {values}", values=shown)
            if name in HISTORY.values():
                reason = Message(
                    "the list records finished work, so nothing is already placed there"
                )
            self.reasons[f"columns.{kind.name}.{name}"] = reason
        self.reasons["ignore_columns"] = Message("the values are not what the header suggests")

    def _settle_ambiguities(self, tables: list[Table]) -> None:
        errors = errors_in(gathered(table.problems for table in tables)).drop_nulls("value")

        def waiting_for(setting: str) -> list[str]:
            return errors.filter(pl.col("remedy").str.contains(setting))["value"].to_list()

        dates = Dates(self._night)
        if (texts := waiting_for("date_order")) and (order := _likeliest_order(texts, dates)):
            self.inputs = changed(self.inputs, date_order=order)
            self.reasons["date_order"] = Message(
                "this makes {texts} mean {day}", texts=texts[0], day=dates.parse(texts[0], [order])
            )
        if texts := waiting_for("decimal_mark"):
            # Semicolons separate values where the comma is taken by decimals.
            mark = "," if tables[0].grid.separator == ";" else "."
            self.inputs = changed(self.inputs, decimal_mark=mark)
            number = texts[0].replace("," if mark == "." else ".", "").replace(",", ".")
            self.reasons["decimal_mark"] = Message(
                "this makes {texts} mean {number}", texts=texts[0], number=number
            )


def _has_no_work(items: _Candidate) -> bool:
    return MEASURES.isdisjoint(items.columns)


def _passes_due(sheet: Sheet, columns: Columns) -> bool:
    """Then an assumed cycle would hide the yard's own dates."""
    return "due_date" not in columns and any(map(sheet.sample.may_be_due, sheet.unread(columns)))


def _says_more(sheet: Sheet, heading: Heading, name: str, columns: Columns) -> bool:
    """Three levels of urgency in words are better than a column of 0 and 1."""
    if name != "urgency":
        return False
    column, is_clear = kinds.ITEMS.by_name[name], sheet.sample.is_unmistakable
    return is_clear(heading, column) and not is_clear(columns[name][0], column)


def _prefer_code(
    sheet: Sheet, columns: Columns, guesses: list[Guess], known: Collection[str]
) -> None:
    """A shop's name stands in for its id only if it has no code, or is known by that name."""
    named, free = columns.get(_SHOP, ()), sheet.unread(columns)
    codes = [
        guess.heading
        for guess in guesses
        if guess.column == _SHOP
        and guess.heading in free
        and says(guess.heading, CUES[_SHOP].names)
        and says(guess.heading, CUES[_SHOP].confirms)
    ]
    is_a_name = any(says(heading, CUES["name"].names) for heading in named)
    if codes and is_a_name and not any(loose(v) in known for v in sheet.sample.values(*named)):
        columns[_SHOP] = (codes[0],)
        columns.setdefault("name", named)


def _likeliest_order(texts: list[str], dates: Dates) -> str | None:
    """The one that puts the dates nearest to the night."""
    distances = {
        order: sum(
            abs(((dates.readings(text).get(order) or date.max) - dates.night).days)
            for text in set(texts)
        )
        for order in ORDERS
    }
    best, *others = sorted(distances, key=lambda order: (distances[order], order == "ymd"))
    readings = [dates.readings(text) for text in set(texts)]
    rivals = [o for o in others if any(each.get(o) != each.get(best) for each in readings)]
    return best if all(distances[best] < distances[rival] for rival in rivals) else None
