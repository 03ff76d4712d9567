"""Making a database file hold the warehouse's published tables, with views and comments.

Writing years of nights takes seconds, and a save at the desk changes one of them. So an earlier
file is brought up to date instead: both sides are digested night by night, and the nights that
differ are replaced. No writer has to say what it touched, so none can forget to.
"""

import hashlib
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import duckdb
from duckdb import DuckDBPyConnection, DuckDBPyRelation

from yardload import sql
from yardload.tasks.publish.dictionary import Comments, dictionary
from yardload.tasks.warehouse.database import connect, literal

OLDEST_CLIENT = "v1.4.0"
# The files of sql/views, each after those that it reads.
VIEWS = (
    "latest_run",
    "latest_night",
    "latest_allocations",
    "free_slots",
    "work_at_risk",
    "shop_performance",
)


@dataclass(frozen=True)
class Relation:
    schema: str
    name: str
    columns: dict[str, str]  # their types

    def __str__(self) -> str:
        return f"{self.schema}.{self.name}"

    @property
    def night(self) -> str:
        """The expression that gives a row's night. A table without nights is all of one."""
        return "run_date" if "run_date" in self.columns else "date '1970-01-01'"


def mirror(warehouse: DuckDBPyConnection, path: Path) -> None:
    """Write a new file."""
    comments, tables = _published(warehouse)
    with _writing(path) as results:
        results.execute("create schema study")
        for table in tables:
            definitions = ", ".join(f'"{name}" {kind}' for name, kind in table.columns.items())
            results.execute(f"create table {table} ({definitions})")
            _insert(results, table, warehouse.sql(f"from {table}"))
        for view in VIEWS:
            results.execute(f"create view {view} as {sql.read(f'views/{view}')}")
        for relation in relations(results):
            _comment(results, relation, comments)
        results.execute(f"create macro layout_digest() as '{_layout(results, comments, tables)}'")


def mirror_changes(warehouse: DuckDBPyConnection, earlier: Path, path: Path) -> bool:
    """Write an updated copy of an earlier file.

    False if that is missing or damaged, or has other tables, views or comments than today's.
    """
    comments, tables = _published(warehouse)
    # Read first, so that a fault of the warehouse is not taken for one of the earlier file.
    wanted = [(table, _digests(warehouse, table)) for table in tables]
    with suppress(OSError, duckdb.Error):
        with _writing(shutil.copyfile(earlier, path)) as results:
            [(layout,)] = results.execute("select layout_digest()").fetchall()
            if layout != _layout(results, comments, tables):
                return False
            for table, digests in wanted:
                if nights := {night for night, _ in digests ^ _digests(results, table)}:
                    listed = ", ".join(f"date '{night}'" for night in nights)
                    of_nights = f"from {table} where {table.night} in ({listed})"
                    results.execute(f"delete {of_nights}")
                    _insert(results, table, warehouse.sql(of_nights))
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
    return [Relation(*row) for row in rows]


def _published(warehouse: DuckDBPyConnection) -> tuple[Comments, list[Relation]]:
    comments = dictionary()
    return comments, [table for table in relations(warehouse) if (table.name, None) in comments]


@contextmanager
def _writing(path: Path) -> Iterator[DuckDBPyConnection]:
    with connect() as results:
        results.execute(
            f"attach {literal(path)} as results (storage_version '{OLDEST_CLIENT}');"
            "use results; begin"
        )
        yield results
        results.execute("commit; checkpoint results")


def _insert(results: DuckDBPyConnection, table: Relation, rows: DuckDBPyRelation) -> None:
    # Through Arrow: a transaction cannot write to two databases.
    results.register("incoming", rows.to_arrow_table())
    results.execute(f"insert into {table} from incoming")


def _comment(results: DuckDBPyConnection, relation: Relation, comments: Comments) -> None:
    kind = "view" if relation.name in VIEWS else "table"
    statements = [f"comment on {kind} {relation} is {literal(comments[relation.name, None])}"]
    for column in relation.columns:
        comment = comments.get((relation.name, column)) or comments[None, column]
        statements.append(f'comment on column {relation}."{column}" is {literal(comment)}')
    results.execute(";".join(statements))


def _digests(db: DuckDBPyConnection, table: Relation) -> set[tuple[date, int]]:
    # Hashed twice, because DuckDB joins the columns' hashes in a way that a sum could undo.
    digest = "sum(hash(hash(*columns(*))))"
    return set(db.execute(f"select {table.night}, {digest} from {table} group by all").fetchall())


def _layout(results: DuckDBPyConnection, comments: Comments, tables: list[Relation]) -> str:
    """A digest of all but the rows: of what the file should hold, and of what it does."""
    views = [sql.read(f"views/{view}") for view in VIEWS]
    return hashlib.sha256(repr((comments, tables, views, relations(results))).encode()).hexdigest()
