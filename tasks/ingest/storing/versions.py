"""Storing what accumulates: a record gets a new version only when a newer file changes it.

A record is the rows of one file that share a key: an item, its unnamed welds, a drawing's spools.
"""

from dataclasses import dataclass
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import problems_at
from yardload.tasks.warehouse.tables import append, as_table, select

FOREVER = date(9999, 12, 31)
LAST_NIGHT = date(9999, 12, 30)
_ALWAYS = date(1900, 1, 1)
_BATCH_ROWS = 200_000  # each step copies its rows, so a long list is stored in parts
_ORIGIN = ("file", "row", "precedence", "name_precedence")
_VERSIONING = ("version", "read_on", "first_read", "known_from", "known_until", "waiting")


@dataclass(frozen=True)
class History:
    table: str
    key: tuple[str, ...]
    dated_by: str | None = None  # the column before whose date a record is not known


ITEMS = History("input_items", ("project_id", "item_id"), "release_date")
SPOOLS = History("input_spools", ("project_id", "pipeline"))
WELDS = History("input_welds", ("project_id", "item_id", "record"))
PROGRESS = History("input_progress", ("project_id", "item_id", "record"), "report_date")
MATERIALS = History("input_materials", ("project_id", "item_id"))
QUALITY = History(
    "input_quality", ("project_id", "item_id", "partner_id", "inspection_date"), "inspection_date"
)


def add_versions(
    db: DuckDBPyConnection, history: History, rows: pl.DataFrame, night: date
) -> pl.DataFrame:
    """Store what is new in `rows`, and return warnings.

    Beside the table's own columns, `rows` has file, row, precedence and name_precedence. Where
    `lacks_X` is true, the file has no column X and the value is that of the version before.
    """
    batches = 1 + rows.height // _BATCH_ROWS
    batch = rows.select(pl.struct(history.key).hash() % batches).to_series()
    return pl.concat(_add(db, history, rows.filter(batch == n), night) for n in range(batches))


def _add(db: DuckDBPyConnection, history: History, rows: pl.DataFrame, night: date) -> pl.DataFrame:
    stored = _stored(db, history, rows)
    flags = [name for name in rows.columns if name.startswith("lacks_")]
    rows = rows.select(name for name in rows.columns if name in stored or name in flags)
    chain = _chain(
        history, stored, rows.cast({n: stored[n].dtype for n in rows.columns if n in stored})
    )
    chain = _inherited(chain, flags)
    records = _records(history, chain, night)
    is_stale = _is_stale()
    stale, records = records.filter(is_stale), records.filter(~is_stale)
    [(last_version,)] = db.execute(
        f"select coalesce(max(version), 0) from {history.table}"
    ).fetchall()
    versions = _dated(history, _distinct(records, last_version), night)
    _write(db, history, chain.drop(flags), versions, night)
    return problems_at(
        stale.select("file", "row"),
        "warning",
        cause=Message("a newer file has revised this row, so it is not applied again"),
        remedy=Message("to go back to these values, put them in a file with a new name"),
    )


def _stored(db: DuckDBPyConnection, history: History, rows: pl.DataFrame) -> pl.DataFrame:
    same_key = " and ".join(f"kept.{n} is not distinct from arrived.{n}" for n in history.key)
    with as_table(db, "arrived", rows.select(history.key)):
        return select(db, f"select * from {history.table} as kept semi join arrived on {same_key}")


def _chain(history: History, stored: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """Each key's stored rows and then its new ones, oldest first. `link` numbers the records."""
    chain = pl.concat([stored, rows], how="diagonal")
    is_new = pl.col("version").is_null()
    chain = chain.with_columns(key=pl.struct(history.key).hash())
    newest_stored = pl.col("precedence").filter(~is_new).max().over("key").fill_null(0)
    return (
        chain.filter(~is_new | (pl.col("precedence") >= newest_stored))
        .sort("key", "version", "precedence", "file", nulls_last=True, maintain_order=True)
        .with_columns(link=pl.struct("key", "version", "precedence").rle_id())
    )


def _inherited(chain: pl.DataFrame, flags: list[str]) -> pl.DataFrame:
    is_first = pl.col("key").is_first_distinct()
    position = pl.int_range(pl.len())
    return chain.with_columns(
        pl.col(flag.removeprefix("lacks_")).gather(
            pl.when(is_first | ~pl.col(flag).fill_null(False)).then(position).forward_fill()
        )
        for flag in flags
    )


def _records(history: History, chain: pl.DataFrame, night: date) -> pl.DataFrame:
    """One row a link, with a digest of what it says."""
    aside = {*_ORIGIN, *_VERSIONING, "key", "link"}
    said = [pl.col(n) for n in chain.columns if n not in aside and not n.startswith("lacks_")]
    if history is PROGRESS:  # what is reported again on a later day is no news
        is_undated = pl.col("record").str.contains(
            r"^(paint )?(status|refused|remark|promise|received)"
        )
        day = pl.when(~is_undated).then(pl.coalesce("event_date", "report_date"))
        said = [pl.col("partner_id", "stage", "percent_done", "remark"), day]
        said.append(pl.col("promised_date", "quantity"))
    dated = pl.col(history.dated_by) if history.dated_by else pl.lit(None, pl.Date)
    return (
        chain.with_columns(digest=pl.struct(said).hash(), dated=dated)
        .group_by("link", maintain_order=True)
        .agg(
            pl.col("key", *_ORIGIN, "version", "first_read", "known_from", "dated").first(),
            pl.col("digest").sum(),
        )
        .with_columns(first_read=pl.col("first_read").min().over("key").fill_null(night))
    )


def _is_stale() -> pl.Expr:
    """An old file was edited, and this row of it still says what a newer file has changed."""
    is_stored = pl.col("version").is_not_null()

    def current(column: str) -> pl.Expr:
        return pl.col(column).filter(is_stored).last().over("key")

    return (
        ~is_stored
        & (current("precedence") > pl.col("name_precedence"))
        & (current("name_precedence") != pl.col("name_precedence"))
        & (current("digest") != pl.col("digest"))
        & is_stored.any().over("key", "digest")
    ).fill_null(False)


def _distinct(records: pl.DataFrame, last_version: int) -> pl.DataFrame:
    """Drop each record that repeats the one before, which takes over its precedence."""
    is_new = pl.col("version").is_null()
    is_repeat = is_new & (
        pl.struct("key", "digest") == pl.struct("key", "digest").shift()
    ).fill_null(False)
    return (
        records.with_columns(run=(~is_repeat).cum_sum())
        .with_columns(pl.col("precedence", "name_precedence").last().over("run"))
        .filter(pl.col("run").is_first_distinct())
        .with_columns(
            is_new=is_new,
            version=pl.col("version").fill_null(last_version + is_new.cum_sum().cast(pl.Int64)),
        )
    )


def _dated(history: History, versions: pl.DataFrame, night: date) -> pl.DataFrame:
    """Say on which nights each version holds. A later fact never changes an earlier night."""
    dated = pl.col("dated").fill_null(pl.col("first_read") if history.dated_by else _ALWAYS)
    is_revised = pl.col("first_read") < night
    known_from = pl.when(is_revised).then(pl.max_horizontal(dated, night)).otherwise(dated)
    if history is ITEMS:  # known_items decides what a release that lies ahead means
        is_unreleased = dated.min().over("key") >= night
        known_from = pl.when(is_revised | is_unreleased).then(night).otherwise(dated)
    versions = versions.with_columns(pl.col("known_from").fill_null(known_from))
    # Most keys have one version, and a window is slow over many small groups.
    has_several = pl.col("key").is_duplicated()
    superseded = pl.col("known_from").cum_min(reverse=True).shift(-1).over("key")
    return pl.concat(
        [
            versions.filter(~has_several).with_columns(known_until=FOREVER),
            versions.filter(has_several).with_columns(known_until=superseded.fill_null(FOREVER)),
        ]
    )


def _write(
    db: DuckDBPyConnection,
    history: History,
    chain: pl.DataFrame,
    versions: pl.DataFrame,
    night: date,
) -> None:
    moving = ["known_until", "precedence", "name_precedence"]
    facts = ["version", "first_read", "known_from", *moving]
    kept = versions.filter(~pl.col("is_new")).select("version", *moving)
    settings = ", ".join(f"{name} = moved.{name}" for name in moving)
    with as_table(db, "moved", kept.join(chain.select(kept.columns), on=kept.columns, how="anti")):
        db.execute(
            f"update {history.table} as kept set {settings} "
            "from moved where kept.version = moved.version"
        )
    added = chain.drop(facts).join(versions.filter("is_new").select("link", *facts), on="link")
    append(
        db,
        history.table,
        added.sort("precedence", "file", "row").drop("key", "link"),
        read_on=night,
    )
