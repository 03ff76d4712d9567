"""How a file was understood, for `yardload check`."""

import hashlib
import re
from dataclasses import asdict, dataclass, field
from typing import Any, Self

from yardload.tasks.common.messages import restored, wording_of
from yardload.tasks.ingest.values.text import fold


@dataclass(frozen=True)
class Reading:
    file: str
    kind: str  # empty if it was not read
    note: str  # what told the kind, what a drawing holds, or why it was not read
    form: str = ""
    header_row: int | None = None
    rows: int | None = None  # None if a column that it needs is missing
    columns: dict[str, str] = field(default_factory=dict)  # Yardload's name, then the file's
    ignored_columns: list[str] = field(default_factory=list)
    skipped_rows: list[int] = field(default_factory=list)  # totals, notes, repeated headers
    sheet: str = ""
    headers: list[str] = field(default_factory=list)  # every name that a setting could match
    question: str = ""  # the code of the question for which something was left undone

    def as_stored(self) -> dict[str, Any]:
        wordings = {"note": wording_of(self.note), "form": wording_of(self.form)}
        return asdict(self) | {"wordings": wordings}

    @classmethod
    def from_stored(cls, stored: dict[str, Any]) -> Self:
        fields = dict(stored)
        for name, wording in fields.pop("wordings", {}).items():
            fields[name] = restored(fields[name], wording)
        return cls(**fields)

    @property
    def names(self) -> list[str]:
        """The headers, also of a file that an earlier release read."""
        mapped = [part for header in self.columns.values() for part in header.split(" + ")]
        return self.headers or [*mapped, *self.ignored_columns]

    @property
    def layout_code(self) -> str:
        """The same for all tables of a kind with these headers, whatever figures those hold."""
        mapped = [text for text in self.columns.values() if not text.startswith("always ")]
        headers = {*(part for text in mapped for part in text.split(" + ")), *self.ignored_columns}
        named = (fold(text) for text in headers if not re.fullmatch("column [A-Z]+", text))
        words = sorted({re.sub(r"\d", "", name) for name in named})
        return hashlib.sha256(" ".join([self.kind, *words]).encode()).hexdigest()[:8]

    @property
    def file_and_sheet(self) -> tuple[str, str]:
        return self.file.removesuffix(f" [{self.sheet}]"), self.sheet
