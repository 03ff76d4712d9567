"""The one guard against a file that changes more than it was meant to.

Any table with an item's number in it looks like a revision of that item. So a strange table, whose
kind was guessed and whose layout is new, changes no known item until a person has said yes. Of
other tables, only the suspect changes wait.
"""

from collections.abc import Mapping
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking import changes
from yardload.tasks.ingest.checking.links import KEY
from yardload.tasks.ingest.checking.questions import Question, Questions, code_of
from yardload.tasks.ingest.reading.files import InboxFile, Ledger
from yardload.tasks.ingest.storing.versions import FOREVER
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.vocabulary import kinds
from yardload.tasks.warehouse.tables import as_table, select

_SUSPECT = Message("this is more than a routine file changes")
_WELD = [*KEY, "record", "size", "count", "location"]


class Guard:
    """Its methods take tonight's tables of a kind, oldest first, and hold rows back in them."""

    def __init__(
        self,
        db: DuckDBPyConnection,
        ledger: Ledger,
        questions: Questions,
        files: Mapping[Table, InboxFile],
        night: date,
    ) -> None:
        self._db, self._ledger, self._questions = db, ledger, questions
        self._files, self._night = files, night
        self._used_tonight: set[tuple[str, str]] = set()

    def check_items(self, tables: list[Table]) -> None:
        if not any(map(self._may_ask, tables)):
            return
        mentioned = pl.concat(table.good_rows.select(KEY) for table in tables)
        formers = pl.concat(t.good_rows.select("project_id", item_id="former_id") for t in tables)
        stored = self._current("input_items", pl.concat([mentioned, formers.drop_nulls()]))
        columns = [n for n in (*kinds.ITEMS.by_name, "weight_is_total") if n in stored]
        known = stored.select(*columns, "precedence")
        jobs = self._standing(mentioned).select(*KEY, "job_partner_id")
        # An item that only one row mentions, as most new ones are, has nothing to be compared with.
        repeated = pl.concat([mentioned, known.select(KEY)]).filter(pl.struct(KEY).is_duplicated())
        # A strange table is compared with what the others make of the item, whichever came first.
        for table in sorted(tables, key=self._is_strange):
            rows = table.good_rows.join(repeated, on=KEY, how="semi")
            rows = pl.concat([rows, table.good_rows.drop_nulls("former_id")]).unique("row")
            if rows.is_empty() and not self._is_strange(table):
                continue
            after = _revised(known.drop("precedence"), self._unless_outdated(table, rows, known))
            if self._may_ask(table):
                before = known.join(jobs, on=KEY, how="left")
                found = changes.of_items(before, after, known["item_id"])
                new = changes.of_new_items(table.good_rows.join(known, on=KEY, how="anti"))
                self._decide(table, pl.concat([found, new]))
            taken = after.join(table.good_rows, on=KEY, how="semi")
            known = pl.concat([known.join(taken, on=KEY, how="anti"), taken], how="diagonal")

    def check_about_items(self, tables: list[Table], items: pl.DataFrame) -> None:
        """`items` is ingest/item_keys.sql, and the tables have been linked to it."""
        if not (asking := [each for each in tables if self._may_ask(each)]):
            return
        items = items.join(pl.concat(each.rows.select(KEY) for each in asking), KEY, "semi")
        is_known = (pl.col("first_read") < self._night) | pl.col("has_job")
        items = items.join(self._standing(items), on=KEY).with_columns(is_known=is_known)
        self._check_welds([each for each in tables if each.kind is kinds.WELDS], items)
        [(open_items,)] = self._db.execute("select count(*) from jobs where is_open").fetchall()
        for table in asking:
            if table.kind is kinds.PROGRESS:
                self._decide(table, changes.of_reports(table.good_rows, items, open_items))
            elif table.kind is kinds.PINS:
                self._decide(table, changes.of_pins(table, items))

    def _check_welds(self, tables: list[Table], items: pl.DataFrame) -> None:
        if not tables:
            return
        known = self._current("input_welds", items).select(*_WELD, "precedence")
        for table in sorted(tables, key=self._is_strange):
            rows = self._unless_outdated(table, table.good_rows, known)
            rows = rows.select(_WELD).cast(known.drop("precedence").schema)
            if self._may_ask(table):
                before = known.join(rows, on=KEY, how="semi")
                is_log = self._has_reports(table)
                found = changes.of_welds(before, _with_welds(before, rows), items, is_log=is_log)
                self._decide(table, found)
            known = _with_welds(known, rows.join(table.good_rows, on=KEY, how="semi"))

    def _may_ask(self, table: Table) -> bool:
        listed = table.beside or table
        is_ours = listed.layout.has_own_headers and "order_id" not in listed.layout.sources
        is_ours |= listed.layout.has_form
        return not is_ours and not self._files[table].was_taken_whole(listed.file)

    def _is_strange(self, table: Table) -> bool:
        listed = table.beside or table
        code = listed.layout_code
        return (
            listed.is_guessed
            and self._may_ask(table)
            and self._questions.answer(code) != "yes"
            and (code in self._ledger.doubted_layouts or code not in self._ledger.used_layouts)
        )

    def _decide(self, table: Table, found: pl.DataFrame) -> None:
        listed = table.beside or table
        code = listed.layout_code
        is_doubted = code in self._ledger.doubted_layouts
        # A first night may bring several exports of one layout, each revising the one before.
        is_repeat = (code, table.kind.name) in self._used_tonight and not is_doubted
        if self._is_strange(table) and not is_repeat:
            if self._questions.answer(code) == "no":
                listed.question = code
                table.leave_out(table.rows["row"])
            # New orders raise no doubt, but they wait with the rest once there is one.
            elif is_doubted or (found["effect"] != changes.Effect.NEW_ORDER).any():
                self._hold(table, found, Question(code, listed.file, self._doubt_about(listed)))
                table.held_rows += table.bad_rows  # it may be no input, so they stop no night
            elif self._ledger.is_first_night:
                self._used_tonight.add((code, table.kind.name))
        elif (suspect := found.filter("is_suspect")).height:
            code = code_of(suspect.with_columns(pl.col("ratio").round(3)))
            is_first_answer = listed.is_guessed and not self._was_used(listed)
            if self._questions.answer(code) != "yes" and not is_first_answer:
                found = found.join(suspect, on=KEY, how="semi")
                self._hold(table, found, Question(code, listed.file, _SUSPECT))

    def _has_reports(self, table: Table) -> bool:
        return any(other.beside is table for other in self._files)

    def _doubt_about(self, table: Table) -> Message:
        if table.kind is kinds.WELDS and self._has_reports(table):
            # Neither answer suits a day's report: a yes shrinks the spools, and a no loses it.
            return Message(
                "this layout is new, and was only guessed to list all of each spool's welds. If it"
                " is a day's report, do not answer, but set its kind to progress in inputs.files"
            )
        return Message(
            "this layout is new, and was only guessed to be {kind}", kind=table.kind.name
        )

    def _was_used(self, table: Table) -> bool:
        """Not so while the file that a person has just said yes to is being taken in."""
        code = table.layout_code
        return self._questions.answer(code) != "yes" or code in self._ledger.used_layouts

    def _hold(self, table: Table, found: pl.DataFrame, question: Question) -> None:
        (table.beside or table).question = question.code
        if self._questions.answer(question.code) == "no":
            table.leave_out(table.rows.join(found, on=KEY, how="semi")["row"])
            return
        for effect, keys in changes.in_words(found):
            question.effects.append(effect)
            rows = table.good_rows.join(keys, on=KEY, how="semi")["row"]
            cause = Message("this is held back, because {effect}", effect=effect)
            table.report(pl.col("row").is_in(rows.implode()), "item_id", cause, question.remedy)
            table.held_rows += rows.to_list()
        if question.effects:
            self._questions.ask(question)

    def _unless_outdated(
        self, table: Table, rows: pl.DataFrame, known: pl.DataFrame
    ) -> pl.DataFrame:
        """What a newer file has said since is not overridden, so there is nothing to ask."""
        newer = known.filter(pl.col("precedence") > self._files[table].precedence)
        return rows.join(newer, on=[*KEY, *({"record"} & {*known.columns})], how="anti")

    def _current(self, name: str, keys: pl.DataFrame) -> pl.DataFrame:
        with as_table(self._db, "mentioned", keys.select(KEY)):
            query = f"from {name} semi join mentioned using (project_id, item_id)"
            return select(self._db, f"{query} where known_until = ?", FOREVER)

    def _standing(self, keys: pl.DataFrame) -> pl.DataFrame:
        with as_table(self._db, "mentioned", keys.select(KEY)):
            standing: pl.DataFrame = sql.query(self._db, "ingest/standing").pl()
        return standing


def _revised(known: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The items as `rows` would leave them: a column that their file lacks stays as it was."""
    pairs = rows.join(known, on=KEY, how="left", suffix="_before")
    return pairs.select(
        *KEY,
        *(
            pl.when(f"lacks_{name}").then(f"{name}_before").otherwise(name).cast(dtype).alias(name)
            for name, dtype in known.drop(KEY).schema.items()
        ),
    )


def _with_welds(known: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    return pl.concat([known.join(rows, on=[*KEY, "record"], how="anti"), rows], how="diagonal")
