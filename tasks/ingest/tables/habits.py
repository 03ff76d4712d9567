"""How a table writes what could be read in two ways. Its other values decide, then the settings.

Where neither does, the value is refused, or read by custom with a warning.
"""

from dataclasses import replace
from datetime import timedelta
from functools import cached_property

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.ingest.values import numbers, sizes
from yardload.tasks.ingest.values.dates import DAYS_AHEAD_OF_FACTS, ORDERS, Dates
from yardload.tasks.ingest.values.text import plain
from yardload.tasks.ingest.values.words import CROSSES
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import NUMERIC_TYPES, PROGRESS, QUALITY


class Habits:
    """Each method takes one column of `texts`."""

    def __init__(
        self, table: Table, texts: pl.DataFrame, inputs: InputSettings, dates: Dates
    ) -> None:
        self._table, self._texts, self._inputs, self._dates = table, texts, inputs, dates

    def _of_types(self, *types: str) -> list[pl.Series]:
        return [each for each in self._texts if self._table.layout.type(each.name) in types]

    def _is_korean(self, texts: pl.Series) -> bool:
        return any("가" <= letter <= "힣" for letter in self._table.header(texts.name))

    def decimal_mark(self, texts: pl.Series) -> str | None:
        either = texts.filter(texts.str.contains(numbers.EITHER_MARK))
        if either.is_empty():
            return "."
        setting, shown = self._inputs.decimal_mark, _marks_shown(texts) or self._marks_in_table
        if len(shown) == 1:
            [mark] = shown
            if setting not in ("auto", mark):
                cause = Message(
                    'other numbers have "{mark}" for decimals, so {header} is read alike',
                    mark=mark,
                    header=either[0],
                )
                self._table.warn(
                    texts.name,
                    cause,
                    Message("check it, and decimal_mark under [inputs] in yardload.toml"),
                )
            return mark
        if setting != "auto":
            return setting
        return None if shown else self._mark_by_custom(texts, either)

    def _mark_by_custom(self, texts: pl.Series, either: pl.Series) -> str | None:
        separator = self._table.grid.separator
        # Beside 850, 1,200 is in thousands: as a decimal it would have lost its zeros.
        looks_grouped = either.str.contains(r"0(\D*)$").any() and texts.str.contains(r"^\d+$").any()
        if either.str.contains(",").any():
            is_round = looks_grouped or either.str.contains(r"00\D*$").any()
            is_point = separator == "," or self._is_korean(texts) or (is_round and separator != ";")
        elif separator == ";":
            is_point = not looks_grouped
        else:
            return "."
        if is_point:
            cause = Message(
                '"." is taken as the decimal mark, which decides numbers such as {header}',
                header=either[0],
            )
            self._table.warn(
                texts.name,
                cause,
                Message('set decimal_mark to "." or "," under [inputs] in yardload.toml'),
            )
        return "." if is_point else None

    @cached_property
    def _marks_in_table(self) -> set[str]:
        return set[str]().union(*map(_marks_shown, self._of_types(*NUMERIC_TYPES)))

    def dates(self, texts: pl.Series) -> Dates:
        """What begins in a week does so on its Monday, and what is reported lies in the past."""
        is_first_day = texts.name in ("start_date", "release_date", "day", "from_date", "need_date")
        dates = replace(self._dates, weekday=1) if is_first_day else self._dates
        if self._table.kind in (PROGRESS, QUALITY) and texts.name != "promised_date":
            dates = replace(dates, days_ahead=DAYS_AHEAD_OF_FACTS)
        examples = {dates.lacks(t): t for t in texts.drop_nulls().unique().sort(descending=True)}
        remedy = Message("write whole dates if that is wrong")
        if week := examples.get("day"):
            cause = Message(
                "a week stands for one of its days, so {week} is read as {day}",
                week=week,
                day=dates.parse(week),
            )
            self._table.warn(texts.name, cause, remedy)
        # A worklist prints its own dates without a year, so a shop may well answer in kind.
        if (text := examples.get("year")) and not self._table.layout.is_returned:
            last = dates.night + timedelta(dates.days_ahead)
            cause = Message(
                "dates without a year, such as {header}, are put in the year up to {last}",
                header=text,
                last=last,
            )
            self._table.warn(texts.name, cause, remedy)
        return dates

    def date_orders(self, texts: pl.Series) -> set[str]:
        distinct = texts.drop_nulls().unique(maintain_order=True).to_list()
        open_ = [text for text in distinct if len(set(self._dates.readings(text).values())) > 1]
        if not open_:
            return set(ORDERS)
        orders = self._orders_in_table or self._dates.orders_fitting(distinct)
        setting = self._inputs.date_order
        if setting != "auto" and (setting in orders or len(orders) != 1):
            return {setting}
        if setting != "auto":
            cause = Message(
                "the other dates are in the order {first}, so {header} is read alike",
                first=min(orders),
                header=open_[0],
            )
            self._table.warn(
                texts.name,
                cause,
                Message("check it, and date_order under [inputs] in yardload.toml"),
            )
        elif "mdy" in orders and self._is_korean(texts) and all(map(self._dates.lacks, open_)):
            return {"mdy"}
        elif orders == {"dmy", "mdy"} and all(text.count(".") >= 2 for text in open_):
            cause = Message(
                "dates with dots, such as {header}, are read with the day first", header=open_[0]
            )
            self._table.warn(
                texts.name,
                cause,
                Message('set date_order to "dmy" or "mdy" under [inputs] in yardload.toml'),
            )
            return {"dmy"}
        return orders

    @cached_property
    def _orders_in_table(self) -> set[str]:
        return self._dates.orders_fitting(pl.concat(self._of_types("date")).drop_nulls().unique())

    def size_unit(self, texts: pl.Series) -> str:
        stated = (self._table.unit(texts.name), self._inputs.size_unit)
        if unit := next(filter(None, map(sizes.size_unit, stated)), ""):
            return unit
        rows_by_text = dict(texts.drop_nulls().value_counts().iter_rows())
        if not (example := sizes.sign_of_millimetres(rows_by_text)):
            return ""
        self._table.report(
            (texts == example) & texts.is_first_distinct(),
            texts.name,
            Message(
                "this is no inch size, so the column's bare numbers are read as DN millimetres"
            ),
            Message('set size_unit to "mm" or "inch" under [inputs] in yardload.toml'),
            "warning",
        )
        return sizes.MOSTLY_MM

    def cross_means(self, texts: pl.Series) -> str:
        """An X is a no beside an O or a yes, and a tick beside a no."""
        written = {plain(text) for text in texts.drop_nulls().unique()}
        if written.isdisjoint(CROSSES) or not written.isdisjoint(("o", "○", "y", "yes", "v")):
            return "no"
        if not written.isdisjoint(("n", "no")):
            return "yes"
        meaning = "no" if self._is_korean(texts) or texts.name == "passed" else "yes"
        remedy = Message(
            'write yes or no, or set inputs.values.{column} = {{ X = "{meaning}" }}',
            column=texts.name,
            meaning=meaning,
        )
        self._table.warn(texts.name, Message("an X is read as {meaning}", meaning=meaning), remedy)
        return meaning

    def percentages(self, texts: pl.Series, values: pl.Series) -> pl.Series:
        """A spreadsheet shows 80% and holds 0.8."""
        is_bare = ~texts.str.contains("%") & (values > 0)
        bare, remedy = values.filter(is_bare), Message("write percentages with their sign, as 80%")
        if len(bare) and (bare <= 1).all() and ((bare < 1).any() or self._table.grid.numbers):
            self._table.warn(
                texts.name, Message("no value is above 1, so 1 is read as 100%"), remedy
            )
            return values.zip_with(~is_bare, (values * 100).round_sig_figs(12))
        is_small = is_bare & ((values < 1) | (bare <= 1).all())
        self._table.report(
            is_small, texts.name, Message("this is read as 1% or less"), remedy, "warning"
        )
        return values


def _marks_shown(texts: pl.Series) -> set[str]:
    return {mark for mark, sign in numbers.SHOWS_MARK.items() if texts.str.contains(sign).any()}
