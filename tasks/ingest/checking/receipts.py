"""What a table of progress means beside what is known: a promise, an echo or a correction."""

from datetime import datetime

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.checking.edits import name_edits
from yardload.tasks.ingest.checking.links import KEY, find_items
from yardload.tasks.ingest.problems import row_by_row
from yardload.tasks.ingest.reading.files import InboxFile
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.vocabulary.kinds import STAGE_COLUMNS
from yardload.tasks.vocabulary.spellings import WORDS
from yardload.tasks.warehouse.tables import as_table

_DAY = pl.coalesce("event_date", "report_date")
_STANDS = pl.col("is_latest") & pl.col("stage").is_not_null()
_SHARE_OF_A_PLAN = 0.1  # of a column's dates; with fewer in the future, those are slips


def receive_reports(
    db: DuckDBPyConnection,
    table: Table,
    file: InboxFile,
    items: pl.DataFrame,
    *,
    painting: bool,
    looking_back: bool,
) -> None:
    """`table` has been linked to `items`. To one who looks back, later days are no promises."""
    if table.beside:
        _follow(table, table.beside)
    if not looking_back:
        _set_promises_aside(table, items, painting=painting)
    if painting:
        _check_painted(db, table, file)
    if table.layout.is_returned:
        lines = _lines(table, items)
        name_edits(db, table, lines, table.received_on, "warning")
        stored = _stored(db, lines, file)
        _erase(table, lines, stored)
        _drop_echoes(table, stored)
    elif file.name_precedence != file.precedence:
        _correct(table, _stored(db, table.rows, file))


def _follow(table: Table, listed: Table) -> None:
    """Progress beside a list says nothing where the list's row was not taken in."""
    taken = listed.rows.filter(~pl.col("row").is_in(listed.held_rows))
    is_idle = pl.col("waiting") & (pl.col("stage").is_null() | listed.is_bad)
    table.rows = table.rows.join(taken, on="row", how="semi").filter(~is_idle)


def _check_painted(db: DuckDBPyConnection, table: Table, file: InboxFile) -> None:
    painted = table.good_rows.filter(stage="painted")
    if painted.is_empty():
        return
    stored = _stored(db, painted, file).filter("is_latest").select(*KEY, "record", "stage", "day")
    tonight = table.rows.select(*KEY, "record", "stage", day=_DAY)
    said = pl.concat([stored.join(tonight, on=[*KEY, "record"], how="anti"), tonight])
    shipments = said.filter(pl.col("record") != "status", stage="shipped")
    early = painted.join(shipments.group_by(KEY).agg(pl.min("day")), on=KEY).filter(
        pl.col("day") > _DAY
    )
    if early.height:
        shipped = pl.col("row").replace_strict(early["row"], early["day"], default=None)
        table.report(
            pl.col("row").is_in(early["row"].implode()) & (pl.col("stage") == "painted"),
            "painted" if "painted" in table.texts else "stage",
            row_by_row(
                "it cannot leave the painter before it leaves the maker ({day})", day=shipped
            ),
            Message("correct the date of painting or that of shipping"),
        )


def _set_promises_aside(table: Table, items: pl.DataFrame, *, painting: bool) -> None:
    is_ahead = pl.col("report_date") > table.received_on
    is_ahead &= pl.col("stage").ne_missing("painted") | painting
    ahead = table.rows.filter(is_ahead)
    if ahead.is_empty():
        return
    # The export of a finished project, played night by night, also has items yet to be released.
    unreleased = items.filter(pl.col("released_on") > table.received_on)
    has_unreleased = ahead.join(unreleased, on=KEY, how="semi").height > 0
    is_past = ahead.filter(pl.col("report_date") > datetime.now().astimezone().date()).is_empty()
    if "report_date" in table.texts:
        is_told = pl.col("row").is_in(table.texts.drop_nulls("report_date")["row"].implode())
        if not (is_past or has_unreleased):
            cause = Message("this day is still to come, so the report counts only from then on")
            remedy = Message("correct it if it is a slip")
            table.report(is_ahead & is_told, "report_date", cause, remedy, "warning")
        is_ahead &= ~is_told
    if is_past and has_unreleased and not table.layout.is_returned:
        return
    is_stated = pl.col("record").str.contains(r"^(joint .* )?\d")
    column = pl.when(is_stated).then(pl.lit("event_date")).otherwise("stage")
    for name in table.rows.filter(is_ahead).select(column).to_series().unique().sort():
        dates = table.rows.filter(column == name)
        promised = dates.filter(is_ahead).height
        is_plan = promised > max(1, _SHARE_OF_A_PLAN * dates.height) and name in STAGE_COLUMNS
        is_out = (column == name).fill_null(False)
        if is_plan and not table.layout.is_returned:
            cause = Message(
                "{promised:,} of these dates are still to come, so all are taken as a plan",
                promised=promised,
            )
            remedy = Message(
                "keep plans in a column of their own, or list this one in ignore_columns"
            )
            table.warn(name, cause, remedy)
        else:
            is_out &= is_ahead
            cause = Message(
                "this day is still to come, so it is a promise or a slip, and is not counted"
            )
            table.report(
                is_out, name, cause, Message("enter the date once it has happened"), "warning"
            )
        table.rows = table.rows.filter(~is_out)


def _lines(table: Table, items: pl.DataFrame) -> pl.DataFrame:
    """The rows of a returned sheet with their items' keys, but for those marked as cancelled."""
    project = pl.col("project_id").fill_null("") if "project_id" in table.texts else pl.lit("")
    marks = "|".join(("cancelled", *WORDS["stage"]["cancelled"]))
    is_marked = [
        pl.col(each.place).str.contains(f"(?i)^({marks})") for each in table.layout.ignored
    ]
    cancelled = table.cells.filter(pl.any_horizontal(False, *is_marked))
    lines = table.texts.with_columns(project_id=project).join(cancelled, on="row", how="anti")
    return lines.join(find_items(lines, items).filter(fit=1), on=KEY).with_columns(
        project_id="found_project", item_id="found_item"
    )


def _stored(db: DuckDBPyConnection, rows: pl.DataFrame, file: InboxFile) -> pl.DataFrame:
    with as_table(db, "mentioned", rows.select(KEY)):
        stored: pl.DataFrame = sql.query(db, "ingest/reports_on", precedence=file.precedence).pl()
    return stored.with_columns(is_of_this_name=pl.col("name_precedence") == file.name_precedence)


def _was_on_the_sheet(table: Table) -> pl.Expr:
    """A worklist goes out with the dates that were known on its night."""
    night = table.sent_on if table.layout.is_worklist else None
    if night is None:
        return pl.lit(False)
    return (pl.max_horizontal("known_from", "read_on") <= night) & (pl.col("known_until") > night)


def _is_from_this_sheet(table: Table) -> pl.Expr:
    is_same = pl.col("sent_on") == pl.lit(table.sent_on, pl.Date)
    return is_same.fill_null(pl.col("is_of_this_name"))


def _erase(table: Table, lines: pl.DataFrame, stored: pl.DataFrame) -> None:
    """A blank takes a stage back if that very sheet once had a date there."""
    is_own = pl.col("partner_id").str.to_uppercase() == pl.col("shop").str.to_uppercase()
    is_this_work = pl.col("record").str.starts_with("paint") == table.layout.is_of_painter
    for stage in table.layout.stage_columns:
        blanks = lines.filter(pl.col(stage).is_null()).select(*KEY, "row", shop="partner_id")
        erased = stored.join(blanks, on=KEY).filter(
            _STANDS & pl.col("can_be_erased") & (pl.col("stage") == stage),
            pl.col("quantity").is_null() | (stage != "shipped"),  # it shows no part deliveries
            is_own.fill_null(True) & (is_this_work | (stage == "painted")),
            _is_from_this_sheet(table) | _was_on_the_sheet(table),
        )
        if erased.height:
            _take_back(table, erased)
            table.report(
                pl.col("row").is_in(erased["row"].implode()),
                stage,
                Message("the date has been erased, so the report is taken back"),
                Message("enter it again if that was a slip"),
                "warning",
            )


def _drop_echoes(table: Table, stored: pl.DataFrame) -> None:
    """The dates with which a worklist went out are no news when it comes back."""
    stage = pl.col("record").str.split(" ").list.last()
    touched = stored.filter("is_latest", _is_from_this_sheet(table)).select(*KEY, stage=stage)
    echoes = stored.filter(_was_on_the_sheet(table)).join(touched, on=[*KEY, "stage"], how="anti")
    table.rows = table.rows.join(
        echoes, left_on=[*KEY, "stage", _DAY], right_on=[*KEY, "stage", "day"], how="anti"
    )


def _correct(table: Table, stored: pl.DataFrame) -> None:
    """A file that is saved again replaces what it had said of an item on that day."""
    is_stated = pl.col("record").str.contains(r"^\d")
    days = table.good_rows.filter(is_stated).group_by(*KEY, "report_date").agg(pl.first("row"))
    replaced = (
        stored.filter(_STANDS, "is_of_this_name", "can_be_erased", is_stated)
        .join(days, on=[*KEY, "report_date"])
        .join(table.rows, on=[*KEY, "record"], how="anti")
    )
    _take_back(table, replaced)


def _take_back(table: Table, reports: pl.DataFrame) -> None:
    sent_on = pl.lit(table.sent_on, pl.Date)
    nothing = reports.select(*KEY, "record", "row", waiting=False, sent_on=sent_on)
    table.rows = pl.concat([table.rows, nothing], how="diagonal")
