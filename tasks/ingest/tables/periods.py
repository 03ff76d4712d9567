"""Dates far from the night: a slip of the pen, or the rows of a ship of another time."""

from datetime import date

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.dates import YEARS_FROM_NIGHT, Dates


def check_period(table: Table, dates: Dates) -> None:
    first, last = dates.span
    is_far = {
        name: ~pl.col(name).is_between(date.min if column.may_be_old else first, last)
        for name, column in table.kind.by_name.items()
        if column.type == "date" and name in table.layout.present
    }
    if not is_far or table.rows.filter(pl.any_horizontal(is_far.values())).is_empty():
        return
    if table.kind.accumulates:
        _leave_out_other_times(table, dates, [n for n in is_far if n not in table.layout.minor])
    cause = Message(
        "this is more than {years} years from the night of {night}",
        years=YEARS_FROM_NIGHT,
        night=dates.night,
    )
    for name, where in is_far.items():
        table.report(where, name, cause, Message("correct the year"))
    table.rows = table.rows.with_columns(pl.when(~far).then(name) for name, far in is_far.items())


def _leave_out_other_times(table: Table, dates: Dates, columns: list[str]) -> None:
    """One far date is a slip. Several are history, or a later ship if they are all its dates."""
    if not columns:
        return
    first, last = dates.span
    earliest, latest = pl.min_horizontal(columns), pl.max_horizontal(columns)
    is_old = (earliest < first) & (latest < dates.night - (dates.night - first) / 2)
    is_ahead = (latest > last) & (earliest > dates.night + (last - dates.night) / 2)
    is_later_ship = is_ahead & (earliest > dates.night).all().over("project_id")
    others = table.rows.filter(is_old | (is_later_ship & (pl.col("project_id") != "")))
    if sum(others[name].count() for name in columns) < 2:
        return
    rows, projects = others["row"].cast(pl.String), others["project_id"].replace("", None)
    which = listed((projects if projects.count() else rows).drop_nulls().unique().sort().to_list())
    table.leave_out(others["row"])
    table.warn(
        "project_id" if projects.count() else columns[0],
        Message(
            "{count:,} rows are left out, because their dates are more than {years} "
            "years from the night: {which}",
            count=others.height,
            years=YEARS_FROM_NIGHT,
            which=which,
        ),
        Message("correct the years if that is wrong, or choose rows under [inputs.only_rows]"),
    )
