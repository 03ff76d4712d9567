"""Rows of one file that share a key."""

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import row_by_row
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.vocabulary.kinds import ITEMS, PARTNERS, WELDS


def set_repeats_aside(sheets: list[Table]) -> None:
    """Of the rows that share a key, the first stays. `sheets` are one file's tables of one kind."""
    kind, key = sheets[0].kind, pl.struct(sheets[0].kind.key)
    if kind is ITEMS:
        for table in sheets:
            _keep_latest_revision(table)
    rows = pl.concat(table.good_rows.with_columns(sheet=n) for n, table in enumerate(sheets))
    rows = (rows.drop_nulls("weld_id") if kind is WELDS else rows).filter(key.is_duplicated())
    if rows.is_empty():
        return
    repeats = (
        rows.with_columns(said=pl.struct(pl.exclude("row", "sheet")).hash())
        .with_columns(pl.col("row", "sheet", "said").first().over(kind.key).name.prefix("first_"))
        .filter(~key.is_first_distinct())
    )
    for (sheet, first_sheet), these in repeats.group_by("sheet", "first_sheet"):
        _report(sheets[sheet], these, "" if sheet == first_sheet else sheets[first_sheet].file)


def _report(table: Table, repeats: pl.DataFrame, first_file: str) -> None:
    key = table.kind.key
    telling = ("weld_id", "item_id", "day", "partner_id")
    column = next(name for name in telling if name in key)
    first = pl.col("row").replace_strict(dict(repeats["row", "first_row"].rows()), default=None)
    cause = (
        row_by_row("this is a duplicate of row {row} of {file}", row=first, file=first_file)
        if first_file
        else row_by_row("this is a duplicate of row {row}", row=first)
    )
    # A second line for an item or a shop may well have been meant for another one.
    is_twin = (pl.col("said") == pl.col("first_said")) & (table.kind not in (ITEMS, PARTNERS))
    twins, wrong = repeats.filter(is_twin), repeats.filter(~is_twin)
    remedy = Message("remove one of the two rows")
    if table.kind is ITEMS:
        remedy = Message(
            "remove one of the two rows, or if ids repeat in each drawing, join two columns: "
            'item_id = "ISO + SPOOL"'
        )
    table.report(pl.col("row").is_in(wrong["row"].implode()), column, cause, remedy)
    is_harmless = pl.col("row").is_in(twins["row"].implode()) & ~table.is_bad
    table.report(is_harmless, column, cause, Message("remove it; it counts once"), "warning")
    table.rows = table.rows.join(twins, on=["row", *key], how="anti", nulls_equal=True)


def _keep_latest_revision(table: Table) -> None:
    if table.rows["revision"].drop_nulls().n_unique() < 2:
        return
    # Drawings go A, B while they are drafts, then 0, 1.
    revision = pl.when(~table.is_bad).then("revision")
    age = pl.format("{}{}", revision.str.contains(r"^\d").cast(pl.Int8), revision.str.zfill(12))
    rank = age.rank("dense")
    ranked = table.rows.with_columns(rank=rank)
    is_old = ranked.select(pl.col("rank") < pl.col("rank").max().over("project_id", "item_id"))
    is_older = is_old.to_series().fill_null(False)
    cause = Message("the file also has a later revision of this item, which is the one read")
    table.report(is_older, "revision", cause, Message("remove this duplicate"), "warning")
    table.rows = table.rows.filter(~is_older)
