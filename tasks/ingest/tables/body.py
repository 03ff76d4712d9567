"""The rows of data under a header, without the totals, notes and repeated headers among them."""

from collections.abc import Collection
from dataclasses import dataclass

import polars as pl

from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.layout import Layout, Source
from yardload.tasks.vocabulary.kinds import NUMERIC_TYPES

_TOTAL = (
    r"(?i)^\W*((grand|sub)[ -]?)?totals?(\W*$|[ :(])|\S (sub-?)?total\W*$"
    r"|^\W*(sum|summe|gesamt|average|계)\W*$"
    r"|(합 *계|소 *계|총 *계|누 *계|요약|평균)\W*($|\()|^총 *\d"
)
_INVISIBLE = r"\x1b\[[\d;]*m|_x000D_|[\u200b\u200e\u200f\u2060\ufeff\u00ad]"
_MARKED_NOTE = r"^(※|\*|#\s|```|[(\[<■□▶●◆]|주\)|-{3}|={3})"
_NOTE = r"(?i):|\S+ \S+ \S+|^(end|이상|끝|이하 ?여백)\W*$|^\d+ ?(rows?|items?|records?|건)"


@dataclass(frozen=True)
class Body:
    texts: pl.DataFrame  # row, width, and the tidied text of each column that is read
    skipped_rows: list[int]


def read_body(grid: Grid, layout: Layout) -> Body:
    below = grid.cells.filter(pl.col("row") > layout.header.row)
    places = {heading.place for source in layout.sources.values() for heading in source.headings}
    cells = tidy(below, places)
    texts = cells.select(
        "row", "width", *(_joined(s).alias(name) for name, s in layout.sources.items())
    )
    major = [name for name in layout.sources if not layout.kind.by_name[name].is_minor]
    texts = texts.filter(pl.any_horizontal(pl.col(major or layout.sources).is_not_null()))
    is_data = ~pl.any_horizontal(
        _is_total(layout, below),
        _is_note(layout),
        _is_header(layout),
        pl.col("row").is_in(_repeated_titles(grid, layout)),
    )
    texts = texts.with_columns(is_data=is_data)
    return Body(
        texts.filter("is_data").drop("is_data"), texts.filter(~pl.col("is_data"))["row"].to_list()
    )


def tidy(cells: pl.DataFrame, places: Collection[str]) -> pl.DataFrame:
    """Rid these columns of outer spaces and of marks that a person cannot see. Empty is null."""
    is_unusual = cells.select(pl.col(*places).str.contains(r'[^ -~]|^="|_x000D_').any())
    return cells.with_columns(
        pl.col([each.name for each in is_unusual if each.item()])
        .str.replace_all(_INVISIBLE, "")
        .str.replace_all(r"[\p{Cc}\p{Z}&&[^ ]]+", " ")
        .str.replace(r'^="(.*)"$', "$1")  # how exports keep the zeros of 007 from Excel
        .str.normalize("NFC")
    ).with_columns(pl.col(*places).str.strip_chars().replace("", None))


def _joined(source: Source) -> pl.Expr:
    return pl.concat_str([heading.place for heading in source.headings], separator="-")


def _is_total(layout: Layout, cells: pl.DataFrame) -> pl.Expr:
    """A total has a label or comes last, and has sums but no id or date of its own."""
    words = [name for name in layout.sources if layout.type(name) not in NUMERIC_TYPES]
    key = next((name for name in layout.kind.required[0] if name in words), None)
    if key is None:
        return pl.lit(False)
    is_last = (pl.col("row") == pl.col("row").max()) & (pl.len() > 2)
    is_unlabelled = is_last & pl.all_horizontal(pl.col(words).is_null())
    # The label may stand in a column that is not read, such as that of the running number.
    labels = cells.select("row", pl.exclude("row", "width").str.contains(_TOTAL))
    labelled = labels.filter(pl.any_horizontal(pl.exclude("row")))
    if labelled.is_empty():
        return is_unlabelled

    def is_void(name: str) -> pl.Expr:
        return pl.col(name).fill_null("-").str.contains(f"^[-0]$|{_TOTAL}")

    # A subtotal may repeat the project or the family that it sums.
    telling = [name for name in words if layout.type(name) in ("date", "stage", "flag")]
    is_count = pl.col(key).str.contains(r"^[\d,]+ ?\D{0,6}$").fill_null(False)
    return is_unlabelled | (
        pl.col("row").is_in(labelled["row"].implode())
        & pl.all_horizontal(True, *map(is_void, telling))
        & (is_void(key) | is_count & pl.col("row").is_in(labelled.filter("0")["row"].implode()))
    )


def _is_note(layout: Layout) -> pl.Expr:
    """A remark alone on its row: marked as one, or a sentence below the table."""
    columns = pl.col(*layout.sources)
    is_alone = pl.sum_horizontal(columns.is_not_null()) == 1
    text = pl.coalesce(columns)
    is_note = text.str.contains(_MARKED_NOTE)
    if len(layout.kind.required) > 1 and len(layout.sources) > 1:  # else one cell is a whole row
        is_below = pl.col("row") > pl.col("row").filter(~is_alone).max().fill_null(0)
        is_note |= is_below & text.str.contains(_NOTE)
    return is_alone & is_note


def _is_header(layout: Layout) -> pl.Expr:
    """Paged exports repeat the header, and some give it again in another language."""
    repeats = [
        pl.col(name).str.replace_all(" +", " ").is_in(source.headings[0].lines).fill_null(False)
        for name, source in layout.sources.items()
    ]
    is_repeat = pl.sum_horizontal(repeats) >= max(min(2, len(repeats)), len(repeats) / 2)
    figures = [name for name in layout.sources if layout.type(name) in ("date", *NUMERIC_TYPES)]
    if len(figures) < 2:
        return is_repeat
    has_only_words = pl.all_horizontal(pl.col(*layout.sources).str.contains(r"^\D\D+$"))
    return is_repeat | ((pl.col("row") == layout.header.row + 1) & has_only_words).fill_null(False)


def _repeated_titles(grid: Grid, layout: Layout) -> list[int]:
    """The rows that begin as a title does, and are as sparse: the top of the next page."""
    filled = pl.sum_horizontal(pl.col(grid.places).fill_null("") != "")
    titles = grid.cells.filter(pl.col("row") < layout.header.row).drop_nulls("0")
    return [
        row
        for title, cells in titles.select("0", filled.alias("cells")).rows()
        if title
        for row in grid.cells.filter(pl.col("0") == title, filled == cells)["row"]
    ]
