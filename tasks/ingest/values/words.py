"""Values from a short list: urgencies, stages, families, yes and no, welding codes."""

import re
from collections.abc import Collection

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.values.text import BadValueError, fold, plain
from yardload.tasks.vocabulary.spellings import PROCESSES, WORDS

CROSSES = ("x", "×")


def parse_word(text: str, vocabulary: str, choices: Collection[str] = ()) -> str:
    """The word of `vocabulary` that `text` stands for. `choices` replaces its built-in list."""
    spellings = WORDS[vocabulary]
    choices = choices or spellings
    written = fold(re.sub(r"^(\d)[.,]0+$", r"\1", text))
    for word in choices:
        if fold(word) == written:
            return word
    for word in choices:
        if written in map(fold, spellings.get(word, ())) and not text.startswith("-"):
            return word
    remedy = (
        Message("write one of them, or declare it under [families] in yardload.toml")
        if vocabulary == "family"
        else Message("write one of them, or map it in [inputs.values] in yardload.toml")
    )
    raise BadValueError(Message("this is none of {choices}", choices=listed(list(choices))), remedy)


def parse_flag(text: str, cross_means: str) -> bool:
    return (cross_means if plain(text) in CROSSES else parse_word(text, "flag")) == "yes"


def parse_codes(text: str) -> list[str] | None:
    """`TIG + smaw` is GTAW and SMAW."""
    codes = re.findall(r"[^\s+,;/&|]+", plain(text).upper().rstrip("."))
    return sorted({PROCESSES.get(code, code) for code in codes} - {"AND"}) or None
