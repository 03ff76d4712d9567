"""A person's changes to a yard's inputs, which count for nothing until they are saved."""

from collections.abc import Collection
from dataclasses import dataclass

from yardload.tasks.ingest.checking.questions import Question
from yardload.tasks.ingest.inbox import Intake
from yardload.tasks.ingest.reading.sources import Sources
from yardload.tasks.ingest.tables.headers import Heading
from yardload.tasks.onboarding.inspecting import FileView, SheetView, inspect
from yardload.tasks.onboarding.proposing import Proposal
from yardload.tasks.onboarding.saving import save_settings
from yardload.tasks.onboarding.sheets import changed, with_columns, with_entry, with_kind
from yardload.tasks.onboarding.trial import Trial, file_of, read_otherwise
from yardload.tasks.onboarding.uploads import Uploads
from yardload.tasks.settings.editing import Changes, changes_between
from yardload.tasks.settings.inputs import Answer
from yardload.tasks.vocabulary.kinds import KINDS
from yardload.tasks.yard import Yard

# The default that is proposed for a sheet while it lacks a column.
_ASSUMED_WITHOUT = {
    "items.due_date": "items.cycle_days",
    "items.cycle_days": "items.cycle_days",
    "partners.family": "partners.family",
}


@dataclass(frozen=True)
class Outlook:
    """What a night would make of the inbox if the draft were saved."""

    files: list[str]
    intake: Intake
    file: str | None  # the one that is looked at
    view: FileView | None
    proposal: Proposal  # for that file
    others_affected: list[str]  # files that the draft's settings make read in another way


class Draft:
    def __init__(self, yard: Yard) -> None:
        self.yard, self.inputs = yard, yard.settings.inputs
        self.uploads = Uploads(yard)
        self._sources = Sources(yard)  # queried once, and not again at each click
        self._as_saved: Intake | None = None

    @property
    def changes(self) -> Changes:
        return changes_between(self.yard.settings.inputs, self.inputs)

    @property
    def is_unsaved(self) -> bool:
        return bool(self.changes or self.uploads.waiting)

    def look(self, name: str | None) -> Outlook:
        """At the file of this name, or else at the first with a problem."""
        with self._trial() as trial:
            files, intake = {file.file: file for file in trial.files}, trial.intake
            if not self.changes:
                self._as_saved = intake
            troubled = map(file_of, intake.problems["file"])
            name = next((each for each in (name, *troubled, *files) if each in files), None)
            return Outlook(
                list(files),
                intake,
                name,
                inspect(trial, files[name]) if name else None,
                trial.proposal([name] if name else []),
                read_otherwise(self._as_saved or intake, intake, but=[name] if name else []),
            )

    def take_proposal(self, names: Collection[str]) -> None:
        with self._trial() as trial:
            self.inputs = trial.proposal(names).inputs

    def set_kind(self, view: SheetView, kind: str) -> None:
        self.inputs = with_kind(self.inputs, view.sheet, kind)

    def set_column(self, view: SheetView, heading: Heading, name: str, *, joins: bool) -> None:
        """Read a heading as that column, or with no name not at all."""
        rest = {n: tuple(h for h in each if h != heading) for n, each in view.columns.items()}
        parts = (*rest.get(name, ()), heading) if joins else (heading,)
        rest[name] = tuple(sorted(parts, key=lambda each: int(each.place)))
        wanted = {column: headings for column, headings in rest.items() if column and headings}
        self.inputs = with_columns(self.inputs, view.sheet, KINDS[str(view.kind)], wanted)
        if assumed := _ASSUMED_WITHOUT.get(f"{view.kind}.{name}"):
            self._drop_unsaved_default(assumed)

    def set_word(self, view: SheetView, column: str, word: str, meaning: str) -> None:
        kind = KINDS[str(view.kind)]
        words = (self.inputs.for_column("values", kind.name, column) or {}) | {word: meaning}
        self.inputs = with_entry(self.inputs, "values", kind, column, words)

    def set_default(self, view: SheetView, column: str, value: str) -> None:
        self.inputs = with_entry(self.inputs, "defaults", KINDS[str(view.kind)], column, value)

    def ignore(self, heading: Heading) -> None:
        ignored = (*self.inputs.ignore_columns, heading.text)
        self.inputs = changed(self.inputs, ignore_columns=ignored)

    def set_option(self, name: str, value: str) -> None:
        self.inputs = changed(self.inputs, **{name: value})

    def answer(self, question: Question, answer: Answer) -> None:
        self.inputs = question.answered(self.inputs, answer)

    def save(self) -> None:
        """The settings first, so that no night finds a file without those that it needs."""
        save_settings(self.yard, self.changes)
        self.uploads.accept()
        self.discard()

    def discard(self) -> None:
        self.uploads.discard()
        self.yard = Yard.open(self.yard.root)
        self.inputs = self.yard.settings.inputs

    def _drop_unsaved_default(self, key: str) -> None:
        if key not in self.yard.settings.inputs.defaults:
            rest = {other: value for other, value in self.inputs.defaults.items() if other != key}
            self.inputs = changed(self.inputs, defaults=rest)

    def _trial(self) -> Trial:
        files = [*self._sources.files(), *self.uploads.with_the_inbox()]
        return Trial.of(self.yard, self.inputs, files, self.yard.today())
