"""Figures that mean nothing alone: a weight of how many pieces, a capacity over how long."""

import re

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values.rates import Rate, parse_rate, split_rate
from yardload.tasks.ingest.values.text import plain
from yardload.tasks.settings import Settings

_OF_ALL = r"total|gesamt|\bsum\b|총|합계"
_OF_ONE = r"unit|each|piece|/ ?(ea|pcs?)|einzel|단중|단위|개당"


def weigh(table: Table, settings: Settings) -> None:
    """Leave one weight a row, and say whether it is that of all its pieces."""
    total, bare, unit = pl.col("total_weight_kg"), pl.col("weight_kg"), pl.col("unit_weight_kg")
    if "quantity" in table.layout.present:
        table.report(
            (total - unit * pl.col("quantity")).abs() > 0.05 * total + 0.05 * pl.col("quantity"),
            "total_weight_kg",
            Message("this is not the quantity times the unit weight; the total is the one read"),
            Message("correct one of the three"),
            "warning",
        )
    is_total = total.is_not_null() | (bare.is_not_null() & _bare_weight_is_total(table, settings))
    table.rows = table.rows.with_columns(
        weight_kg=pl.coalesce(total, bare, unit), weight_is_total=pl.when(is_total).then(True)
    )


def _bare_weight_is_total(table: Table, settings: Settings) -> bool:
    if settings.inputs.weight_is != "auto":
        return settings.inputs.weight_is == "total"
    header = plain(table.header("weight_kg"))
    if re.search(_OF_ALL, header) or table.rows["unit_weight_kg"].count():
        return True
    open_ = table.rows.filter(pl.col("quantity") > 1, pl.col("total_weight_kg").is_null())
    if open_["weight_kg"].is_not_null().any() and not re.search(_OF_ONE, header):
        cause = Message("this is taken as the weight of one piece, and multiplied by the quantity")
        remedy = Message('set weight_is to "each" or "total" under [inputs] in yardload.toml')
        table.warn("weight_kg", cause, remedy)
    return False


def daily_capacities(table: Table, settings: Settings) -> None:
    """Turn each capacity into the family's unit a working day."""
    column = "capacity_per_day"
    in_header = parse_rate(f"{table.header(column)} {table.unit(column)}")
    written = table.texts[column] if column in table.texts else [None] * table.rows.height
    factors = []
    for text, (row, family, unit) in zip(
        written, table.rows.select("row", "family", "capacity_unit").rows(), strict=True
    ):
        rate = split_rate(text or "")[1] | parse_rate(unit or "") | in_header
        days = rate.working_days(len(set(settings.calendar.working_week)))
        factors.append(_in_own_unit(table, row, rate, family, settings) / days)
    if any(factor != 1 for factor in factors):
        daily = (table.rows[column] * pl.Series(factors)).round_sig_figs(12)
        table.rows = table.rows.with_columns(daily)


def _in_own_unit(table: Table, row: int, rate: Rate, name: str | None, settings: Settings) -> float:
    if not rate.unit or name is None:
        return 1
    family = settings.families.get(name)
    measure = family.measure if family else "area"  # only painters have no family in the settings
    own = parse_rate(family.work_unit if family else "m2")
    if own.unit and rate.measure == own.measure:
        return rate.size / own.size
    if rate.measure == measure:
        return rate.size
    if family or settings.painting.enabled:
        cause = Message(
            "this is given by {measure}, but the work of {name} is measured by {own}",
            measure=rate.measure,
            name=name,
            own=measure,
        )
        remedy = Message(
            "convert it, or set measure or unit under [families.{name}] in yardload.toml", name=name
        )
        table.report(pl.col("row") == row, "capacity_per_day", cause, remedy)
    return 1
