"""Which of a table's columns stand for which of a kind's."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from yardload.tasks.ingest.tables.headers import Header, Heading, Match, matches, unit_of
from yardload.tasks.ingest.values.text import fold
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import STAGE_COLUMNS, Kind, ValueType
from yardload.tasks.vocabulary.spellings import HEADERS


@dataclass(frozen=True)
class Source:
    """Where one column's values come from. Several headings are joined with a hyphen."""

    headings: tuple[Heading, ...]
    unit: str = ""
    rivals: tuple[Heading, ...] = ()  # others that could as well be meant

    @property
    def text(self) -> str:
        return " + ".join(heading.text for heading in self.headings)


@dataclass(frozen=True)
class Layout:
    kind: Kind
    header: Header
    sources: dict[str, Source]
    defaults: dict[str, str]

    @property
    def present(self) -> set[str]:
        return self.sources.keys() | self.defaults.keys()

    @property
    def missing(self) -> list[tuple[str, ...]]:
        return [group for group in self.kind.required if self.present.isdisjoint(group)]

    @property
    def ignored(self) -> list[Heading]:
        used = {heading for source in self.sources.values() for heading in source.headings}
        return [heading for heading in self.header.headings if heading not in used]

    @property
    def stage_columns(self) -> list[str]:
        return [stage for stage in STAGE_COLUMNS if stage in self.sources]

    def type(self, column: str) -> ValueType:
        return self.kind.by_name[column].type

    def near_misses(self, columns: Sequence[str], cutoff: float) -> list[tuple[str, str]]:
        """Each unknown header that looks like one of these columns, with it; the closest first."""
        spellings = {fold(name): c for c in columns for name in (*HEADERS.get(c, ()), c)}
        found = [
            (difflib.SequenceMatcher(None, name, fold(heading.text)).ratio(), heading.text, name)
            for heading in self.ignored
            if not matches(heading, self.kind)
            for name in difflib.get_close_matches(fold(heading.text), spellings, 1, cutoff)
        ]
        return [(header, spellings[name]) for _, header, name in sorted(found, reverse=True)]


def lay_out(header: Header, kind: Kind, inputs: InputSettings) -> Layout:
    own = _own_sources(header, kind, inputs)
    taken = {heading for source in own.values() for heading in source.headings}
    unwanted = set(map(fold, inputs.ignore_columns))
    free = [
        heading
        for heading in header.headings
        if heading not in taken and unwanted.isdisjoint(map(fold, heading.names))
    ]
    sources = _built_in_sources(free, kind)
    sources |= own
    if sources.keys() & STAGE_COLUMNS and not sources.keys() & {"report_date", "event_date"}:
        # Beside dated stages, an undated status only repeats them.
        sources = {name: s for name, s in sources.items() if name not in ("stage", "percent_done")}
    defaults = {
        column: default
        for column in kind.by_name
        if (default := inputs.for_column("defaults", kind.name, column)) is not None
    }
    return Layout(kind, header, sources, defaults)


def _built_in_sources(headings: list[Heading], kind: Kind) -> dict[str, Source]:
    """Each column in turn takes the best header left."""
    found = sorted(
        ((match, heading) for heading in headings for match in matches(heading, kind)),
        key=lambda pair: pair[0].rank,
    )
    chosen: dict[Heading, Match] = {}
    for column in kind.by_name:
        left = ((h, match) for match, h in found if match.column == column and h not in chosen)
        chosen.update(islice(left, 1))
    return {
        best.column: Source(
            (heading,),
            best.unit,
            rivals=tuple(
                other
                for match, other in found
                if match.column == best.column and other not in chosen
                # A column's own name beats its other spellings without a word.
                if best.rank[1] or match.rank == best.rank
            ),
        )
        for heading, best in chosen.items()
    }


def _own_sources(header: Header, kind: Kind, inputs: InputSettings) -> dict[str, Source]:
    named = {fold(name): heading for heading in header.headings[::-1] for name in heading.names}
    sources: dict[str, Source] = {}
    for column in kind.by_name:
        for written in inputs.for_column("columns", kind.name, column) or ():
            parts = [written] if fold(written) in named else written.split("+")
            if all(fold(part) in named for part in parts):
                headings = tuple(named[fold(part)] for part in parts)
                sources.setdefault(column, Source(headings, unit_of(headings[0])))
    return sources
