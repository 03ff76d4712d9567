"""The plan workbook and the shops' orders. Both can be filled in and read back.

Their headers are words of the yard's language, which the inbox knows as it does the columns' names.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.report.sheets import Column, a_date, header_row, open_workbook
from yardload.tasks.report.words import Words
from yardload.tasks.vocabulary.kinds import STAGES
from yardload.tasks.warehouse.tables import select

_FILTER_BUTTON = 3  # its width, in letters
_KEY = (Column("project_id", 12), Column("item_id", 24))
_SPECIFICATION = (Column("material", 14), Column("size", 7, "number"))
_JOB = (
    Column("work", 10, "work"),
    Column("work_unit", 11),
    Column("start_date", 12, "date"),
    Column("due_date", 12, "date"),
    Column("urgency", 13),
)
PLAN_COLUMNS = (
    *_KEY,
    Column("partner_id", 13, is_to_fill=True),
    Column("reason", 26, is_to_fill=True),
    Column("from_partner_id", 17),
    Column("eligible_shops", 30),
    Column("state", 10),
    Column("family", 9),
    *_SPECIFICATION,
    *_JOB,
)
SHOP_COLUMNS = (
    Column("partner_id", 13),
    Column("name", 26),
    Column("family", 9),
    Column("capacity", 11, "work"),
    Column("items", 9, "number"),
    Column("work", 12, "work"),
    Column("work_unit", 11),
    *(Column(name, 14, "percent") for name in ("load_before", "load_after", "peak_load")),
    Column("urgent_share", 14, "percent"),
)
PAINTING_COLUMNS = (
    *_KEY,
    Column("partner_id", 13),
    Column("painter_id", 13),
    *(column for column in _JOB if column.name != "work_unit"),
)
UNALLOCATED_COLUMNS = (*_KEY, Column("family", 9), Column("reason", 100))
ORDER_COLUMNS = (
    *_KEY,
    Column("partner_id", 12),
    Column("revision", 10),
    *_SPECIFICATION,
    *_JOB,
    Column("state", 9),
    *(Column(stage, 12, "date", is_to_fill=True) for stage in STAGES),
)


def night_lines(db: DuckDBPyConnection, say: Words, night: date) -> pl.DataFrame:
    """The night's allocations, with all that either workbook says about them."""
    lines: pl.DataFrame = sql.query(db, "report/lines", night=night).pl()
    return lines.with_columns(
        pl.col("urgency").replace(say.terms("urgency")),
        state=pl.when("is_issued")
        .then(pl.lit(say("state.issued")))
        .otherwise(pl.lit(say("state.draft"))),
    )


def write_plan(
    db: DuckDBPyConnection, say: Words, night: date, lines: pl.DataFrame, path: Path
) -> None:
    shops = sql.query(db, "publish/shop_summary", night=night).pl()
    unallocated = select(db, "from unallocated where run_date = ? order by all", night)
    painted = select(db, "from paint_allocations where run_date = ? order by all", night)
    titles = [say("workbook.plan", night=night), say("workbook.plan_help")]
    with open_workbook(path, night) as book:
        plan = book.add_table("plan", _headed(say, PLAN_COLUMNS), lines)
        book.add_table("shops", _headed(say, SHOP_COLUMNS), shops, titles)
        if painted.height:
            heading = [say("workbook.painting", night=night)]
            book.add_table("painting", _headed(say, PAINTING_COLUMNS), painted, heading)
        if unallocated.height:
            book.add_table("unallocated", _headed(say, UNALLOCATED_COLUMNS), unallocated)
        if lines.height:
            first = header_row(titles) + 2
            a_shop = {
                "validate": "list",
                "source": f"=shops!$A${first}:$A${first + shops.height - 1}",
                "input_message": say("workbook.choose_shop"),
            }
            plan.data_validation(1, len(_KEY), lines.height, len(_KEY), a_shop)


def write_order(say: Words, night: date, lines: pl.DataFrame, path: Path) -> None:
    """One shop's `lines`, the earliest due first, with room for its progress report."""
    shop, name = lines["partner_id", "name"].row(0)
    issued = int(lines["is_issued"].sum())
    state = {0: "draft", lines.height: "issued"}.get(issued, "partly_issued")
    titles = [
        say("workbook.order", shop=f"{shop} ({name})" if name else shop, night=night),
        say(f"workbook.{state}", items=lines.height, issued=issued),
        say("workbook.order_help"),
    ]
    a_day = a_date(say("workbook.not_a_date", night=night))
    with open_workbook(path, night) as book:
        rows = lines.sort("due_date", maintain_order=True)
        send_to = [Column("send_to", 12)] if rows["send_to"].count() else []
        sheet = book.add_table("order", _headed(say, [*ORDER_COLUMNS, *send_to]), rows, titles)
        top, end = header_row(titles), len(ORDER_COLUMNS)
        sheet.data_validation(top + 1, end - len(STAGES), top + lines.height, end - 1, a_day)


def _headed(say: Words, columns: Iterable[Column]) -> list[Column]:
    """With their headers, and wide enough for them. Most are those of a worklist."""

    def headed(column: Column) -> Column:
        own = f"header.{column.name}"
        heading = say(own if own in say else f"heading.{column.name}")
        # A Korean letter is as wide as two, and takes three bytes.
        width = (len(heading) + len(heading.encode())) // 2 + _FILTER_BUTTON
        return replace(column, heading=heading, width=max(column.width, width))

    return list(map(headed, columns))
