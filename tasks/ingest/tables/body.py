"""The rows of data under a header, without the totals, notes and repeated headers among them."""

from collections.abc import Collection
from dataclasses import dataclass
from fnmatch import fnmatchcase

import polars as pl

from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.layout import Layout, Source
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.settings.inputs import InputSettings, split_kind
from yardload.tasks.vocabulary.kinds import ITEMS, NUMERIC_TYPES

_TOTAL = (
    r"(?i)^\W*((grand|sub)[ -]?)?totals?(\W*$|[ :(])|\S (sub-?)?total\W*$"
    r"|^\W*(sum|summe|gesamt|average|계)\W*$"
    r"|(합 *계|소 *계|총 *계|누 *계|요약|평균)\W*($|\()|^총 *\d"
)
_INVISIBLE = r"\x1b\[[\d;]*m|_x000D_|[\u200b\u200e\u200f\u2060\ufeff\u00ad]"
_MARKED_NOTE = r"^(※|\*|#\s|```|[(\[<■□▶●◆]|주\)|-{3}|={3})"
_NOTE = r"(?i):|\S+ \S+ \S+|^(end|이상|끝|이하 ?여백)\W*$|^\d+ ?(rows?|items?|records?|건)"
_GROUP = r"(?i)^(block|area|zone|deck|section|system|group|hull)\b|블록|블럭|구역|호선"


@dataclass(frozen=True)
class Body:
    texts: pl.DataFrame  # row, width, and the tidied text of each column that is read
    skipped_rows: list[int]
    unused_rows: pl.Series  # those of them that hold an id


def read_body(grid: Grid, layout: Layout, inputs: InputSettings) -> Body:
    below = grid.cells.filter(pl.col("row") > layout.header.row)
    places = {heading.place for source in layout.sources.values() for heading in source.headings}
    cells = tidy(below, places)
    texts = cells.select(
        "row", "width", *(_joined(s).alias(name) for name, s in layout.sources.items())
    )
    major = [name for name in layout.sources if name not in layout.minor] or [*layout.sources]
    texts = texts.filter(pl.any_horizontal(pl.col(major).is_not_null()))
    is_data = ~pl.any_horizontal(
        _is_total(layout, below),
        _is_note(layout, major, texts),
        _is_header(layout),
        pl.col("row").is_in(_repeated_titles(grid, layout)),
        pl.col("row").is_in(_unwanted(below, layout, inputs)),
    )
    data = texts.filter(is_data)
    unused = data.filter(_is_unused(layout))["row"]
    data = data.filter(~pl.col("row").is_in(unused.implode()))
    return Body(data, texts.join(data, on="row", how="anti")["row"].sort().to_list(), unused)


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


def _is_note(layout: Layout, major: list[str], texts: pl.DataFrame) -> pl.Expr:
    """Words that are no row: a remark, the heading of a group, or an empty line's number."""
    is_alone = pl.sum_horizontal(pl.col(major).is_not_null()) == 1
    text = pl.coalesce(major)
    is_marked = is_alone & text.str.contains(_MARKED_NOTE)
    if len(layout.kind.required) == 1 or len(major) == 1:  # then one cell is a whole row
        return is_marked
    needed = [name for group in layout.kind.required for name in group]
    is_blank = ~_says_anything(layout, [name for name in major if name in needed], major)
    if texts.filter(is_alone).is_empty():
        return is_blank
    is_below = pl.col("row") > pl.col("row").filter(~is_alone).max().fill_null(0)
    # A value that has lost the rest of its row is still written like those above and below it.
    is_alike = pl.any_horizontal(
        _shape(name).is_in(_shape(name).filter(~is_alone).implode()).fill_null(False)
        for name in major
    )
    is_heading = ~is_alone.all() & (
        text.str.contains(_GROUP) | (~is_alike & text.str.contains(r"^\D*$|\p{L}\S* \S"))
    )
    return is_marked | (is_alone & (is_heading | (is_below & text.str.contains(_NOTE)))) | is_blank


def _is_unused(layout: Layout) -> pl.Expr:
    """The last rows of a form that was numbered in advance hold nothing but their ids."""
    first, *others = layout.kind.required
    lacking = [group for group in others if layout.defaults.keys().isdisjoint(group)]
    needed = [name for group in lacking for name in group if name in layout.sources]
    if first != ("item_id",) or not needed or layout.lists_all:
        return pl.lit(False)
    is_filled = _says_anything(layout, needed, [*layout.sources])
    is_after = pl.col("row") > pl.col("row").filter(is_filled).max()
    return is_after & (is_after.sum() > 1)


def _says_anything(layout: Layout, needed: list[str], read: list[str]) -> pl.Expr:
    """A formula over empty cells shows 0, and a form may come with its words filled in."""
    figures = [name for name in read if layout.type(name) in ("date", *NUMERIC_TYPES)]
    figures = [name for name in figures if layout.type(name) != "wall"]
    return pl.any_horizontal(
        False,
        *(pl.col(name).is_not_null() for name in needed if name not in figures),
        *(pl.col(name).str.contains(r"[^-0.,: ]") for name in figures),
    ).fill_null(False)


def _shape(column: str) -> pl.Expr:
    return pl.col(column).str.replace_all(r"\p{L}+", "a").str.replace_all(r"\d+", "9")


def _unwanted(cells: pl.DataFrame, layout: Layout, inputs: InputSettings) -> list[int]:
    """The rows that only_rows and skip_rows leave out."""
    rows = []
    for choices, is_wanted in ((inputs.only_rows, True), (inputs.skip_rows, False)):
        for key, patterns in choices.items():
            kind, name = split_kind(key)
            source = layout.sources.get(name)
            heading = source.headings[0] if source else layout.header.find(name)
            if heading is None or kind not in ("", layout.kind.name):
                continue
            values = tidy(cells, [heading.place])[heading.place].fill_null("")
            out = [
                value
                for value in values.unique()
                if is_wanted
                != any(fnmatchcase(loose(value).removesuffix(".0"), loose(p)) for p in patterns)
            ]
            if is_wanted and layout.kind is not ITEMS:  # there a blank stands for any
                out = list(filter(None, out))
            rows += cells.filter(values.is_in(out))["row"].to_list()
    return rows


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
