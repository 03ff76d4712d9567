"""Making a database file hold the warehouse's published tables, with views and comments.

Writing years of nights takes seconds, and a night or a save at the desk changes few rows. So a copy
of the earlier file is brought up to date where it differs from the warehouse. No writer has to say
what it touched, so none can forget to.
"""

import hashlib
import os
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.publish.dictionary import Comments, dictionary
from yardload.tasks.publish.differences import Outdated, Span, bring_up_to_date
from yardload.tasks.publish.totals import Stretches, count, differing, take_totals
from yardload.tasks.warehouse.database import attached, literal
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.warehouse.tables import NIGHT_TABLES

OLDEST_CLIENT = "v1.4.0"
# The files of sql/views, each after those that it reads.
VIEWS = (
    "placements",
    "items",
    "item_events",
    "latest_run",
    "latest_night",
    "latest_allocations",
    "free_slots",
    "item_outlook",
    "work_at_risk",
    "shop_performance",
    "packages",
    "projects",
    "readiness",
    "outlook",
)
# The warehouse keeps an item's making and its painting in one table. Each is published on its own.
_PARTS = {
    "allocations": ("not is_painting", ("is_painting", "maker_id"), {}),
    "paint_allocations": (
        "is_painting",
        ("is_painting", "lot_id", "lot_partner_id"),
        {"partner_id": "painter_id", "maker_id": "partner_id"},
    ),
}

_empty_files: dict[str, bytes] = {}  # by layout; commenting every column is slow


@dataclass(frozen=True)
class Relation:
    schema: str
    name: str
    columns: dict[str, str]  # their types
    source: Span  # its rows in the warehouse

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"


def mirror(warehouse: DuckDBPyConnection, path: Path) -> None:
    """Write a new file."""
    tables = _published(warehouse)
    _write_empty(path, tables)
    with _writing(path) as results:
        _fill(warehouse, results, tables, since=None)


def mirror_changes(warehouse: DuckDBPyConnection, earlier: Path, path: Path) -> bool:
    """Write an updated copy of an earlier file.

    False if that is missing or damaged, or has other tables, views or comments than today's.
    """
    tables = _published(warehouse)
    # A fault of the warehouse is passed over here too, and met again in writing a new file.
    with suppress(OSError, duckdb.Error):
        with _writing(shutil.copyfile(earlier, path)) as results:
            [(layout, written)] = results.execute("select layout_digest(), written_at()").fetchall()
            if layout != _layout(tables, relations(results)):
                return False
            # Neither a night nor a planner's change writes to the rows of an earlier night.
            is_as_written = written == earlier.stat().st_mtime_ns
            _fill(warehouse, results, tables, latest_night(results) if is_as_written else None)
        return True
    return False


def relations(db: DuckDBPyConnection) -> list[Relation]:
    """The tables and views of the database in use."""
    rows = db.execute("""
        select
            schema_name,
            table_name,
            map(list(column_name order by column_index), list(data_type order by column_index))
        from duckdb_columns()
        where database_name = current_database() and not internal
        group by schema_name, table_name
        order by schema_name, table_name
    """).fetchall()
    return [Relation(schema, name, kinds, Span(f"{schema}.{name}")) for schema, name, kinds in rows]


def _published(warehouse: DuckDBPyConnection) -> list[Relation]:
    tables: list[Relation] = []
    for table in relations(warehouse):
        if table.name in _PARTS:
            tables += (_part(table, name) for name in _PARTS)
        elif (table.name, None) in dictionary() and table.name not in VIEWS:
            tables.append(table)
    return tables


def _part(table: Relation, name: str) -> Relation:
    condition, left_out, renamed = _PARTS[name]
    kept = {column: kind for column, kind in table.columns.items() if column not in left_out}
    columns = {renamed.get(column, column): kind for column, kind in kept.items()}
    source = Span(str(table), condition, f"* exclude ({', '.join(left_out)})")
    return Relation(table.schema, name, columns, source)


def _fill(
    warehouse: DuckDBPyConnection,
    results: DuckDBPyConnection,
    tables: list[Relation],
    since: date | None,
) -> None:
    """Make the results' rows those of the warehouse. Nights before `since` are only counted."""
    sources = {str(table): (table.source, _stretches(table, since)) for table in tables}
    wanted = take_totals(warehouse, sources)
    held = take_totals(results, {name: (Span(name), cut) for name, (_, cut) in sources.items()})
    for name, (source, cut) in sources.items():
        if numbers := differing(held[name], wanted[name]):
            spans = cut.only(source, numbers), cut.only(Span(name), numbers)
            rows = count(held[name], numbers), count(wanted[name], numbers)
            bring_up_to_date(warehouse, results, Outdated(*spans, *rows))


def _stretches(table: Relation, since: date | None) -> Stretches:
    is_nightly = table.schema == "main" and table.name in NIGHT_TABLES
    return Stretches.nights(since) if is_nightly else Stretches.of(table.columns)


@contextmanager
def _writing(path: Path) -> Iterator[DuckDBPyConnection]:
    """The file is told its own time of writing, so that a later change by anybody else shows."""
    written = time.time_ns() // 1000 * 1000  # Windows keeps no nanoseconds
    with attached(path, "results", f"storage_version '{OLDEST_CLIENT}'") as results:
        results.begin()
        yield results
        results.execute(f"create or replace macro written_at() as {written}")
        results.execute("commit; checkpoint results")
    os.utime(path, ns=(written, written))


def _write_empty(path: Path, tables: list[Relation]) -> None:
    if content := _empty_files.get(key := _layout(tables, [])):
        path.write_bytes(content)
        return
    with _writing(path) as results:
        results.execute("create schema study")
        for table in tables:
            definitions = ", ".join(f'"{name}" {kind}' for name, kind in table.columns.items())
            results.execute(f"create table {table} ({definitions})")
        for view in VIEWS:
            results.execute(f"create view {view} as {sql.read(f'views/{view}')}")
        made = relations(results)
        for relation in made:
            _comment(results, relation, dictionary())
        results.execute(f"create macro layout_digest() as '{_layout(tables, made)}'")
    _empty_files[key] = path.read_bytes()


def _comment(results: DuckDBPyConnection, relation: Relation, comments: Comments) -> None:
    kind = "view" if relation.name in VIEWS else "table"
    statements = [f"comment on {kind} {relation} is {literal(comments[relation.name, None])}"]
    for column in relation.columns:
        comment = comments.get((relation.name, column)) or comments[None, column]
        statements.append(f'comment on column {relation}."{column}" is {literal(comment)}')
    results.execute(";".join(statements))


def _layout(tables: list[Relation], found: list[Relation]) -> str:
    """A digest of all but the rows: of what a file should hold, and of what it does."""
    views = [sql.read(f"views/{view}") for view in VIEWS]
    return hashlib.sha256(repr((dictionary(), tables, views, found)).encode()).hexdigest()
