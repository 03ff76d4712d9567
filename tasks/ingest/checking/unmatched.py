"""Settings of the inputs that match nothing, and so do nothing."""

import difflib
from collections.abc import Container, Iterator, Sequence

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import problem
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.ingest.tables.recognition import is_matched
from yardload.tasks.ingest.values.text import fold
from yardload.tasks.settings.inputs import InputSettings, split_kind

_FILE = "yardload.toml"


def unmatched_settings(inputs: InputSettings, readings: Sequence[Reading]) -> list[pl.DataFrame]:
    """`readings` are of every file as it was last seen, since a file may go once it is read."""
    return [*_headers(inputs, readings), *_words(inputs, readings), *_files(inputs, readings)]


def _headers(inputs: InputSettings, readings: Sequence[Reading]) -> Iterator[pl.DataFrame]:
    wanted = [(f"columns.{key}", split_kind(key)[0], each) for key, each in inputs.columns.items()]
    wanted += [("ignore_columns", "", (header,)) for header in inputs.ignore_columns]
    for setting in ("only_rows", "skip_rows"):
        wanted += [
            (setting, kind, (key,)) for kind, key in map(split_kind, getattr(inputs, setting))
        ]
    for setting, kind, choices in wanted:
        tables = [reading for reading in readings if reading.kind == kind or not kind]
        seen = {fold(name): name for reading in tables for name in reading.names}
        if setting.endswith("rows"):
            seen |= {fold(name): name for reading in tables for name in reading.columns}
        lacking = [_lacking(header, seen) for header in choices]
        if seen and choices and all(lacking):
            remedy = Message("correct or remove it")
            if nearest := difflib.get_close_matches(lacking[0], seen, n=1):
                remedy = Message("correct it; the nearest header is {seen}", seen=seen[nearest[0]])
            cause = Message("no table has this header, so the setting does nothing")
            place = f"inputs.{setting}"
            yield problem(_FILE, "warning", cause, remedy, column=place, value=", ".join(choices))


def _lacking(header: str, seen: Container[str]) -> str:
    """The header, or the part of a joined one, that no table has."""
    parts = [] if fold(header) in seen else map(fold, header.split("+"))
    return next((part for part in parts if part not in seen), "")


def _words(inputs: InputSettings, readings: Sequence[Reading]) -> Iterator[pl.DataFrame]:
    for key in inputs.values:
        kind, column = split_kind(key)
        if not any(column in each.columns and kind in ("", each.kind) for each in readings):
            cause = Message("no table has this column, so the setting does nothing")
            remedy = Message("name its header under [inputs.columns], or remove the setting")
            yield problem(_FILE, "warning", cause, remedy, column="inputs.values", value=key)


def _files(inputs: InputSettings, readings: Sequence[Reading]) -> Iterator[pl.DataFrame]:
    settings = {f"files.{kind}": patterns for kind, patterns in inputs.files.items()}
    for setting, patterns in (settings | {"complete_lists": inputs.complete_lists}).items():
        for pattern in patterns:
            if not any(is_matched(pattern, *each.file_and_sheet) for each in readings):
                cause = Message("no file or sheet has such a name, so the setting does nothing")
                place = f"inputs.{setting}"
                yield problem(
                    _FILE,
                    "warning",
                    cause,
                    Message("correct or remove it"),
                    column=place,
                    value=pattern,
                )
