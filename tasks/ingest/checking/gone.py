"""Items that a list of everything no longer has. Each is cancelled until it is listed again."""

import re
from collections.abc import Iterator

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.phrases import counted, listed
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
_CUT_SHORT = "the list may have been cut short"
_LOOKS_COMPLETE = "the list looks complete, but is not among inputs.complete_lists"


class Disappearances:
    """Made before any row is held back, since such a row is not gone."""

    def __init__(
        self, lists: list[tuple[InboxFile, list[Table]]], ledger: Ledger, inputs: InputSettings
    ) -> None:
        self._inputs, self._ledger = inputs, ledger
        self._lists = [
            (file, tables, pl.concat(table.rows.select(KEY) for table in tables))
            for file, tables in lists
        ]

    def reports(self, db: DuckDBPyConnection, questions: Questions) -> Iterator[pl.DataFrame]:
        """Rows for input_progress. Tonight's items and reports must have been stored."""
        if not self._lists:
            return
        yield from self._returned(db)
        tonight = [
            ListOfItems(file.file, file.precedence, tables[0].layout_code, tables[0].grid.sheet)
            for file, tables, _ in self._lists
        ]
        every = [*self._ledger.lists_of_items, *tonight]
        for this, (file, tables, keys) in zip(tonight, self._lists, strict=True):
            if tables[0].question == tables[0].layout_code:  # it may be no list of items at all
                continue
            same = [each for each in every if self._continues(this, each)]
            if any(each.precedence > this.precedence and each.file == this.file for each in same):
                continue
            others = [each.precedence for each in every if each not in same and self._pattern(each)]
            earlier = [each for each in same if each.precedence < this.precedence]
            # Of a pile of exports that is read in one night, the earlier are judged by the last.
            later = [k for each, (_, _, k) in zip(tonight, self._lists, strict=True) if each in same
                     and each.precedence > this.precedence]  # fmt: skip
            if earlier and not any(_share_projects(keys, each) for each in later):
                members = _once_listed(db, this, earlier, others, tables[0])
                is_in_scope = pl.col("project_id").is_in(keys["project_id"].implode())
                members = members.filter(pl.col("has_same_name") | is_in_scope | keys.is_empty())
                gone = self._judged(this, tables[0], keys, members, questions)
                yield _as_reports(gone, file, "cancelled")

    def _pattern(self, listing: ListOfItems) -> str | None:
        patterns = self._inputs.complete_lists
        return next((p for p in patterns if is_matched(p, listing.file, listing.sheet)), None)

    def _continues(self, this: ListOfItems, other: ListOfItems) -> bool:
        """Whether the two are exports of one list."""
        if pattern := self._pattern(this):
            return pattern == self._pattern(other)
        names = {re.sub(r"[\d\W_]+", "", each.file) for each in (this, other)}
        return len(names) == 1 or this.layout == other.layout

    def _judged(
        self,
        this: ListOfItems,
        table: Table,
        keys: pl.DataFrame,
        members: pl.DataFrame,
        questions: Questions,
    ) -> pl.DataFrame:
        """The keys to cancel. Those that need a person's word are named instead."""
        missing = members.join(keys, on=KEY, how="anti")
        gone, kept = missing.filter(~pl.col("is_named_since")), members.height - missing.height
        gone = gone.select(KEY).sort(KEY)
        if gone.is_empty():
            return gone
        if self._pattern(this):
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
        items, names = counted(gone.height, "item"), listed(gone["item_id"].to_list())
        question.effects.append(f"it cancels {items} ({names})")
        questions.ask(question)
        table.question = table.question or question.code
        cause = f"this list has lost {items}, which stay ordered until that is confirmed: {names}"
        table.warn("item_id", cause, question.remedy)
        return gone.clear()

    def _returned(self, db: DuckDBPyConnection) -> Iterator[pl.DataFrame]:
        cancelled = select(
            db,
            "select project_id, item_id, precedence from input_progress "
            "where record = ? and stage is not null and known_until = '9999-12-31'",
            _RECORD,
        )
        for file, tables, _ in self._lists if cancelled.height else ():
            taken = pl.concat(table.good_rows.select(KEY) for table in tables)
            earlier = cancelled.filter(pl.col("precedence") < file.precedence)
            yield _as_reports(earlier.join(taken, on=KEY, how="semi"), file, None)


def _share_projects(keys: pl.DataFrame, others: pl.DataFrame) -> bool:
    return keys.is_empty() or keys["project_id"].is_in(others["project_id"].implode()).all()


def _once_listed(
    db: DuckDBPyConnection,
    this: ListOfItems,
    earlier: list[ListOfItems],
    others: list[int],
    table: Table,
) -> pl.DataFrame:
    files = pl.DataFrame(earlier).with_columns(has_same_name=pl.col("file") == this.file)
    with as_table(db, "earlier_lists", files.unique(["file", "precedence"])):
        members: pl.DataFrame = sql.query(
            db,
            "ingest/once_listed",
            precedence=this.precedence,
            other_lists=others,
            read_on=table.received_on,
        ).pl()
    return members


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
