"""A step of the pipeline, and how it says which tables it reads and writes."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

from yardload import sql
from yardload.tasks.warehouse.night import Night

Work = Callable[[Night], str | None]  # it may return a few words on what it did, for the log


@dataclass(frozen=True)
class Action:
    """A SQL file or a Python function, with the tables that it reads and writes."""

    name: str
    work: Work
    reads: frozenset[str]
    writes: frozenset[str]

    def __call__(self, night: Night) -> str | None:
        return self.work(night)


def uses(
    *files: str, reads: Iterable[str] = (), writes: Iterable[str] = (), gives: Iterable[str] = ()
) -> Callable[[Work], Action]:
    """Declare a function by the SQL files that it runs, and the other tables that it touches.

    `gives` names the frames that it hands to those files.
    """

    def declared(work: Work) -> Action:
        read = frozenset(reads).union(*(sql.declared(file, "reads") for file in files))
        written = frozenset(writes).union(*(sql.declared(file, "writes") for file in files))
        return Action(work.__name__, work, read - frozenset(gives), written)

    return declared


def sql_action(file: str) -> Action:
    def run(night: Night) -> None:
        night.run(file)

    return Action(file, run, sql.declared(file, "reads"), sql.declared(file, "writes"))


@dataclass(frozen=True, eq=False)
class Step:
    name: str
    parts: tuple[str | Action, ...]  # SQL files and functions, in order
    title: str  # what a person is told when it begins, if anything
    applies: Callable[[Night], bool]
    is_nightly: bool = False
    follows_replies: bool = False  # though nightly, it is taken when a shop has reported

    @cached_property
    def actions(self) -> list[Action]:
        return [sql_action(part) if isinstance(part, str) else part for part in self.parts]

    @cached_property
    def reads(self) -> frozenset[str]:
        return frozenset().union(*(action.reads for action in self.actions))

    @cached_property
    def writes(self) -> frozenset[str]:
        return frozenset().union(*(action.writes for action in self.actions))

    def run(self, night: Night) -> str:
        """Returns what its functions have to say."""
        return "; ".join(filter(None, [action(night) for action in self.actions]))


def step(
    name: str,
    *parts: str | Action,
    title: str = "",
    applies: Callable[[Night], bool] = lambda night: True,
) -> Step:
    """A step that works figures out from facts. Running it again changes nothing."""
    return Step(name, parts, title, applies)


def nightly(
    name: str,
    *parts: str | Action,
    title: str = "",
    applies: Callable[[Night], bool] = lambda night: True,
    follows_replies: bool = False,
) -> Step:
    """A step that reads the inputs, measures or decides. Its work stands until the next night."""
    return Step(name, parts, title, applies, is_nightly=True, follows_replies=follows_replies)
