"""What a table would do to the items that are known, worked out before any of it is stored.

Each function gives a row for each item and `Effect`. `ratio` is the new work over the old, judged
roughly from the table's own figures, and `is_suspect` marks what no routine file does.
"""

from collections.abc import Iterator
from enum import StrEnum, auto

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.checking.links import KEY
from yardload.tasks.ingest.tables.table import Table


class Effect(StrEnum):
    """The gravest first, each as it is told to a person."""

    SECOND_ORDER = auto()
    LESS_WORK = auto()
    MORE_WORK = auto()
    PLACED = auto()
    NEW_ORDER = auto()
    CANCELLED = auto()
    SHIPPED = auto()
    ON_HOLD = auto()
    RENUMBERED = auto()
    REVISED = auto()


SCHEMA = pl.Schema(
    dict.fromkeys((*KEY, "effect", "column"), pl.String())
    | {"ratio": pl.Float64(), "is_suspect": pl.Boolean()}
)
# By these factors, up or down, a change of work is suspect. They are judgements, not measurements.
_OF_MOST_ITEMS = 4
_OF_MOST_WELD_LISTS = 2  # a report on some joints looks just like a list of all
_OF_ONE_ITEM = 10
_WITH_A_NEW_REVISION = 100  # as when kilograms come as tonnes
_FARTHEST_DUE_DAYS = 300  # about a slip in the year
_MANY_ITEMS = 10  # to re-place or cancel most of fewer than this is ordinary

_UNCOMPARED = {*KEY, "partner_id", "order_id", "former_id", "weight_is_total"}
# To fill in any other blank only describes the item better.
_DECISIVE_BLANKS = {"painter_id", "work", "quantity"}


def of_items(before: pl.DataFrame, after: pl.DataFrame, known_ids: pl.Series) -> pl.DataFrame:
    """Both have the columns of input_items, and `before` also job_partner_id."""
    pairs = after.join(before, on=KEY, suffix="_before")

    def differs(name: str) -> pl.Expr:
        """From a value that was there."""
        return _old(name).is_not_null() & pl.col(name).ne_missing(_old(name))

    shop, pieces = pl.col("partner_id"), pl.col("quantity").fill_null(1)
    is_placed = (shop != pl.coalesce("job_partner_id", _old("partner_id"))).fill_null(True)
    is_placed &= shop.is_not_null() & shop.ne_missing(_old("partner_id"))
    is_split = is_placed & differs("partner_id") & (pieces != _old("quantity").fill_null(1))
    # Without order numbers, other pieces at another shop tell of a second order.
    is_second = (pl.col("order_id") != _old("order_id")).fill_null(is_split)
    is_explained = (pl.col("revision") != _old("revision")).fill_null(False)
    is_far = (pl.col("due_date") - _old("due_date")).dt.total_days().abs() > _FARTHEST_DUE_DAYS
    are_most_moved = _are_most(is_placed & differs("partner_id"), pairs.height)
    of_most = _OF_MOST_ITEMS if pairs.height > 1 else _OF_ONE_ITEM
    found = [
        _where(pairs, is_second, Effect.SECOND_ORDER, is_suspect=True),
        *_of_work(pairs.with_columns(ratio=_work_ratio()), is_explained, of_most),
        _where(pairs, is_placed, Effect.PLACED, is_suspect=are_most_moved),
        _where(after, pl.col("former_id").is_in(known_ids.implode()), Effect.RENUMBERED),
    ]
    for name in (name for name in after.columns if name not in _UNCOMPARED):
        is_revised = differs(name)
        if name in _DECISIVE_BLANKS:
            is_revised = pl.col(name).ne_missing(_old(name))
        is_suspect = is_far if name == "due_date" else False
        found.append(_where(pairs, is_revised, Effect.REVISED, name, is_suspect=is_suspect))
    return pl.concat(pl.collect_all(found))


def of_new_items(rows: pl.DataFrame) -> pl.DataFrame:
    """One that names its shop counts as issued, so a later no could not take it back."""
    has_shop = pl.coalesce("partner_id", "painter_id").is_not_null()
    return _where(rows, has_shop & pl.col("former_id").is_null(), Effect.NEW_ORDER).collect()


def of_welds(
    before: pl.DataFrame, after: pl.DataFrame, items: pl.DataFrame, *, is_log: bool
) -> pl.DataFrame:
    """Each has all the welds of the table's items. A first list replaces a count of joints."""

    def totals(welds: pl.DataFrame) -> pl.DataFrame:
        in_shop = pl.col("count") * (pl.col("location") == "shop")
        return welds.group_by(KEY).agg(
            inches=(in_shop * pl.col("size")).sum(), in_shop=in_shop.sum(), joints=pl.sum("count")
        )

    pairs = totals(after).join(items, on=KEY).join(totals(before), KEY, "left", suffix="_before")
    counted_before = pl.col("joint_count")
    ratio = (
        pl.when(_old("inches").is_not_null())
        .then(pl.col("inches") / _old("inches"))
        .when(pl.col("joints") != counted_before)  # that count may have included field welds
        .then(pl.col("in_shop") / counted_before)
    )
    # Welds that come with their item describe it, and a list may grow as the joints are made.
    pairs = pairs.with_columns(ratio=pl.when(pl.col("is_known") | (ratio < 1)).then(ratio))
    # A log has dates beside its welds, and may well leave out those that are still to be made.
    of_most = 1 if is_log else _OF_MOST_WELD_LISTS
    return pl.concat(pl.collect_all(_of_work(pairs, pl.col("ratio") > 1, of_most)))


def of_reports(reports: pl.DataFrame, items: pl.DataFrame, open_items: int) -> pl.DataFrame:
    """`items` has job_partner_id and `stages`, which are those that were reported before."""
    pairs = reports.join(items.filter("is_known"), on=KEY)
    stage = pl.col("stage").fill_null(
        pl.when(pl.col("percent_done") == 100).then(pl.lit("shipped"))
    )
    is_news = pl.col("weld_id").is_null() & ~pl.col("stages").list.contains(stage).fill_null(False)
    is_cancelled = is_news & (stage == "cancelled")
    is_shipped = is_news & stage.is_in(["shipped", "painted", "received"])
    is_moved = (stage != "painted") & (pl.col("partner_id") != pl.col("job_partner_id"))
    found = [
        _where(pairs, is_moved, Effect.PLACED),
        _where(
            pairs, is_cancelled, Effect.CANCELLED, is_suspect=_are_most(is_cancelled, open_items)
        ),
        _where(pairs, is_shipped, Effect.SHIPPED),
        _where(pairs, is_news & (stage == "on_hold"), Effect.ON_HOLD),
    ]
    return pl.concat(pl.collect_all(found))


def of_pins(pins: Table, items: pl.DataFrame) -> pl.DataFrame:
    is_moved = pl.col("partner_id").ne_missing(pl.col("job_partner_id"))
    return _where(pins.good_rows.join(items, on=KEY), is_moved, Effect.PLACED).collect()


def in_words(changes: pl.DataFrame) -> Iterator[tuple[str, pl.DataFrame]]:
    """A sentence for each effect, with the keys of its items."""
    for effect in Effect:
        these = changes.filter(effect=effect.value)
        if (keys := these.select(KEY).unique().sort(KEY)).height:
            ratio = these.select(pl.mean("ratio").fill_null(1)).item()
            figure = f"{100 - 100 * ratio:.0f}" if ratio < 1 else f"{round(ratio, 1):,g}"
            columns = listed(these["column"].drop_nulls().unique(maintain_order=True).to_list())
            said = _said(effect, keys.height, figure, columns)
            yield (
                Message(
                    "{effect} ({items})",
                    effect=said,
                    items=listed(keys["item_id"].to_list(), most=3),
                ),
                keys,
            )


def _said(effect: Effect, n: int, figure: str, columns: str) -> Message:
    return {
        Effect.SECOND_ORDER: Message("a second order erases the first for {n:item/items}", n=n),
        Effect.LESS_WORK: Message(
            "the work of {n:item/items} falls by about {figure}%", n=n, figure=figure
        ),
        Effect.MORE_WORK: Message(
            "the work of {n:item/items} grows to about {figure} times as much", n=n, figure=figure
        ),
        Effect.PLACED: Message("the shop changes for {n:item/items}", n=n),
        Effect.NEW_ORDER: Message("it adds {n:item/items} as already ordered from a shop", n=n),
        Effect.CANCELLED: Message("it cancels {n:item/items}", n=n),
        Effect.SHIPPED: Message("it ships {n:item/items}", n=n),
        Effect.ON_HOLD: Message("it puts {n:item/items} on hold", n=n),
        Effect.RENUMBERED: Message("it renumbers {n:item/items}", n=n),
        Effect.REVISED: Message("it revises {columns} of {n:item/items}", n=n, columns=columns),
    }[effect]


def _old(name: str) -> pl.Expr:
    return pl.col(f"{name}_before")


def _work_ratio() -> pl.Expr:
    """By the first measure that changes. An item that loses all its measures loses its work."""

    def measures(suffix: str) -> list[pl.Expr]:
        work, size, joints, weight, quantity, is_total = (
            pl.col(name + suffix)
            for name in ("work", "size", "joint_count", "weight_kg", "quantity", "weight_is_total")
        )
        pieces = quantity.fill_null(1)
        return [work, size * joints * pieces, weight * pl.when(is_total).then(1).otherwise(pieces)]

    new, old = measures(""), measures("_before")
    ratios = [now / then for now, then in zip(new, old, strict=True)]
    is_blanked = pl.coalesce(new).is_null() & pl.coalesce(old).is_not_null()
    return pl.coalesce(
        *(pl.when(ratio.is_finite() & ((ratio - 1).abs() > 1e-6)).then(ratio) for ratio in ratios),
        pl.when(is_blanked).then(0.0),
    )


def _of_work(pairs: pl.DataFrame, is_explained: pl.Expr, of_most: float) -> list[pl.LazyFrame]:
    ratio = pl.col("ratio")
    factor = pl.max_horizontal(ratio, 1 / ratio)
    is_drastic = ((factor >= of_most) & (ratio != 1) & ~is_explained).fill_null(False)
    limit = pl.when(is_explained).then(_WITH_A_NEW_REVISION).otherwise(_OF_ONE_ITEM)
    is_suspect = (is_drastic & (is_drastic.mean() >= 0.5)) | ((ratio > 0) & (factor >= limit))
    return [
        _where(pairs, ratio.is_finite() & is_so, effect, is_suspect=is_suspect)
        for is_so, effect in ((ratio < 0.999, Effect.LESS_WORK), (ratio > 1.001, Effect.MORE_WORK))
    ]


def _are_most(is_so: pl.Expr, of: int) -> pl.Expr:
    return is_so.sum() >= max(_MANY_ITEMS, of / 2)


def _where(
    pairs: pl.DataFrame,
    is_so: pl.Expr,
    effect: Effect,
    column: str | None = None,
    *,
    is_suspect: pl.Expr | bool = False,
) -> pl.LazyFrame:
    return (
        pairs.lazy()
        .with_columns(
            effect=pl.lit(effect.value),
            column=pl.lit(column),
            ratio=pl.col("ratio") if "ratio" in pairs else None,
            is_suspect=is_suspect,
        )
        .filter(is_so)
        .select(*SCHEMA)
        .cast(SCHEMA)
    )
