"""How a file was understood, for `yardload check`."""

from dataclasses import dataclass, field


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

    @property
    def names(self) -> list[str]:
        """The headers, also of a file that an earlier release read."""
        mapped = [part for header in self.columns.values() for part in header.split(" + ")]
        return self.headers or [*mapped, *self.ignored_columns]

    @property
    def file_and_sheet(self) -> tuple[str, str]:
        return self.file.removesuffix(f" [{self.sheet}]"), self.sheet
