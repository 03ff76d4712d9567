"""A shop's worklist: all that it holds, in the order to make it, with room for its answer.

The headers are words of the yard's language, each of which the inbox knows when the sheet returns.
"""

from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from yardload import sql
from yardload.tasks.report.amendments import in_words
from yardload.tasks.report.sheets import ROW_HEIGHT, Book, Column, a_date, header_row, open_workbook
from yardload.tasks.report.words import Words
from yardload.tasks.vocabulary.kinds import STAGES

# Together these fill a sheet of A4, lying, at about 9 points.
COLUMNS = (
    Column("place", 4, "figure"),
    Column("mark", 9, "lines"),
    Column("project_id", 7),
    Column("item_id", 9),
    Column("revision", 4),
    Column("package_id", 8),
    Column("material", 8),
    Column("size", 5, "figure"),
    Column("schedule", 8),
    Column("shop_welds", 6, "figure"),
    Column("quantity", 5, "figure"),
    Column("weight_kg", 8, "tenths"),
    Column("urgency", 7),
    Column("due_date", 11, "date"),
    Column("send_to", 8),
    *(Column(stage, 8, "day", is_to_fill=True) for stage in STAGES),
    Column("promised", 8, "day", is_to_fill=True),
    Column("refuse", 6, is_to_fill=True),
    Column("delivered", 7, "figure", is_to_fill=True),
    Column("remark", 15, "lines", is_to_fill=True),
    Column("partner_id", 8),
)
_NAMED = {column.name: column for column in COLUMNS}
PAINTERS_COLUMNS = (
    *(_NAMED[name] for name in ("place", "mark", "project_id", "item_id", "revision")),
    *(_NAMED[name] for name in ("package_id", "material", "size", "quantity", "weight_kg")),
    Column("surface", 9, "work"),
    Column("maker_id", 8),
    Column("way", 9),
    Column("arrives_on", 11, "date"),
    *(_NAMED[name] for name in ("urgency", "due_date", "started")),
    Column("painted", 8, "day", is_to_fill=True),
    *(_NAMED[name] for name in ("promised", "refuse", "remark", "partner_id")),
)
_WIDEST = 28  # of a column that grows to fit its text
_LINE_POINTS = 15
_MARKS: dict[str, dict[str, object]] = {
    "new": {"bg_color": "#DDEBF7"},
    "changed": {"bg_color": "#FCE4D6"},
    "cancelled": {"italic": True, "bg_color": "#D0D0D0"},
}


def worklist_lines(
    db: DuckDBPyConnection, say: Words, night: date, shop: str | None = None, since_version: int = 0
) -> pl.DataFrame:
    """The rows of every shop's worklist, in their order. `night` is the latest.

    With `shop`, only what it has been issued, with the changes after that version of its list.
    """
    asked = {"night": night, "shop": shop, "since_version": since_version}
    lines: pl.DataFrame = sql.query(db, "report/worklists", **asked).pl()
    what = pl.when(change="changed").then("changes")
    mark = pl.concat_str(
        pl.col("change").replace(say.terms("change")),
        what.map_elements(partial(in_words, say, separator="\n"), pl.String),
        *_causes(say),
        separator="\n",
        ignore_nulls=True,
    )
    urgency = pl.col("urgency").replace_strict(say.terms("hurry"), default=None)
    height = 3 + _LINE_POINTS * (1 + mark.str.count_matches("\n"))
    return lines.with_columns(urgency, mark.alias("mark"), height.alias(ROW_HEIGHT), *_ways(say))


def _causes(say: Words) -> list[pl.Expr]:
    """Why a job waits, and the need date that may have changed its due date."""

    def dated(phrase: str, day: str) -> pl.Expr:
        return pl.format(say(phrase, day="{}"), day)

    hold = dated("waits.hold_until", "held_until").fill_null(say("state.on_hold"))
    material = dated("waits.material_until", "material_date").fill_null(say("waits.material"))
    terms = pl.col("changes").list.eval(pl.element().struct.field("term"))
    return [
        pl.when(state="on_hold").then(hold),
        pl.when("lacks_material", pl.col("place").is_not_null()).then(material),
        pl.when(terms.list.contains("due_date")).then(dated("waits.needed", "need_date")),
    ]


def _ways(say: Words) -> list[pl.Expr]:
    """Where an item goes next, or comes from. A shop that has lost it is told neither."""
    is_held, painter = pl.col("place").is_not_null(), pl.col("painter_id")
    send_to = pl.when(painter == pl.col("partner_id")).then(pl.lit(say("worklist.here")))
    way = pl.when("has_left_maker").then(pl.lit(say("worklist.sent")))
    return [
        pl.when(is_held).then(send_to.otherwise(painter)).alias("send_to"),
        pl.when(is_held).then(way.otherwise(pl.lit(say("worklist.coming")))).alias("way"),
        pl.when(is_held).then(pl.col("maker_id", "arrives_on")),
    ]


def write_worklist(say: Words, night: date, lines: pl.DataFrame, path: Path) -> None:
    """One shop's `lines`, on a sheet for each family that it serves."""
    with open_workbook(path, night) as book:
        for number, own in enumerate(lines.partition_by("family"), 1):
            _add_sheet(book, say, night, own, "worklist" if number == 1 else f"worklist {number}")


def _add_sheet(book: Book, say: Words, night: date, lines: pl.DataFrame, name: str) -> None:
    titles, columns = _titles(say, night, lines), _columns(say, lines)
    sheet = book.add_table(name, columns, lines, titles, is_form=True)
    first, last = header_row(titles) + 1, header_row(titles) + lines.height
    places = {column.name: place for place, column in enumerate(columns)}
    a_day = a_date(say("workbook.not_a_date", night=night))
    sheet.data_validation(first, places["started"], last, places["refuse"] - 1, a_day)
    refusal = {"validate": "list", "source": [say("worklist.yes")], "show_error": False}
    sheet.data_validation(first, places["refuse"], last, places["refuse"], refusal)
    _shade_changes(book, sheet, say, first, last, places)
    sheet.print_area(0, 0, last, places["remark"])  # the shop knows who it is


def _titles(say: Words, night: date, lines: pl.DataFrame) -> list[str]:
    shop, name, family = lines["partner_id", "name", "family"].row(0)
    counts = {change: lines.filter(change=change).height for change in _MARKS}
    pending = int(lines["is_pending"].sum())
    return [
        say(
            "worklist.title",
            shop=f"{shop} ({name})" if name else shop,
            family=say.term("family", family),
            night=night,
        )
        + (f" (v{lines['version'][0]})" if "version" in lines else ""),
        " ".join(
            (
                say("worklist.pending", changes=pending) if pending else say("worklist.issued"),
                say(
                    "worklist.paint_counts" if lines["is_painting"][0] else "worklist.counts",
                    items=lines["place"].count(),
                    coming=lines.filter(~pl.col("has_left_maker"))["place"].count(),
                    **counts,
                ),
            )
        ),
        say("worklist.help"),
    ]


def _columns(say: Words, lines: pl.DataFrame) -> list[Column]:
    """A column of text is as wide as its longest line. What no item has is left out."""

    texts = [it.name for it in COLUMNS if it.holds in ("text", "lines") and it.name in lines]
    line = pl.col(texts).str.split("\n").explode().str
    # A Korean letter is as wide as two, and takes three bytes.
    longest = lines.select(((line.len_chars() + line.len_bytes()) // 2).max()).row(0, named=True)

    def fitted(column: Column) -> Column:
        width = column.width
        if column.name in longest:
            width = max(width, min(_WIDEST, (longest[column.name] or 0) + 1))
        return replace(column, heading=say(f"heading.{column.name}"), width=width)

    absent = {
        name
        for name in (
            "project_id",
            "revision",
            "package_id",
            "size",
            "schedule",
            "shop_welds",
            "send_to",
        )
        if not (lines[name].cast(pl.String) != "").any()
    }
    if not (lines["quantity"] > 1).any():
        absent |= {"quantity", "delivered"}
    columns = PAINTERS_COLUMNS if lines["is_painting"][0] else COLUMNS
    return [fitted(column) for column in columns if column.name not in absent]


def _shade_changes(
    book: Book, sheet: Worksheet, say: Words, first: int, last: int, places: dict[str, int]
) -> None:
    """By what the cell says, so that the shading follows a row that the shop sorts elsewhere."""
    mark = f"${xl_col_to_name(places['mark'])}{first + 1}"
    for change, style in _MARKS.items():
        word = say(f"change.{change}")
        rule = {"type": "formula", "criteria": f'=LEFT({mark},{len(word)})="{word}"'}
        sheet.conditional_format(
            first, 0, last, places["due_date"], rule | {"format": book.style(style)}
        )
