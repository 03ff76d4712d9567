"""Text in the reader's language, by id, from gettext catalogues.

A package's phrases.po has each phrase's id as msgctxt, its English as msgid and its Korean as
msgstr. tasks/common/messages.po has the Korean of each `Message`.
"""

from collections.abc import Sequence
from functools import cache, cached_property
from importlib.resources import files
from typing import get_args

from yardload.tasks.common.messages import NOTHING, Message, fill, from_wording, restored
from yardload.tasks.settings.report import Language

LANGUAGES: tuple[Language, ...] = get_args(Language)


class Words:
    """`say("attention.overload", total=3)` is that phrase, filled in. It is text, never markup."""

    def __init__(self, language: Language, *more_packages: str) -> None:
        self.language = language
        self._packages = ("yardload.tasks.report", *more_packages)

    @cached_property
    def _phrases(self) -> dict[str, str]:
        return {
            key: korean if self.language == "ko" and korean else english
            for package in self._packages
            for key, english, korean in catalogue(package, "phrases.po")
        }

    def __call__(self, key: str, /, **values: object) -> str:
        return fill(self._phrases[key], values)

    def __contains__(self, key: str) -> bool:
        return key in self._phrases

    def message(self, text: object, wording: str | None = None) -> str:
        """An error, a `Message`, or a stored text with its `wording`. Other text is left alone."""
        message = restored(str(text), wording)
        if self.language == "en" or not isinstance(message, Message):
            return message
        values = {
            name: self.message(value) if isinstance(value, Message) else value
            for name, value in message.values.items()
        }
        return fill(korean_messages().get(message.id) or message.id, values)

    def reasons(self, texts: Sequence[str], wordings: Sequence[str]) -> str:
        """The reasons for a change. Those that Yardload gave have their `wordings`."""
        own = {str(reason): reason for reason in map(from_wording, wordings)}
        return self.some([self.message(own.get(text, text)) for text in texts], 3)

    def term(self, group: str, code: str) -> str:
        """The word for a stored code, or the code itself: a yard may name its own families."""
        return self._phrases.get(f"{group}.{code}", code)

    def terms(self, group: str) -> dict[str, str]:
        return {
            key.removeprefix(f"{group}."): phrase
            for key, phrase in self._phrases.items()
            if key.startswith(f"{group}.")
        }

    def some(self, names: Sequence[str], most: int = 8) -> str:
        """`A, B, C and 3 more`."""
        shown = ", ".join(names[:most])
        rest = len(names) - most
        return self("text.some", names=shown, rest=rest) if rest > 0 else shown


def percent(ratio: float | None, decimals: int = 0) -> str:
    return NOTHING if ratio is None else f"{ratio:.{decimals}%}"


def amount(work: float | None) -> str:
    return NOTHING if work is None else f"{work:,.1f}"


@cache
def catalogue(package: str, name: str) -> list[tuple[str, str, str]]:
    """The entries of a PO file, each as its id, its English and its Korean."""
    from babel.messages.pofile import read_po  # late: --help need not wait for it

    with files(package).joinpath(name).open("rb") as file:
        entries = [entry for entry in read_po(file, abort_invalid=True) if entry.id]
    return [(str(it.context or it.id), str(it.id), str(it.string)) for it in entries]


@cache
def korean_messages() -> dict[str, str]:
    return {key: korean for key, _, korean in catalogue("yardload.tasks.common", "messages.po")}
