"""One sheet on the Inputs page: its kind, what each column means, and its first rows as read."""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from typing import Any, get_args

from nicegui import ui

from yardload.app.desk.widgets import card, choice, heading, row, table
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.onboarding.draft import Draft
from yardload.tasks.onboarding.inspecting import SheetView
from yardload.tasks.onboarding.sheets import IGNORE
from yardload.tasks.report.words import Words
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import ITEMS, KINDS, NUMERIC_TYPES, PARTNERS, Kind
from yardload.tasks.vocabulary.spellings import WORDS

MOST_ROWS = 5
MOST_WORDS = 12
MOST_DAYS = 90
# The settings that decide what could be read in two ways, each with the type that it bears on.
_OPTIONS = {
    "date_order": ("date",),
    "decimal_mark": NUMERIC_TYPES,
    "size_unit": ("size", "size_limit"),
}
_JOINED = "+"  # before a column's name: as a further part of it


class SheetCard:
    def __init__(
        self,
        say: Words,
        draft: Draft,
        view: SheetView,
        act: Callable[[Callable[[], object]], Awaitable[object]],
    ) -> None:
        self._say, self._draft, self._view, self._act = say, draft, view, act

    def draw(self) -> None:
        say, view = self._say, self._view
        kind = KINDS.get(view.kind or "")
        with card(view.sheet.grid.sheet if view.sheet.title != view.sheet.file else ""):
            with row():
                kinds = {name: say.term("input_kind", name) for name in (*KINDS, IGNORE)}
                set_kind = partial(self._draft.set_kind, view)
                self._choice(say("inputs.kind"), kinds, view.kind, set_kind).classes("wide")
                if kind:
                    self._defaults(kind)
                    self._options(kind)
            if kind:
                self._rows(kind)
                self._words(kind)
            self._columns(kind)

    def _choice(
        self,
        label: str | None,
        options: Mapping[str, str],
        value: str | None,
        change: Callable[[str], None],
    ) -> ui.select:
        box = choice(label, options, value)
        return box.on_value_change(lambda: self._act(partial(change, box.value)))

    def _defaults(self, kind: Kind) -> None:
        """What a kind needs, and the sheet has no column for."""
        say, columns = self._say, self._view.columns.keys()
        if kind is PARTNERS and "family" not in columns:
            name = "family"
            options = {each: say.term(name, each) for each in self._draft.yard.settings.families}
        elif kind is ITEMS and columns.isdisjoint({"due_date", "cycle_days"}):
            name, options = "cycle_days", {str(days): str(days) for days in range(1, MOST_DAYS + 1)}
        else:
            return
        value = self._draft.inputs.for_column("defaults", kind.name, name)
        options |= {value: options.get(value, value)} if value else {}
        label = say("inputs.for_all", column=say.term("input_column", name))
        change = partial(self._draft.set_default, self._view, name)
        self._choice(label, options, value, change).classes("wide")

    def _options(self, kind: Kind) -> None:
        types = {kind.by_name[name].type for name in self._view.columns}
        names = [name for name, bears_on in _OPTIONS.items() if types.intersection(bears_on)]
        names += ["weight_is"] if self._view.columns.keys() >= {"weight_kg", "quantity"} else []
        for name in names:
            values = get_args(InputSettings.model_fields[name].annotation)
            self._choice(
                self._say(f"input_option.{name}"),
                {value: self._say.term("input_choice", value) for value in values},
                getattr(self._draft.inputs, name),
                partial(self._draft.set_option, name),
            ).classes("option-of-reading")

    def _rows(self, kind: Kind) -> None:
        rows = self._view.rows.head(MOST_ROWS)
        if rows.is_empty():
            return
        heading(self._say("inputs.as_read"))
        texts = [p for p, n in enumerate(rows.columns) if kind.by_name[n].type not in NUMERIC_TYPES]
        headers = [self._say.term("input_column", name) for name in rows.columns]
        with ui.element().classes("sideways"), table(headers, texts) as add:
            for cells in rows.iter_rows(named=True):
                add(*(self._shown(v, kind.by_name[name].type) for name, v in cells.items()))

    def _shown(self, value: Any, sort: str) -> str:
        if isinstance(value, bool):
            value = "yes" if value else "no"
        if isinstance(value, float):
            return f"{value:,.3f}".rstrip("0").rstrip(".")
        if isinstance(value, list):
            return ", ".join(value)
        return self._say.term(sort, value) if sort in WORDS and value else str(value or "")

    def _words(self, kind: Kind) -> None:
        for name, words in self._view.unknown_words.items():
            sort = kind.by_name[name].type
            meanings = self._draft.yard.settings.families if sort == "family" else WORDS[sort]
            options = {meaning: self._say.term(sort, meaning) for meaning in meanings}
            heading(self._say("inputs.words", column=self._say.term("input_column", name)))
            with row():
                for word in words[:MOST_WORDS]:
                    set_word = partial(self._draft.set_word, self._view, name, word)
                    self._choice(word, options, None, set_word).classes("option-of-reading")

    def _columns(self, kind: Kind | None) -> None:
        say, sheet = self._say, self._view.sheet
        heading(say("inputs.columns"))
        headers = [say("inputs.header"), say("inputs.values"), say("inputs.read_as")]
        with ui.element().classes("columns"), table(headers, texts=range(3)) as add:
            for each in sheet.headings:
                values = list(dict.fromkeys(sheet.sample.values(each)))[:3]
                shown = " · ".join(value[:24] for value in values) or say("inputs.empty")
                add(each.text, shown, partial(self._meaning, kind, each) if kind else "")

    def _meaning(self, kind: Kind, of: Heading) -> None:
        say, view = self._say, self._view
        name = next((name for name, headings in view.columns.items() if of in headings), "")
        if not name and of in view.also_read:
            column = say.term("input_column", view.also_read[of])
            uses = {"": say("input_kind.ignore"), "read": say("inputs.as_progress", column=column)}
            self._choice(None, uses, "read", lambda _: self._draft.ignore(of)).classes("read")
            return
        options = {"": say("input_kind.ignore")}
        options |= {column: say.term("input_column", column) for column in kind.by_name}
        if set(view.columns.get("item_id", ())) - {of}:
            options[f"{_JOINED}item_id"] = say("inputs.part_of_id")
        is_joined = name == "item_id" and len(view.columns[name]) > 1

        def change(chosen: str) -> None:
            column = chosen.removeprefix(_JOINED)
            self._draft.set_column(view, of, column, joins=column != chosen)

        box = self._choice(None, options, _JOINED * is_joined + name, change)
        box.classes("read" if name else "unread").props["aria-label"] = of.text
