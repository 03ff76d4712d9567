"""A sheet as a person would go through it, and the settings that make it read as they choose."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from yardload.tasks.ingest.reading.files import InboxFile
from yardload.tasks.ingest.tables.fitting import Sample
from yardload.tasks.ingest.tables.grid import Grid
from yardload.tasks.ingest.tables.headers import Header, Heading, Vocabulary, row_of_names
from yardload.tasks.ingest.tables.layout import Layout, lay_out
from yardload.tasks.ingest.tables.recognition import BY_HEADERS, kind_in_settings, recognise
from yardload.tasks.ingest.values.text import fold
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import Kind

Columns = dict[str, tuple[Heading, ...]]  # Yardload's columns, each with where it is read from
IGNORE = "ignore"


@dataclass(frozen=True)
class Sheet:
    file: str
    title: str  # as problems name it: with the sheet's name, if the workbook has several
    grid: Grid
    header: Header

    @property
    def headings(self) -> list[Heading]:
        """From left to right, with the columns that have values but no header."""
        return sorted((*self.header.headings, *self.header.unnamed), key=lambda h: int(h.place))

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.grid, self.header)

    def unread(self, columns: Columns) -> list[Heading]:
        taken = {heading for headings in columns.values() for heading in headings}
        return [heading for heading in self.headings if heading not in taken]

    def recognised(self, inputs: InputSettings) -> tuple[Layout, str] | None:
        """Its layout and what told its kind, unless the settings leave it out."""
        if kind_in_settings(self.file, self.grid.sheet, inputs) == IGNORE:
            return None
        return recognise(self.header, self.file, self.grid.sheet, inputs)

    def kind(self, inputs: InputSettings) -> str | None:
        """Its kind, `ignore`, or None if nothing tells."""
        if not (recognised := self.recognised(inputs)):
            return IGNORE
        layout, told_by = recognised
        return layout.kind.name if len(layout.sources) > 1 or told_by != BY_HEADERS else None

    def columns(self, kind: Kind, inputs: InputSettings) -> Columns:
        sources = lay_out(self.header, kind, inputs).sources
        return {name: source.headings for name, source in sources.items()}


def sheets_of(file: InboxFile, grids: list[Grid], inputs: InputSettings) -> Iterator[Sheet]:
    """Those that have anything like a header, whether it is understood or not."""
    vocabulary = Vocabulary(inputs)
    for grid in (grid for grid in grids if not grid.hidden and not grid.fault):
        header = vocabulary.find_header(grid)
        # One known word may as well be a value, or part of a title.
        if not header or sum(vocabulary.is_header(each.text) for each in header.headings) < 2:
            header = row_of_names(grid) or header
        if header:
            title = f"{file.file} [{grid.sheet}]" if len(grids) > 1 else file.file
            yield Sheet(file.file, title, grid, header)


def changed(inputs: InputSettings, **values: Any) -> InputSettings:
    return InputSettings.model_validate(inputs.model_dump() | values)


def with_kind(inputs: InputSettings, sheet: Sheet, kind: str) -> InputSettings:
    """Settings under which the sheet is of this kind, or ignored. It is named only if need be."""
    if sheet.kind(inputs) == kind:
        return inputs
    files = {name: [t for t in titles if t != sheet.title] for name, titles in inputs.files.items()}
    if sheet.kind(unnamed := changed(inputs, files=files)) == kind:
        return unnamed
    return changed(inputs, files=files | {kind: [*files.get(kind, ()), sheet.title]})


def with_columns(inputs: InputSettings, sheet: Sheet, kind: Kind, wanted: Columns) -> InputSettings:
    """Settings under which the sheet has just these columns. Other files' headers stay listed."""
    here = {fold(name) for heading in sheet.headings for name in heading.names}
    # Naming one header can free another, which a built-in spelling then takes.
    for _ in sheet.headings:
        present = sheet.columns(kind, inputs)
        if present == wanted:
            break
        own, ignored = dict(inputs.columns), list(inputs.ignore_columns)
        for name in (name for name in kind.by_name if present.get(name) != wanted.get(name)):
            listed = inputs.for_column("columns", kind.name, name) or ()
            others = [
                each
                for each in listed
                if fold(each) not in here and not here.issuperset(map(fold, each.split("+")))
            ]
            if name in wanted:
                own[f"{kind.name}.{name}"] = (" + ".join(h.text for h in wanted[name]), *others)
            elif len(others) < len(listed):
                own[f"{kind.name}.{name}"] = tuple(others)
            elif not any(set(present[name]) & set(headings) for headings in wanted.values()):
                ignored += [h.text for h in present[name] if h.text not in ignored]
        inputs = changed(inputs, columns=own, ignore_columns=ignored)
    return with_kind(inputs, sheet, kind.name)


def with_entry(
    inputs: InputSettings, setting: str, kind: Kind, column: str, value: object
) -> InputSettings:
    """With an entry of `defaults` or `values` for a column of this kind."""
    return changed(inputs, **{setting: getattr(inputs, setting) | {f"{kind.name}.{column}": value}})
