"""From a table's texts to typed values. A text is parsed once, however many rows have it."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import partial
from typing import Any

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import either
from yardload.tasks.ingest.problems import Severity, looked_up
from yardload.tasks.ingest.tables.grid import UNCALCULATED
from yardload.tasks.ingest.tables.habits import Habits
from yardload.tasks.ingest.tables.periods import check_period
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values import numbers, sizes
from yardload.tasks.ingest.values.dates import Dates, with_years
from yardload.tasks.ingest.values.materials import parse_material
from yardload.tasks.ingest.values.rates import split_rate
from yardload.tasks.ingest.values.text import BadValueError, Doubtful, loose
from yardload.tasks.ingest.values.words import parse_codes, parse_flag, parse_word
from yardload.tasks.settings import Settings
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import (
    CAPABILITIES,
    ITEMS,
    NUMERIC_TYPES,
    PAINT,
    Column,
    ValueType,
)
from yardload.tasks.vocabulary.spellings import ANYTHING, BLANKS

Parser = Callable[[str], Any]

_DTYPES: dict[str, pl.DataType] = {
    **dict.fromkeys(NUMERIC_TYPES, pl.Float64()),
    "wall": pl.String(),  # it may be a schedule; the rules turn it into millimetres
    "codes": pl.List(pl.String),
    "flag": pl.Boolean(),
    "date": pl.Date(),
}
_UNITS: dict[ValueType, Mapping[str, float]] = {
    "number": numbers.WORK,
    "count": numbers.PIECES,
    "mass": numbers.KILOGRAMS,
    "length": numbers.MILLIMETRES,
    "area": numbers.SQUARE_METRES,
    "ratio": {"%": 0.01, "pct": 0.01},
    "percent": {"%": 1},
}
_SPREADSHEET_ERROR = r"^#(N/A|DIV/0!|GETTING_DATA|[A-Z가-힣]{2,}[!?]|#+)$"
_ROUNDED_ID = r"^\d[.,]\d+E\+\d\d$"


def convert(table: Table, settings: Settings, night: date) -> None:
    """Fill `table.rows`. A value that cannot be read is reported and left null."""
    present = [column for column in table.kind.columns if column.name in table.layout.present]
    texts = table.texts.with_columns(_meant(table, column, settings.inputs) for column in present)
    texts = texts.select(column.name for column in present)
    _report_blanks(table, texts)
    if table.layout.is_returned:  # it prints its days without their year
        texts = texts.with_columns(
            pl.col(each.name).replace(with_years(texts[each.name].drop_nulls(), night))
            for each in present
            if each.type == "date"
        )
    dates = Dates(night, settings.calendar.timezone)
    converter = _Converter(table, _without_damage(table, texts), settings, dates)
    table.rows = table.rows.with_columns(
        converter.values(column).alias(column.name)
        if column in present
        else pl.lit(None, _DTYPES.get(column.type, pl.String)).alias(column.name)
        for column in table.kind.columns
    )
    if "project_id" in table.rows:
        table.rows = table.rows.with_columns(pl.col("project_id").fill_null(""))
    check_period(table, dates)


def _meant(table: Table, column: Column, inputs: InputSettings) -> pl.Expr:
    """The column's texts in Yardload's words, with blanks as null or the default."""
    name, default = column.name, pl.lit(table.layout.defaults.get(column.name), pl.String)
    if name not in table.texts:
        return default.alias(name)
    text = pl.col(name)
    if own := inputs.for_column("values", table.kind.name, name):
        meanings = {loose(written): meant or None for written, meant in own.items()}
        # A number in a spreadsheet may come with a .0 that nobody typed.
        keys = {t: loose(t).removesuffix(".0") for t in table.texts[name].drop_nulls().unique()}
        meanings |= {key.removesuffix(".0"): meant for key, meant in meanings.items()}
        text = text.replace({t: meanings[key] for t, key in keys.items() if key in meanings})
    blanks = {*BLANKS, *(ANYTHING if table.kind is CAPABILITIES else ())}
    if column.type == "id":  # a shop may well be called NA
        blanks = {"-"} if (name,) in table.kind.required else blanks - {"na", "nan", "nat"}
    elif column.type == "flag":
        blanks -= {"none", "없음"}
    return pl.when(~text.str.to_lowercase().is_in(blanks)).then(text).otherwise(default).alias(name)


def _report_blanks(table: Table, texts: pl.DataFrame) -> None:
    for group in table.kind.required[: 1 if table.layout.lists_all else None]:
        present = [name for name in group if name in texts]
        is_blank = texts.select(pl.all_horizontal(pl.col(present).is_null())).to_series()
        remedy = Message(
            "fill in {columns}", columns=either([table.header(name) for name in present])
        )
        table.report(is_blank, present[0], Message("a value is needed here"), remedy)


def _without_damage(table: Table, texts: pl.DataFrame) -> pl.DataFrame:
    """Report what a spreadsheet has destroyed."""
    is_damaged = texts.select(pl.all().str.contains(f"{_SPREADSHEET_ERROR}|{_ROUNDED_ID}").any())
    for name in (each.name for each in is_damaged if each.item()):
        column, is_error = table.kind.by_name[name], texts[name].str.contains(_SPREADSHEET_ERROR)
        if column.type != "text":
            is_void = texts[name] == UNCALCULATED
            cause, remedy = Message("the spreadsheet shows an error"), Message("mend the formula")
            table.report(is_error & ~is_void, name, cause, remedy)
            cause = Message("the file holds this cell's formula, but not its result")
            table.report(
                is_void, name, cause, Message("open the workbook in Excel and save it again")
            )
        if column.type == "id":
            cause, remedy = (
                Message("a spreadsheet has rounded this id"),
                Message("export the column as text"),
            )
            table.report(texts[name].str.contains(_ROUNDED_ID), name, cause, remedy)
        texts = texts.with_columns(texts[name].set(is_error, None))
    return texts


class _Converter:
    def __init__(self, table: Table, texts: pl.DataFrame, settings: Settings, dates: Dates) -> None:
        self._table, self._texts, self._families = table, texts, settings.families
        self._habits = Habits(table, texts, settings.inputs, dates)

    def values(self, column: Column) -> pl.Series:
        texts = self._texts[column.name]
        if column.type in ("id", "text"):
            return texts
        if column.name == "capacity_per_day":  # its unit waits until the family is known
            texts = texts.replace({text: split_rate(text)[0] for text in texts.drop_nulls()})
        if column.type in _UNITS:
            return self._in_range(column, self._numbers(column, texts))
        values = self._parsed(column, texts, self._parser(column, texts))
        if column.name == "to_date":  # how databases say "until further notice"
            return values.set(values.dt.year() >= 2099, None)
        return values

    def _parser(self, column: Column, texts: pl.Series) -> Parser:
        match column.type:
            case "date":
                dates = self._habits.dates(texts)
                return partial(dates.parse, orders=self._habits.date_orders(texts))
            case "size":
                return partial(sizes.parse_size, unit=self._habits.size_unit(texts))
            case "size_limit":
                return partial(sizes.parse_size_limit, unit=self._habits.size_unit(texts))
            case "schedule":
                return sizes.parse_wall
            case "wall":
                unit = sizes.size_unit(self._table.unit(column.name)) or "mm"
                return partial(sizes.parse_wall, bare_unit=unit)
            case "material":  # a shop's may be a list, which the rules take apart
                return str if self._table.kind is CAPABILITIES else parse_material
            case "codes":
                return parse_codes
            case "flag":
                return partial(parse_flag, cross_means=self._habits.cross_means(texts))
            case "family":
                painters = () if self._table.kind is ITEMS else (PAINT,)
                choices = dict.fromkeys((*self._families, *painters))
                return partial(parse_word, vocabulary="family", choices=choices)
            case vocabulary:
                return partial(parse_word, vocabulary=vocabulary)

    def _parsed(self, column: Column, texts: pl.Series, parse: Parser) -> pl.Series:
        distinct, values = texts.drop_nulls().unique(), []
        remarks: dict[Severity, dict[str, BadValueError | Doubtful]] = {"error": {}, "warning": {}}
        for text in distinct:
            try:
                value = parse(text)
            except BadValueError as error:
                remarks["error"][text], value = error, None
            if isinstance(value, Doubtful):
                remarks["warning"][text], value = value, value.value
            values.append(value)
        for severity, said in remarks.items():
            if said:
                is_meant = texts.is_in(said.keys()).fill_null(False)
                meant = pl.lit(texts.filter(is_meant))
                cause = looked_up(meant, {text: remark.cause for text, remark in said.items()})
                remedy = looked_up(meant, {text: remark.remedy for text, remark in said.items()})
                self._table.report(is_meant, column.name, cause, remedy, severity)
        places = texts.replace_strict(
            distinct, range(len(values)), default=None, return_dtype=pl.UInt32
        )
        return pl.Series(values, dtype=_DTYPES.get(column.type, pl.String)).gather(places)

    def _numbers(self, column: Column, texts: pl.Series) -> pl.Series:
        """Plain digits are converted all at once, and only the rest is parsed."""
        mark, units = self._habits.decimal_mark(texts), _UNITS[column.type]
        is_plain = texts.str.contains(r"^[0-9]+(\.[0-9]+)?$")
        if mark != ".":
            is_plain &= ~texts.str.contains(numbers.EITHER_MARK) | self._is_stored_as_number(column)
        values = texts.set(~is_plain, None).cast(pl.Float64)
        unit = self._header_unit(column, values)
        if (factor := units.get(unit, 1)) != 1:
            values = (values * factor).round_sig_figs(12)
        if not is_plain.all():
            parse = partial(numbers.parse_number, mark=mark, units=units, unit=unit)
            values = values.fill_null(self._parsed(column, texts.set(is_plain, None), parse))
        return self._habits.percentages(texts, values) if column.type == "percent" else values

    def _header_unit(self, column: Column, values: pl.Series) -> str:
        unit = self._table.unit(column.name)
        if column.name == "work" and numbers.KILOGRAMS.get(unit.partition("/")[0], 1) != 1:
            cause = Message(
                "these numbers are read in the family's own unit, not converted from {unit}",
                unit=unit,
            )
            self._table.warn(
                column.name, cause, Message("give them in kg if the family's measure is weight")
            )
        # Under a header with a % sign, a spreadsheet still holds 50% as 0.5.
        is_fraction = column.type == "ratio" and (values <= 2).all() and self._table.grid.numbers
        return "" if is_fraction else unit

    def _is_stored_as_number(self, column: Column) -> pl.Series | bool:
        grid, source = self._table.grid, self._table.layout.sources.get(column.name)
        if grid.numbers is None or source is None:
            return False
        stored = grid.numbers()[source.headings[0].place]
        return stored.gather(self._table.texts["row"] - 1).is_not_null()

    def _in_range(self, column: Column, values: pl.Series) -> pl.Series:
        is_out = ~values.is_between(0, column.most, "right" if column.above_zero else "both")
        if column.type == "count":
            is_out |= values % 1 != 0
        self._table.report(
            is_out, column.name, Message("this number cannot be right"), _wanted(column)
        )
        return values.set(is_out, None)


def _wanted(column: Column) -> Message:
    if column.type == "ratio":
        return Message(
            "write a ratio from 0 to {most:g}, such as 0.8, or a percentage, such as 80%",
            most=column.most,
        )
    span = Message("above 0") if column.above_zero else Message("from 0")
    if column.most < 1e6:
        span = Message("{least} to {most:,.0f}", least=span, most=column.most)
    if column.type == "count":
        return Message("write a whole number {span}", span=span)
    return Message("write a number {span}", span=span)
