"""Text in the reader's language. The files in phrases/ hold each phrase as [English, Korean]."""

import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from string import Formatter
from typing import Any, get_args

from yardload.tasks.common.translating import translated, translated_reason
from yardload.tasks.settings.report import Language

LANGUAGES: tuple[Language, ...] = get_args(Language)
NOTHING = "–"


class Words:
    """`say("attention.overload", total=3)` is that phrase, filled in. It is text, never markup."""

    def __init__(self, language: Language, *more_packages: str) -> None:
        self.language = language
        self._phrases = {
            key: versions[LANGUAGES.index(language)]
            for package in ("yardload.tasks.report", *more_packages)
            for key, versions in phrases_of(package).items()
        }

    def __call__(self, key: str, /, **values: object) -> str:
        return _Filler().format(self._phrases[key], **values)

    def __contains__(self, key: str) -> bool:
        return key in self._phrases

    def message(self, text: object) -> str:
        """An error or a problem with the inputs, which is raised and stored in English."""
        return translated(str(text), self.language)

    def reason(self, text: str) -> str:
        return translated_reason(text, self.language)

    def reasons(self, texts: Sequence[str]) -> str:
        return self.some([self.reason(text) for text in texts], 3)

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
def phrases_of(package: str) -> dict[str, list[str]]:
    return {
        f"{group}.{name}": versions
        for file in files(package).joinpath("phrases").iterdir()
        for group, phrases in tomllib.loads(file.read_text(encoding="utf-8")).items()
        for name, versions in phrases.items()
    }


class _Filler(Formatter):
    """As `str.format`, and `{n:item/items}` gives `1 item` or `1,200 items`."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return NOTHING
        one, is_counted, many = format_spec.partition("/")
        if is_counted:
            return f"{value:,} {one if value == 1 else many}"
        return format(value, format_spec)
