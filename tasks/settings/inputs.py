"""The [inputs] section of the settings."""

import codecs
import difflib
from collections.abc import Collection
from typing import Any, Literal

from pydantic import Field, field_validator

from yardload.tasks.settings.section import Section
from yardload.tasks.vocabulary.kinds import KINDS, PLAN

_COLUMNS = {
    name
    for kind in (*KINDS.values(), PLAN)
    for column in kind.by_name
    for name in (column, f"{kind.name}.{column}")
}
Answer = Literal["yes", "no"]


class InputSettings(Section):
    date_order: Literal["auto", "dmy", "mdy", "ymd"] = Field(
        "auto", description="Decides 03/04/2026 where the file's other dates do not."
    )
    decimal_mark: Literal["auto", ".", ","] = Field(
        "auto", description="Decides 1,234 and 1.234 where the file's other numbers do not."
    )
    size_unit: Literal["auto", "inch", "mm"] = Field(
        "auto", description="The unit of sizes written as bare numbers; mm means DN."
    )
    weight_is: Literal["auto", "each", "total"] = Field(
        "auto", description="Whether a plain weight beside a quantity is that of one piece or all."
    )
    pipe_standard: Literal["asme", "jis", "ks"] = Field(
        "asme", description="Whose outside diameters and walls apply."
    )
    encoding: str = Field(
        "", description="The code page of text that is not Unicode; empty means cp949 or cp1252."
    )
    longest_spool_mm: float = Field(
        12_000.0,
        gt=0,
        description="A drawn spool that spans more gets a remark: no truck takes it.",
    )
    settle_seconds: float = Field(
        1.0, ge=0, le=600, description="A file is read once it has not changed for this long."
    )
    ignore_columns: tuple[str, ...] = Field(
        (), description="Headers that are never read, although Yardload knows the name."
    )
    guard: bool = Field(
        True, description="Whether doubtful changes to known items wait for a person's yes."
    )
    complete_lists: tuple[str, ...] = Field(
        (),
        description="Names of files or sources that hold all their items, so that one which is "
        "gone is cancelled; * stands for any text.",
    )
    answers: dict[str, Answer] = Field(
        {},
        description="What was said to each question, by its file and code. Inputs and "
        "`yardload answer` write these; remove one to be asked again.",
        examples=[{"quotation.csv 3f9a1c2e": "no"}],
    )
    files: dict[str, tuple[str, ...]] = Field(
        {},
        description="The kind of the files or sheets whose names match; `ignore` leaves them out.",
        examples=[{"items": ["spool-list*"], "ignore": ["archive/*"]}],
    )
    columns: dict[str, tuple[str, ...]] = Field(
        {},
        description="The yard's own headers for a column, in all kinds or, as items.size, in one. "
        "A plus joins two columns.",
        examples=[{"item_id": "ISO + SPOOL", "items.due_date": ["Need by", "ROS date"]}],
    )
    only_rows: dict[str, tuple[str, ...]] = Field(
        {},
        description="Of a table with this header or column, only rows with these values are read; "
        "* stands for any text.",
        examples=[{"Hull": ["H9", "H1?"]}],
    )
    skip_rows: dict[str, tuple[str, ...]] = Field(
        {},
        description="The same, for rows that are not read.",
        examples=[{"items.Scope": ["Owner supply"]}],
    )
    defaults: dict[str, str] = Field(
        {},
        description="The value of a column that a file lacks or leaves blank.",
        examples=[{"items.cycle_days": 19}],
    )
    values: dict[str, dict[str, str]] = Field(
        {},
        description="The yard's own words in a column, and what they mean.",
        examples=[{"urgency": {"A": "urgent", "B": "normal"}}],
    )
    materials: dict[str, tuple[str, ...]] = Field(
        {},
        description="Further grades of each material group; * stands for any text.",
        examples=[{"CS": ["P265*"], "TI": ["B861 Gr 2"]}],
    )

    def for_column(self, setting: str, kind: str, column: str) -> Any:
        """What `columns`, `defaults` or `values` says of a column of that kind, or None."""
        entries = getattr(self, setting)
        return entries.get(f"{kind}.{column}", entries.get(column))

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str) -> str:
        try:
            b"a".decode(name or "ascii", errors="ignore")
        except LookupError:
            raise ValueError("not an encoding; use a name such as cp949 or cp1252") from None
        # Windows writes letters under the name EUC-KR that only its own code page has.
        return "cp949" if name and codecs.lookup(name).name == "euc_kr" else name

    @field_validator("files", "materials", mode="before")
    @classmethod
    def _lists(cls, entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries
        return {key: [value] if isinstance(value, str) else value for key, value in entries.items()}

    @field_validator("columns", mode="before")
    @classmethod
    def _headers(cls, entries: Any) -> Any:
        return cls._lists(_dotted(entries))

    @field_validator("only_rows", "skip_rows", mode="before")
    @classmethod
    def _patterns(cls, entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries
        return {
            key: list(map(str, value if isinstance(value, list | tuple) else [value]))
            for key, value in _dotted(entries).items()
        }

    @field_validator("defaults", mode="before")
    @classmethod
    def _texts(cls, entries: Any) -> Any:
        if not isinstance(entries, dict):
            return entries
        return {key: str(value) for key, value in _dotted(entries).items()}

    @field_validator("values", mode="before")
    @classmethod
    def _words(cls, entries: Any) -> Any:
        return _dotted(entries)

    @field_validator("files")
    @classmethod
    def _known_kinds(cls, entries: dict[str, Any]) -> dict[str, Any]:
        return _known(entries, [*KINDS, "ignore"], "a kind of input")

    @field_validator("columns", "defaults", "values")
    @classmethod
    def _known_columns(cls, entries: dict[str, Any]) -> dict[str, Any]:
        return _known(entries, _COLUMNS, "one of Yardload's columns, which go left of the =")


def split_kind(key: str) -> tuple[str, str]:
    """items.size is items and size; the kind is empty for a key that holds for all."""
    kind, dot, rest = key.partition(".")
    return (kind, rest) if dot and kind in (*KINDS, PLAN.name) else ("", key)


def _dotted(entries: Any) -> Any:
    """TOML reads items.size as a table within a table; here it is one name."""
    if not isinstance(entries, dict):
        return entries
    flat: dict[str, Any] = {}
    for key, value in entries.items():
        if (key in KINDS or key == PLAN.name) and isinstance(value, dict):
            flat |= {f"{key}.{column}": inner for column, inner in value.items()}
        else:
            flat[key] = value
    return flat


def _known(entries: dict[str, Any], names: Collection[str], what: str) -> dict[str, Any]:
    for key in entries:
        if key not in names:
            nearest = difflib.get_close_matches(key, sorted(names), n=1)
            hint = f". Did you mean {nearest[0]}?" if nearest else ""
            raise ValueError(f"{key} is not {what}{hint}")
    return entries
