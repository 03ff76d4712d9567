"""Items that a list of everything no longer has. Each is cancelled until it is listed again."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.checking.links import KEY
from yardload.tasks.ingest.checking.questions import Question, Questions, code_of
from yardload.tasks.ingest.reading.files import InboxFile, Ledger, ListOfItems
from yardload.tasks.ingest.tables.recognition import is_matched
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.warehouse.tables import as_table, select

_RECORD = "gone"  # in input_progress
# An export that loses more than both of these, beyond the items that it gains, may be cut short.
_FEW_ITEMS = 3
_FEW_OF_ALL = 0.1
_CUT_SHORT = Message("the list may have been cut short")
_LOOKS_COMPLETE = Message("the list looks complete, but is not among inputs.complete_lists")


@dataclass(frozen=True)
class _Export:
    """One of tonight's files of items."""

    file: InboxFile
    tables: list[Table]
    keys: pl.DataFrame

    @cached_property
    def listing(self) -> ListOfItems:
        first = self.tables[0]
        return ListOfItems(
            self.file.file, self.file.precedence, first.layout_code, first.grid.sheet
        )


class Disappearances:
    """Made before any row is held back, since such a row is not gone."""

    def __init__(
        self, lists: list[tuple[InboxFile, list[Table]]], ledger: Ledger, inputs: InputSettings
    ) -> None:
        self._inputs, self._ledger = inputs, ledger
        self._exports = [
            _Export(file, tables, pl.concat(table.rows.select(KEY) for table in tables))
            for file, tables in lists
        ]

    def reports(self, db: DuckDBPyConnection, questions: Questions) -> Iterator[pl.DataFrame]:
        """Rows for input_progress. Tonight's items and reports must have been stored."""
        if not self._exports:
            return
        yield from self._returned(db)
        for export in filter(self._is_latest, self._exports):
            this = export.listing
            same = {each for each in self._patterns if self._continues(this, each)}
            others = [
                e.precedence for e, pattern in self._patterns.items() if pattern and e not in same
            ]
            if earlier := [each for each in same if each.precedence < this.precedence]:
                members = _once_listed(db, export, earlier, others)
                yield _as_reports(
                    self._judged(export, members, questions), export.file, "cancelled"
                )

    @cached_property
    def _patterns(self) -> dict[ListOfItems, str | None]:
        """Each list of items ever read, with the entry of complete_lists that names it."""
        patterns = self._inputs.complete_lists
        return {
            each: next((p for p in patterns if is_matched(p, each.file, each.sheet)), None)
            for each in (*self._ledger.lists_of_items, *(e.listing for e in self._exports))
        }

    def _continues(self, this: ListOfItems, other: ListOfItems) -> bool:
        """Whether the two are exports of one list."""
        if pattern := self._patterns[this]:
            return pattern == self._patterns[other]
        names = {re.sub(r"[\d\W_]+", "", each.file) for each in (this, other)}
        return len(names) == 1 or this.layout == other.layout

    def _is_latest(self, export: _Export) -> bool:
        """Of a pile of exports that is read in one night, only the last of each project counts."""
        this, table = export.listing, export.tables[0]
        if table.question == table.layout_code:  # it may be no list of items at all
            return False
        return not any(
            later.file.precedence > this.precedence
            and self._continues(this, later.listing)
            and _share_projects(export.keys, later.keys)
            for later in self._exports
        )

    def _judged(self, export: _Export, members: pl.DataFrame, questions: Questions) -> pl.DataFrame:
        """The keys to cancel. Those that need a person's word are named instead."""
        keys, table = export.keys, export.tables[0]
        missing = members.join(keys, on=KEY, how="anti")
        gone, kept = missing.filter(~pl.col("is_named_since")), members.height - missing.height
        gone = gone.select(KEY).sort(KEY)
        if gone.is_empty():
            return gone
        if self._patterns[export.listing]:
            lost = gone.height - keys.join(members, on=KEY, how="anti").height
            is_short = lost > max(_FEW_ITEMS, _FEW_OF_ALL * members.height)
            is_short |= gone.height > max(kept, 1) or keys.is_empty()
            is_short |= keys["item_id"].has_nulls()  # a row whose id is unreadable may be any
            if not (is_short and self._inputs.guard):
                return gone
            doubt = _CUT_SHORT
        elif kept >= gone.height and (kept > _FEW_ITEMS or members["is_repeated"].any()):
            doubt = _LOOKS_COMPLETE
        else:
            return gone.clear()
        question = Question(code_of(gone), table.file, doubt)
        if answer := questions.answer(question.code):
            return gone if answer == "yes" else gone.clear()
        items, names = gone.height, listed(gone["item_id"].to_list())
        question.effects.append(
            Message("it cancels {items:item/items} ({names})", items=items, names=names)
        )
        questions.ask(question)
        table.question = table.question or question.code
        cause = Message(
            "this list has lost {items:item/items}, and nothing is cancelled without a yes: "
            "{names}",
            items=items,
            names=names,
        )
        table.warn("item_id", cause, question.remedy)
        return gone.clear()

    def _returned(self, db: DuckDBPyConnection) -> Iterator[pl.DataFrame]:
        cancelled = select(
            db,
            "select project_id, item_id, precedence from input_progress "
            "where record = ? and stage is not null and known_until = '9999-12-31'",
            _RECORD,
        )
        for export in self._exports if cancelled.height else ():
            taken = pl.concat(table.good_rows.select(KEY) for table in export.tables)
            earlier = cancelled.filter(pl.col("precedence") < export.file.precedence)
            yield _as_reports(earlier.join(taken, on=KEY, how="semi"), export.file, None)


def _share_projects(keys: pl.DataFrame, others: pl.DataFrame) -> bool:
    return keys.is_empty() or keys["project_id"].is_in(others["project_id"].implode()).all()


def _once_listed(
    db: DuckDBPyConnection, export: _Export, earlier: list[ListOfItems], others: list[int]
) -> pl.DataFrame:
    """What the export should have. Under a new name, it speaks only for its own projects."""
    files = pl.DataFrame(earlier).with_columns(has_same_name=pl.col("file") == export.file.file)
    with as_table(db, "earlier_lists", files.unique(["file", "precedence"])):
        members: pl.DataFrame = sql.query(
            db,
            "ingest/once_listed",
            precedence=export.file.precedence,
            other_lists=others,
            read_on=export.tables[0].received_on,
        ).pl()
    is_in_scope = pl.col("project_id").is_in(export.keys["project_id"].unique().implode())
    return members.filter(pl.col("has_same_name") | is_in_scope | export.keys.is_empty())


def _as_reports(keys: pl.DataFrame, file: InboxFile, stage: str | None) -> pl.DataFrame:
    """Without a stage, they take the cancellation back."""
    return keys.select(KEY).with_columns(
        record=pl.lit(_RECORD),
        stage=pl.lit(stage, pl.String),
        waiting=False,
        file=pl.lit(file.file),
        row=pl.lit(None, pl.Int64),
        precedence=file.precedence,
        name_precedence=file.precedence,
    )
