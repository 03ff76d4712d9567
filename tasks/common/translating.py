"""Messages in Korean. They are written and stored in English, and translated when shown.

A file in korean/ maps English wordings, with {} for any text and {n} for a number, to the Korean.
There {0} is the first such part as it stands, {0:t} is that part translated in turn, and {0:list}
is names that were joined by "and" or "or". What has no entry stays English.
"""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from string import Formatter
from typing import Any

_KOREAN = files(__package__) / "korean"
# As `ingest.problems.describe` writes a problem.
_PROBLEM = re.compile(
    r"(?P<severity>error|warning): (?P<file>.*?)"
    r"(?:, row (?P<row>\d+))?(?:, column (?P<column>.*?))?"
    r"""(?:, value (?P<value>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"))?: (?P<message>[^a-z].*)"""
)


def translated(text: str, language: str) -> str:
    """A message of any number of lines."""
    return "\n".join(map(_line, text.split("\n"))) if language == "ko" else text


def translated_reason(text: str, language: str) -> str:
    """A change's reason, alone or after a colon. One that a person gave stays as typed."""
    own = _own_reason().search(text)
    return text[: own.start()] + translated(own[0], language) if own else text


@cache
def catalogue() -> dict[str, str]:
    return {
        english: korean
        for file in sorted(_KOREAN.iterdir(), key=str)
        for english, korean in _entries(file).items()
    }


def _entries(file: Traversable) -> dict[str, str]:
    return tomllib.loads(file.read_text(encoding="utf-8"))


@cache
def _own_reason() -> re.Pattern[str]:
    wordings = (_pattern(english).pattern for english in _entries(_KOREAN / "reasons.toml"))
    return re.compile(f"(?:^|(?<=: ))(?:{'|'.join(wordings)})$")


def _line(line: str) -> str:
    if not (problem := _PROBLEM.fullmatch(line)):
        return _sentence(line)
    details = (name for name in ("row", "column", "value") if problem[name])
    place = [problem["file"], *(_phrase(f"{name} {problem[name]}") for name in details)]
    return f"{_phrase(problem['severity'])}: {', '.join(place)}: {_sentence(problem['message'])}"


def _sentence(text: str) -> str:
    """A semicolon joins a problem's cause and its remedy, but either may hold one too."""
    bare = text.removesuffix(".")
    halves = [(bare[: cut.start()], bare[cut.end() :]) for cut in re.finditer("; ", bare)]
    for are_known in (all, any):
        for parts in (*halves, (bare,)):
            if are_known(_phrase(part) != part for part in parts):
                return ". ".join(map(_phrase, parts)) + text[len(bare) :]
    return text


@lru_cache(maxsize=4096)
def _phrase(text: str) -> str:
    for pattern, korean in _patterns():
        if found := pattern.fullmatch(text):
            return _Filler().format(korean, *found.groups())
    return text


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The most telling first. A message may start a sentence, hence any letter case."""
    entries = sorted(catalogue().items(), key=lambda entry: -len(entry[0]))
    return [(_pattern(english), korean) for english, korean in entries]


def _pattern(english: str) -> re.Pattern[str]:
    pattern = re.escape(english).replace(r"\{\}", "(.*?)").replace(r"\{n\}", r"([\d,.]+)")
    return re.compile(pattern, re.IGNORECASE)


class _Filler(Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if format_spec == "list":
            value = re.sub(r" and ([\d,]+) more$", r" 외 \1건", value)
            value = value.replace(" and ", ", ").replace(" or ", " 또는 ")
        return _phrase(value) if format_spec == "t" else str(value)
