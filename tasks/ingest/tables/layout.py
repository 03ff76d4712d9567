"""Which of a table's columns stand for which of a kind's."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from yardload.tasks.ingest.tables.headers import Header, Heading, Match, matches, unit_of
from yardload.tasks.ingest.values.text import fold
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import ITEMS, STAGE_COLUMNS, STAGES, Kind, ValueType
from yardload.tasks.vocabulary.spellings import HEADERS


@dataclass(frozen=True)
class Source:
    """Where one column's values come from. Several headings are joined with a hyphen."""

    headings: tuple[Heading, ...]
    unit: str = ""
    rivals: tuple[Heading, ...] = ()  # others that could as well be meant
    is_own: bool = False  # named in the settings

    @property
    def text(self) -> str:
        return " + ".join(heading.text for heading in self.headings)


@dataclass(frozen=True)
class Layout:
    kind: Kind
    header: Header
    sources: dict[str, Source]
    defaults: dict[str, str]
    has_status: bool = False  # the stage says where the item stands, and is no dated report

    @property
    def present(self) -> set[str]:
        return self.sources.keys() | self.defaults.keys()

    @property
    def missing(self) -> list[tuple[str, ...]]:
        # A list of promises needs neither a stage nor a day.
        required = self.kind.required[: 1 if self.lists_promises else None]
        return [group for group in required if self.present.isdisjoint(group)]

    @property
    def lists_promises(self) -> bool:
        """Whether it has promised dates, and is no list of items that happens to have some."""
        is_of_items = any(matches(h, ITEMS) for h in self.ignored)
        return "promised_date" in self.sources and not is_of_items

    @property
    def ignored(self) -> list[Heading]:
        used = {heading for source in self.sources.values() for heading in source.headings}
        return [each for each in (*self.header.headings, *self.header.unnamed) if each not in used]

    @property
    def minor(self) -> list[str]:
        """The columns that are read as far as they can be, and set no row aside."""
        status = ("stage", "percent_done", "report_date") if self.has_status else ()
        return [n for n in self.sources if self.kind.by_name[n].is_minor or n in status]

    @property
    def stage_columns(self) -> list[str]:
        return [stage for stage in STAGE_COLUMNS if stage in self.sources]

    @property
    def lists_all(self) -> bool:
        """Whether a row may say that nothing has happened, or that no date is known yet."""
        if self.kind.name in ("packages", "materials"):
            return True
        has_answers = not self.present.isdisjoint(("promised_date", "received_quantity"))
        return self.has_status or bool(self.stage_columns) or has_answers

    @property
    def lists_days_off(self) -> bool:
        return "capacity_factor" not in self.sources and self.defaults.get("capacity_factor") == "0"

    @property
    def has_own_headers(self) -> bool:
        """Whether each column that is read goes by Yardload's name for it."""
        return all(source.text.lower() == name for name, source in self.sources.items())

    @property
    def is_worklist(self) -> bool:
        return self.is_returned and "refused" in self.sources

    @property
    def has_form(self) -> bool:
        """Whether it has the columns that a shop is asked to fill in."""
        has_refusals = "refused" in self.sources and bool(self.stage_columns)
        return "partner_id" in self.sources and (has_refusals or self.sources.keys() >= {*STAGES})

    @property
    def is_returned(self) -> bool:
        """Whether this is a sheet that a shop was sent, and no log with a date on each row."""
        return self.has_form and self.sources.keys().isdisjoint(("report_date", "event_date"))

    @property
    def is_of_painter(self) -> bool:
        return self.is_worklist and "painted" in self.sources and "shipped" not in self.sources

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
    if "weight_kg" in own and "total_weight_kg" not in own:
        sources.pop("total_weight_kg", None)
    is_undated = sources.keys() & STAGE_COLUMNS and not sources.keys() & {
        "report_date",
        "event_date",
    }
    if is_undated:  # beside dated stages, a share only repeats them
        sources.pop("percent_done", None)
    defaults = {
        column: default
        for column in kind.by_name
        if (default := inputs.for_column("defaults", kind.name, column)) is not None
    }
    layout = Layout(kind, header, sources, defaults, bool(is_undated) and "stage" in sources)
    if layout.is_returned:  # its Qty is what was ordered
        sources.pop("quantity", None)
    return layout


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
    sources: dict[str, Source] = {}
    for column in kind.by_name:
        for written in inputs.for_column("columns", kind.name, column) or ():
            parts = [written] if header.find(written) else written.split("+")
            if len(headings := tuple(filter(None, map(header.find, parts)))) == len(parts):
                sources.setdefault(column, Source(headings, unit_of(headings[0]), is_own=True))
    return sources
