"""An item that is given a new number stays the same item, with its order and its story."""

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking.links import KEY, loosely
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.warehouse.tables import append, as_table, select

# Each table that names an item. A table that is added later is found by itself.
_TABLES = """
    select table_name
    from duckdb_columns()
    semi join duckdb_tables() using (table_oid)
    where database_name = current_database() and schema_name = 'main'
        and column_name in ('project_id', 'item_id') and table_name != 'input_aliases'
    group by table_name
    having count(*) = 2
"""


def renumber(db: DuckDBPyConnection, table: Table, precedence: int, older: list[Table]) -> int:
    """Give known items the numbers that this list has for them. Returns how many.

    `older` are the lists before it that are yet to be stored.
    """
    claims = table.good_rows.filter(pl.col("former_id") != pl.col("item_id"))
    if claims.is_empty():
        return 0
    stored = select(db, "select project_id, item_id from input_items")
    known = pl.concat([stored, *(each.good_rows.select(KEY) for each in older)]).unique()
    formers = known.select("project_id", found="item_id", loose=loosely("item_id"))
    claims = (
        claims.select(*KEY, "row", loose=loosely("former_id"))
        .join(formers, on=["project_id", "loose"])
        .join(table.rows, left_on=["project_id", "found"], right_on=KEY, how="anti")
        .select(*KEY, "row", former_id="found")
        .sort("row")
    )
    table.report(
        pl.col("row").is_in(claims.join(known, on=KEY, how="semi")["row"].implode()),
        "former_id",
        Message("both numbers are known as items already, so both stay"),
        Message("report the old one as cancelled, and leave this blank"),
        "warning",
    )
    # Of an item that is split, the first part carries on, and the others are new.
    moves = claims.join(known, on=KEY, how="anti", maintain_order="left").drop("row")
    moves = moves.unique(["project_id", "former_id"], keep="first").unique(KEY, keep="first")
    if moves.is_empty():
        return 0
    matching = "kept.project_id = moves.project_id and kept.item_id = moves.former_id"
    with as_table(db, "moves", moves):
        for (name,) in db.execute(_TABLES).fetchall():
            db.execute(
                f'update "{name}" as kept set item_id = moves.item_id from moves where {matching}'
            )
        db.execute(
            "update input_aliases set found_item = moves.item_id from moves "
            "where found_project = moves.project_id and found_item = moves.former_id"
        )
    append(db, "input_renumberings", moves, precedence=precedence)
    return moves.height


def follow_renumberings(db: DuckDBPyConnection, tables: list[tuple[Table, int]]) -> None:
    """Read an old number as the new one. Each table comes with the precedence of its file."""
    moves = select(
        db,
        "select moves.*, reused.item_id is not null as is_reused from input_renumberings as moves "
        "left join (select distinct project_id, item_id from input_items) as reused "
        "on moves.project_id = reused.project_id and moves.former_id = reused.item_id "
        "order by precedence",
    )
    for table, precedence in tables if moves.height else ():
        # A list that has both numbers uses the old one for another item.
        valid = moves.filter(~pl.col("is_reused") | (pl.col("precedence") > precedence))
        if "former_id" in table.rows:
            valid = valid.join(table.rows, on=KEY, how="anti", maintain_order="left")
        table.rows, table.texts = _followed(table.rows, valid), _followed(table.texts, valid)


def _followed(rows: pl.DataFrame, moves: pl.DataFrame) -> pl.DataFrame:
    """A row without a project may be of any."""
    if "item_id" not in rows or moves.is_empty():
        return rows
    project = pl.col("project_id").fill_null("") if "project_id" in rows else pl.lit("")
    key = pl.format("{}|{}", project, loosely("item_id"))
    old = moves.select(pl.format("|{}", loosely("former_id"))).to_series()
    news = dict(zip(old, moves["item_id"], strict=True))
    news |= dict(zip(moves["project_id"] + old, moves["item_id"], strict=True))
    return rows.with_columns(item_id=key.replace_strict(news, default=pl.col("item_id")))
