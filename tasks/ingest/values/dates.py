"""Dates as spreadsheets, databases and people write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Literal

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.values.text import BadValueError, plain
from yardload.tasks.ingest.values.times import Moment, without_time

ORDERS = ("ymd", "dmy", "mdy")
YEARS_FROM_NIGHT = 3
# A date without a year falls within the year that ends this long after the night.
DAYS_AHEAD_OF_PLANS, DAYS_AHEAD_OF_FACTS = 245, 30

_MONTHS = (
    "january", "february", "march", "april", "may", "june", "july", "august", "september",
    "october", "november", "december",
)  # fmt: skip
_WEEKDAY = (
    r"\(?\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b[.,)]*|\([월화수목금토일]\)|[월화수목금토일]요일"
)
_WEEK = r"(?:w|wk|week|cw|kw|ww)[ .-]?(?P<week>\d\d?)"
_WEEKS = (
    rf"(?:(?P<year>\d{{4}}|\d\d)[ /.-]*)?{_WEEK}(?:-?(?P<day>[1-7]))?",
    rf"{_WEEK}[ /.,'-]+(?P<year>\d{{4}}|\d\d)",
    r"(?:(?P<year>\d{4}|\d\d) ?[년 /.-] ?)?(?P<week>\d\d?) ?주차?",
)
# A bare 1.5 is a number.
_NO_YEAR = r"\d\d?[/-]\d\d?|\d\d\.\d\d|\d\d?\. \d\d?|\d\d? ?월 ?\d\d? ?일?"
# What databases and spreadsheets show for an empty date.
_NO_DATE = r"0|0000\D?00\D?00|1899-12-3[01]|1900-01-0[01]|00:00:00"


@dataclass(frozen=True)
class Dates:
    """Reads dates near one night."""

    night: date
    timezone: str = ""
    weekday: int = 5  # the day that a week's number stands for; Monday is 1
    days_ahead: int = DAYS_AHEAD_OF_PLANS

    @cached_property
    def span(self) -> tuple[date, date]:
        """The first and the last date that are credible."""
        reach, night = YEARS_FROM_NIGHT * 365 + 1, self.night.toordinal()
        first, last = max(night - reach, 1), min(night + reach, date.max.toordinal())
        return date.fromordinal(first), date.fromordinal(last)

    def is_near(self, day: date) -> bool:
        return self.span[0] <= day <= self.span[1]

    def readings(self, text: str) -> dict[str, date | None]:
        """The date under each order of day, month and year that gives one. None is a blank."""
        if re.fullmatch(r"20[0-9]{2}-[0-9]{2}-[0-9]{2}", text):  # the usual case, kept quick
            day = _date(*text.split("-"))
            return dict.fromkeys(ORDERS, day) if day else {}
        text, moment = _bare(text)
        days = self._as_written(text)
        if moment and self.timezone:
            with suppress(OverflowError):
                return {o: day and moment.day_in(self.timezone, day) for o, day in days.items()}
        return days

    def lacks(self, text: str) -> Literal["day", "year"] | None:
        """What has to be assumed to make a whole date of this text."""
        if re.match(r"20[0-9]{2}-[0-9]{2}-", text):
            return None
        text, _ = _bare(text)
        if self._in_week(text):
            return None if re.search(r"w\d\d-?\d$", text) else "day"
        return "year" if self._without_year(text) else None

    def _as_written(self, text: str) -> dict[str, date | None]:
        if re.fullmatch(_NO_DATE, text):
            return dict.fromkeys(ORDERS)
        if certain := _serial(text) or self._in_week(text) or self._with_named_month(text):
            return dict.fromkeys(ORDERS, certain)
        if not (found := _numeric(text)):
            return dict(self._without_year(text))
        if re.search(r"^\d{4}\D|년|年", text) or (len(found) == 1 and re.match(r"20\d{6}", text)):
            return dict.fromkeys(ORDERS, found["ymd"]) if "ymd" in found else {}
        near = {order: day for order, day in found.items() if self.is_near(day)}
        return dict(near or found)

    def orders_fitting(self, texts: Iterable[str]) -> set[str]:
        """The orders under which all of these are dates. What is no date at all has no say."""
        orders = set(ORDERS)
        for text in texts:
            orders &= set(self.readings(text) or ORDERS)
        return orders

    def parse(self, text: str, orders: Iterable[str] = ORDERS) -> date | None:
        """`orders` decides only what could be read in several ways."""
        readings = self.readings(text)
        if not readings:
            raise BadValueError(
                Message("this is not a date"), Message("write it with its year, as 2026-03-02")
            )
        days = {readings[order] for order in orders if order in readings} or set(readings.values())
        if len(days) > 1:
            raise BadValueError(
                Message("day and month are ambiguous"),
                Message('set date_order to "dmy", "mdy" or "ymd" under [inputs] in yardload.toml'),
            )
        return days.pop()

    def _in_week(self, text: str) -> date | None:
        """Weeks are numbered as in ISO 8601."""
        if not (found := next(filter(None, (re.fullmatch(each, text) for each in _WEEKS)), None)):
            return None
        week, weekday = int(found["week"]), int(found.groupdict().get("day") or self.weekday)
        days = []
        for year in [2000 + int(found["year"]) % 100] if found["year"] else self._years:
            with suppress(ValueError):
                days.append(date.fromisocalendar(year, week, weekday))
        return next(iter(days), None) if found["year"] else self._in_reach(days)

    def _without_year(self, text: str) -> dict[str, date]:
        if re.fullmatch(r"\d\d?(st|nd|rd|th)?\W*(of )?[a-z]{3,}", text):
            named = [self._with_named_month(f"{text} {year}") for year in self._years]
        elif re.fullmatch(r"[a-z]{3,}[. ]*\d\d?(st|nd|rd|th)?", text):  # Jan-27 may be a month
            named = [self._with_named_month(f"{year} {text}") for year in self._years]
        elif re.fullmatch(_NO_YEAR, text):
            first, second = re.findall(r"\d+", text)
            orders = {"ymd": (first, second), "mdy": (first, second)}
            orders["dmy"] = (first, second) if "월" in text else (second, first)
            days = {
                order: self._in_reach(_date(str(year), *month_and_day) for year in self._years)
                for order, month_and_day in orders.items()
            }
            return {order: day for order, day in days.items() if day}
        else:
            return {}
        return dict.fromkeys(ORDERS, day) if (day := self._in_reach(named)) else {}

    @property
    def _years(self) -> range:
        return range(self.night.year - 1, self.night.year + 2)

    def _in_reach(self, days: Iterable[date | None]) -> date | None:
        last = self.night.toordinal() + self.days_ahead
        return max((day for day in days if day and 0 <= last - day.toordinal() < 372), default=None)

    def _with_named_month(self, text: str) -> date | None:
        parts = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", text))
        names = [part for part in parts if part.isalpha()]
        if len(parts) != 3 or len(names) != 1 or len(names[0]) < 3:
            return None
        first, last = (part for part in parts if part not in names)
        days = [
            day
            for number, month in enumerate(_MONTHS, 1)
            for day in (_date(last, str(number), first), _date(first, str(number), last))
            if day and month.startswith(names[0])
        ]
        return next(filter(self.is_near, days), days[0] if days else None)


def with_years(texts: Iterable[str], night: date) -> dict[str, str]:
    """For each text that is a month and a day, as 03-02, the nearest such date."""
    found = {}
    for text in set(texts):
        if parts := re.fullmatch(r"(\d\d?) ?[-월] ?(\d\d?) ?일?", text):
            years = range(night.year - 1, night.year + 2)
            if days := [day for year in years if (day := _date(str(year), parts[1], parts[2]))]:
                found[text] = min(days, key=lambda day: abs(day - night)).isoformat()
    return found


def _bare(text: str) -> tuple[str, Moment | None]:
    text, moment = without_time(re.sub(_WEEKDAY, " ", plain(text).lstrip("'")).strip())
    return text.strip(" .,"), moment


def _serial(text: str) -> date | None:
    """A spreadsheet's count of days."""
    found = re.fullmatch(r"(\d\d),?(\d{3})([.,]\d+)?", text)
    return date(1899, 12, 30) + timedelta(int(found[1] + found[2])) if found else None


def _numeric(text: str) -> dict[str, date]:
    if packed := re.fullmatch(r"(\d{6}|\d{8})(\.0+|\d{6})?", text):
        digits = packed[1]
        year_first = (digits[:-4], digits[-4:-2], digits[-2:])
        first, second, third = digits[:2], digits[2:4], digits[4:]
    elif parts := re.fullmatch(r"(\d+) ?[-/. 년年] ?(\d+) ?[-/. 월月] ?(\d+) ?[일日]?", text):
        year_first = first, second, third = parts[1], parts[2], parts[3]
    else:
        return {}
    days = (_date(*year_first), _date(third, second, first), _date(third, first, second))
    return {order: day for order, day in zip(ORDERS, days, strict=True) if day}


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    try:
        found = date(int(year) + (2000 if len(year) == 2 else 0), int(month), int(day))
    except ValueError:
        return None
    return found if found.year >= 1900 else None
