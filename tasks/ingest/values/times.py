"""The time of day and the zone after a date. They matter only where they change the yard's day."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

# Hours ahead of UTC. CST, IST and BST each stand for several zones, so they are not read.
_OFFSETS = {
    "z": 0, "ut": 0, "utc": 0, "gmt": 0, "kst": 9, "jst": 9, "sgt": 8, "hkt": 8, "cet": 1,
    "cest": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6,
    "pst": -8, "pdt": -7,
}  # fmt: skip
_TIME = re.compile(
    r"(?:(?<=\d)t|\s+)(?P<before>오전|오후|am|pm)?\s*(?P<hour>\d{1,2}):(?P<minute>\d\d)"
    r"(?::\d\d(?:[.,]\d+)?)?\s*(?P<after>[ap]m)?"
    rf"\s*\(?(?P<name>{'|'.join(_OFFSETS)})?\)?"
    r"\s*(?:(?P<sign>[+-])(?P<hours>\d{1,2}):?(?P<minutes>\d\d)?)?"
    rf"\s*(?:\[?(?P<place>[a-z]+/[a-z_/]+)\]?|(?(sign)(?:\(\D+\)|{'|'.join(_OFFSETS)})))?"
    r"(?= \d{4}$|$)"
)


@dataclass(frozen=True)
class Moment:
    clock: time
    zone: tzinfo

    def day_in(self, zone: str, day: date) -> date:
        return datetime.combine(day, self.clock, self.zone).astimezone(ZoneInfo(zone)).date()


def without_time(text: str) -> tuple[str, Moment | None]:
    """The rest of a text in lower case, and its time of day if that comes with a zone."""
    text = re.sub(r"(?<=^\d{8}t)(\d\d)(\d\d)(\d\d)", r"\1:\2:\3", text)
    if not (found := _TIME.search(text)):
        return text, None
    rest, hour = text[: found.start()] + text[found.end() :], int(found["hour"])
    if half := found["before"] or found["after"]:
        hour = hour % 12 + 12 * (half in ("오후", "pm"))
    try:
        zone = _zone(found)
        return rest, Moment(time(min(hour, 23), int(found["minute"])), zone) if zone else None
    except (KeyError, ValueError):
        return text, None


def _zone(found: re.Match[str]) -> tzinfo | None:
    if found["sign"]:
        offset = timedelta(hours=int(found["hours"]), minutes=int(found["minutes"] or 0))
        return timezone(offset if found["sign"] == "+" else -offset)
    if found["name"]:
        return timezone(timedelta(hours=_OFFSETS[found["name"]]))
    return ZoneInfo(_places()[found["place"]]) if found["place"] else None


@cache
def _places() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}
