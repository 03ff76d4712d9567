"""From a table of progress, in any of its shapes, to one row for each report.

A report's `record` is what a later file must repeat to correct it:

    2026-03-02 welded   a row with a date and a stage
    welded              a column of dates for the stage
    status              a column that says, undated, where the item stands
    2026-03-02 x10 shipped   such a row about some of the pieces; these add up
    received            the pieces delivered so far
    refused A, promise A, remark …   what a shop has answered

The records of a single joint begin with `joint 7`, those of a painter's worklist with `paint`.
"""

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.checking.links import loosely
from yardload.tasks.ingest.problems import row_by_row
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary.kinds import STAGE_COLUMNS
from yardload.tasks.vocabulary.spellings import WORDS

_TOLD, _HAPPENED, _STAGE = pl.col("report_date"), pl.col("event_date"), pl.col("stage")
_NO_TEXT = pl.lit(None, pl.String)
_RECEIVED, _PROMISED = pl.col("received_quantity"), pl.col("promised_date")


def as_reports(table: Table, settings: Settings) -> None:
    layout, share = table.layout, pl.col("percent_done").cast(pl.String).str.strip_suffix(".0")
    # What the yard has received has been shipped. Only a dated report tells the two days apart.
    table.rows = table.rows.with_columns(
        _STAGE.replace("received", "shipped"), is_receipt=_STAGE == "received"
    )
    for column in ("event_date", *layout.stage_columns):
        table.in_order(
            column, "report_date", Message("the report is dated before {column}", column=column)
        )
    table.report(
        (_STAGE == "shipped") & (pl.col("percent_done") < 100),
        "percent_done",
        row_by_row(
            "the item counts as shipped, although only {share}% is reported done", share=share
        ),
        Message("if only a part has left, report the stage that the rest has reached"),
        "warning",
    )
    table.rows = table.rows.with_columns(
        loosely("weld_id"), quantity=pl.when(pl.col("weld_id").is_null()).then("quantity")
    )
    _doubt_unread_counts(table)
    reports = [_statuses(table, settings) if layout.has_status else _stated(table, settings)]
    reports += [_dated(table, stage) for stage in layout.stage_columns]
    reports += _answers(table) if layout.present & {"refused", "remark"} else []
    reports += [_received(table)] if "received_quantity" in layout.present else []
    reports = [each.with_columns(promised_date=None) for each in reports]
    reports += [_promises(table)] if "promised_date" in layout.present else []
    if "weld_id" in layout.sources and layout.stage_columns and not table.beside:
        reports.append(_listed_joints(table))
    owner = pl.lit("paint") if layout.is_of_painter else pl.format("joint {}", "weld_id")
    table.rows = (
        pl.concat(reports, how="vertical_relaxed")
        .drop(*STAGE_COLUMNS, "refused", "received_quantity", "is_receipt")
        .with_columns(
            pl.col("promised_date").cast(pl.Date),
            report_date=pl.coalesce(_TOLD, _HAPPENED),
            # One date alone says nothing of how promptly the shop reports.
            event_date=pl.when(_TOLD.is_not_null()).then(_HAPPENED),
            record=pl.concat_str(owner, "record", separator=" ", ignore_nulls=True),
            sent_on=pl.lit(table.sent_on, pl.Date),
        )
    )


def _doubt_unread_counts(table: Table) -> None:
    """A count that cannot be read is of one piece, the least it can be. A blank would mean all."""
    has_left = pl.col("shipped").is_not_null() | (_STAGE == "shipped")
    for name, applies in (
        ("quantity", pl.col("weld_id").is_null()),
        ("received_quantity", has_left),
    ):
        if name in table.layout.sources:
            rows = table.problems.filter(column=table.header(name))["row"]
            is_unread = pl.col("row").is_in(rows.implode()) & pl.col(name).is_null() & applies
            table.rows = table.rows.with_columns(
                pl.when(is_unread).then(1).otherwise(name).alias(name)
            )


def _stated(table: Table, settings: Settings) -> pl.DataFrame:
    if not settings.painting.enabled and (table.rows["stage"] == "painted").any():
        remedy = Message(
            "report shipped when an item leaves its maker, or set painting.enabled = true"
        )
        table.warn("stage", Message("painted counts for nothing while painting is off"), remedy)
    day = pl.coalesce(_TOLD, _HAPPENED)
    is_stated = _STAGE.is_not_null() | pl.col("percent_done").is_not_null()
    is_stated &= _STAGE.ne_missing("not_started") | day.is_not_null()
    is_undated = is_stated & day.is_null() & ~table.is_bad
    table.report(
        is_undated, "report_date", Message("the report has no date"), Message("fill in the date")
    )
    pieces = pl.format("x{}", pl.col("quantity").cast(pl.Int64))
    stage = pl.when("is_receipt").then(pl.lit("received")).otherwise(_STAGE)
    record = pl.concat_str(day, pieces, stage, separator=" ", ignore_nulls=True)
    rows = table.rows.filter(is_stated & ~_is_counted(_STAGE))
    return rows.with_columns(stage=stage, record=record)


def _is_counted(stage: pl.Expr) -> pl.Expr:
    """A shipment beside the pieces delivered so far is about those, and not about all."""
    return ((stage == "shipped") & (_RECEIVED > 0)).fill_null(False)


def _received(table: Table) -> pl.DataFrame:
    """A count of nothing takes an earlier count back."""
    return table.rows.filter(_RECEIVED.is_not_null()).with_columns(
        stage=pl.when(_RECEIVED > 0).then(pl.lit("shipped")),
        event_date=pl.coalesce("shipped", "event_date"),
        quantity=_RECEIVED,
        percent_done=None,
        remark=_NO_TEXT,
        record=pl.lit("received"),
    )


def _promises(table: Table) -> pl.DataFrame:
    """Of an item's promises in one file, the latest counts."""
    rows = table.rows.filter(_PROMISED.is_not_null()).sort("report_date", "row")
    return rows.unique(["project_id", "item_id", "partner_id"], keep="last").with_columns(
        **dict.fromkeys(("event_date", "percent_done", "quantity")),
        stage=_NO_TEXT,
        weld_id=_NO_TEXT,
        record=pl.concat_str(pl.lit("promise"), "partner_id", separator=" ", ignore_nulls=True),
    )


def _statuses(table: Table, settings: Settings) -> pl.DataFrame:
    """Each row gives one, if only to take back the last. Its stage's own date says it better."""
    has_dates = pl.any_horizontal(False, pl.col(STAGE_COLUMNS).is_not_null())
    dated = table.rows.filter(has_dates)["row"]
    table.forget(pl.col("row").is_in(dated.implode()) & (pl.col("column") == table.header("stage")))
    stage = _STAGE if settings.painting.enabled else _STAGE.replace("painted", "shipped")
    is_repeated = pl.any_horizontal(
        (stage == name) & pl.col(name).is_not_null() for name in STAGE_COLUMNS
    )
    is_complete = _STAGE.is_null() & (pl.col("percent_done") == 100)
    statuses = table.rows.with_columns(
        stage=pl.when(is_complete)
        .then(pl.lit("shipped"))
        .when((stage != "not_started") & ~is_repeated)
        .then(stage),
        percent_done=pl.when(pl.col("percent_done") > 0).then("percent_done"),
        report_date=pl.when(table.received_on >= _TOLD).then(_TOLD),
        remark=_NO_TEXT,
        record=pl.lit("status"),
    )
    column = "stage" if "stage" in table.texts else "percent_done"
    ended = statuses.filter(_STAGE.is_in(["shipped", "cancelled", "on_hold"])).select("row")
    if ended.height and table.beside and not table.layout.sources[column].is_own:
        words = listed(
            table.texts.join(ended, on="row")[column].drop_nulls().unique().sort().to_list()
        )
        table.warn(
            column,
            Message(
                "this is read as progress, so {count:,} items are given to no shop: {words}",
                count=ended.height,
                words=words,
            ),
            Message(
                'to settle it, write {column} = "{header}" under [inputs.columns] in '
                "yardload.toml, or list it in ignore_columns",
                column=column,
                header=table.header(column),
            ),
        )
    return statuses


def _dated(table: Table, stage: str) -> pl.DataFrame:
    is_dated = pl.col(stage).is_not_null() & ~_is_counted(pl.lit(stage))
    reports = table.rows.filter(is_dated).with_columns(
        stage=pl.lit(stage),
        event_date=stage,
        percent_done=None,
        remark=_NO_TEXT,
        record=pl.lit(stage),
    )
    if stage in ("shipped", "painted") and "weld_id" in table.texts:  # no joint leaves alone
        latest = reports.sort("event_date").unique(["project_id", "item_id"], keep="last")
        return latest.with_columns(weld_id=_NO_TEXT)
    return reports


def _listed_joints(table: Table) -> pl.DataFrame:
    """Joints that are not begun still say how many there are."""
    joints = table.rows.drop_nulls("weld_id").unique(
        ["project_id", "item_id", "weld_id"], keep="first"
    )
    nothing = dict.fromkeys(("report_date", "event_date", "stage", "percent_done", "remark"))
    return joints.with_columns(**nothing, promised_date=None, record=pl.lit("listed"))


def _answers(table: Table) -> list[pl.DataFrame]:
    """Refusals, and remarks without a dated stage. Under Refuse, anything but a no refuses."""
    answer, remark = pl.col("refused"), pl.col("remark")
    word = answer.str.to_lowercase()
    is_refused = (~word.is_in(["no", *WORDS["flag"]["no"]])).fill_null(False)
    is_tick = word.is_in(["yes", "x", *WORDS["flag"]["yes"]])
    is_alone = pl.lit(table.layout.has_status) | (
        _STAGE.is_null() & pl.col("percent_done").is_null()
    )
    is_alone &= _PROMISED.is_null()  # or else the remark is the promise's reason
    rows = table.rows.filter(is_refused | (remark.is_not_null() & is_alone))
    blanks = [table.header("stage"), table.header("percent_done")]  # an answer needs neither
    is_blank = pl.col("column").is_in(blanks) & pl.col("value").is_null()
    table.forget(is_blank & pl.col("row").is_in(rows["row"].implode()))
    rows = rows.with_columns(percent_done=None, quantity=None)
    return [
        rows.filter(is_refused).with_columns(
            stage=pl.lit("refused"),
            remark=pl.coalesce(remark, pl.when(~is_tick).then(answer)),
            record=pl.concat_str(pl.lit("refused"), "partner_id", separator=" ", ignore_nulls=True),
        ),
        rows.filter(~is_refused).with_columns(
            stage=_NO_TEXT, record=pl.format("remark {}", remark)
        ),
    ]
