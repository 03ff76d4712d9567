"""A known item under another spelling, which must not be ordered a second time.

Saving a list again drops zeros, changes the letter case or adds the project. Such a row is the
known item if nothing speaks against it. Any other row that resembles one is held back.
"""

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking.links import KEY, loosely
from yardload.tasks.ingest.problems import row_by_row
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.warehouse.tables import append, as_table, select

_FOUND = ["found_project", "found_item"]
_DETAILS = ("due_date", "size", "joint_count", "weight_kg", "work")


def unite_twins(db: DuckDBPyConnection, tables: list[Table], stored: pl.DataFrame) -> None:
    """Give rows the keys of the items that they repeat. `tables` are oldest first."""
    aliases = select(db, "from input_aliases")
    for table in tables if aliases.height else ():
        _rename(table, aliases)
    listed = pl.concat(
        table.good_rows.select(
            *KEY, *_DETAILS, "former_id", "row", file=pl.lit(table.file), turn=turn
        )
        for turn, table in enumerate(tables)
    )
    new = listed.join(stored, on=KEY, how="anti").unique(KEY, keep="first", maintain_order=True)
    known = pl.concat([stored, new.select(*KEY, "turn")], how="diagonal")
    pairs = _resembling(new.filter(pl.col("former_id").is_null()), known)
    # What one list names side by side are two items.
    beside = listed.select("turn", found_project="project_id", found_item="item_id")
    pairs = pairs.join(beside, on=["turn", *_FOUND], how="anti")
    if pairs.is_empty():
        return
    pairs = _judged(db, pairs.join(_aliased(aliases), on=_FOUND, how="left"), new)
    sure, doubtful = pairs.filter("is_sure"), pairs.filter(~pl.col("is_sure"))
    append(db, "input_aliases", sure.select(*KEY, *_FOUND))
    for table in tables:
        _ask(table, doubtful.unique(KEY, keep="first", maintain_order=True))
        if (renamed := sure.join(table.rows, on=KEY, how="semi")).height:
            cause = Message(
                "{count:,} rows are read as known items in another spelling or project, "
                "such as {item} for {known}",
                count=renamed.height,
                item=renamed["item_id"][0],
                known=renamed["found_item"][0],
            )
            table.warn("item_id", cause, Message("if they are other items, give them other ids"))
            _rename(table, sure)


def _resembling(new: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """Each new key with the earlier ones that have its letters and numbers, in no other project."""
    outline = (
        pl.col("item_id")
        .str.normalize("NFKC")
        .str.to_uppercase()
        .str.strip_suffix(".0")
        .str.replace_all("_", "-", literal=True)
        .str.extract_all(r"\p{L}+|[1-9][0-9]*|0\b")
        .list.join(" ")
        .alias("outline")
    )
    known = known.filter(pl.col("turn").fill_null(-1) < pl.lit(new["turn"].max(), pl.Int64))
    earlier = known.select(
        outline,
        found_project="project_id",
        found_item="item_id",
        since=pl.col("turn").fill_null(-1),
    )
    project, found = loosely("project_id"), loosely("found_project")
    return (
        new.with_columns(outline)
        .join(earlier, on="outline", maintain_order="left_right")
        .filter(pl.col("since") < pl.col("turn"))
        .filter((project == found) | (project == "") | (found == ""))
    )


def _aliased(aliases: pl.DataFrame) -> pl.DataFrame:
    """The project under which an item without one has since been listed."""
    named = aliases.filter(pl.col("found_project") == "", pl.col("project_id") != "")
    return named.group_by(_FOUND).agg(since_in=loosely("project_id").first())


def _judged(db: DuckDBPyConnection, pairs: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    with as_table(db, "resembled", pairs.select(project_id="found_project", item_id="found_item")):
        stored = select(
            db,
            "from input_items semi join resembled using (project_id, item_id) "
            "where known_until = '9999-12-31'",
        )
    columns = (*KEY, *_DETAILS, "file")
    found = pl.concat([stored.select(columns), new.select(columns)], how="vertical_relaxed")
    pairs = pairs.join(found, left_on=_FOUND, right_on=KEY, suffix="_found", maintain_order="left")
    project = loosely("project_id")
    is_sister = (project != "") & (project != pl.col("since_in")).fill_null(False)
    agrees = pl.all_horizontal(
        (pl.col(name) == pl.col(f"{name}_found")).fill_null(True) for name in _DETAILS
    )
    is_saved_again = (pl.col("file") == pl.col("file_found")) & (
        project == loosely("found_project")
    )
    fits = (loosely("item_id") == loosely("found_item")) & (agrees | is_saved_again)
    return (
        pairs.filter(~is_sister)
        .with_columns(is_sure=fits & (fits.sum().over(KEY) == 1))
        .with_columns(
            is_sure=pl.col("is_sure") & (pl.col("is_sure").sum().over("turn", *_FOUND) == 1)
        )
        .filter(pl.col("is_sure") | ~pl.col("is_sure").any().over(KEY))
    )


def _rename(table: Table, aliases: pl.DataFrame) -> None:
    rows = table.rows.join(aliases.select(*KEY, *_FOUND), on=KEY, how="left", maintain_order="left")
    table.rows = rows.with_columns(
        project_id=pl.coalesce("found_project", "project_id"),
        item_id=pl.coalesce("found_item", "item_id"),
    ).drop(_FOUND)


def _ask(table: Table, doubtful: pl.DataFrame) -> None:
    asked = table.rows.select(*KEY, "row").join(
        doubtful.select(*KEY, "found_item", "file_found"), on=KEY
    )
    if asked.is_empty():
        return
    item, file = (
        pl.col("row").replace_strict(asked["row"], asked[name], default=None)
        for name in ("found_item", "file_found")
    )
    table.report(
        pl.col("row").is_in(asked["row"].implode()),
        "item_id",
        row_by_row("this is held back, because it may be {item} of {file}", item=item, file=file),
        Message("if it is, write its id and project as there; if not, list the two in one file"),
    )
    table.held_rows += asked["row"].to_list()
