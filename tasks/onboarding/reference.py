"""docs/reference/columns.md, made from the declarations."""

from yardload.tasks.ingest.values.materials import GROUP_NAMES
from yardload.tasks.vocabulary.kinds import KINDS, Kind
from yardload.tasks.vocabulary.spellings import FILE_NAMES, HEADERS, WORDS

_TYPE_NAMES = {
    "flag": "yes or no",
    "size_limit": "size",
    "count": "whole number",
    "mass": "kg",
    "length": "mm",
    "wall": "mm",
    **{type_: ", ".join(WORDS[type_]) for type_ in ("urgency", "stage", "location", "supply")},
}


def inputs_reference() -> str:
    lines = [line for kind in KINDS.values() for line in _kind(kind)]
    lines += ["### Other headers", "", "| Column | Also read from |", "| --- | --- |"]
    lines += [f"| `{name}` | {', '.join(headers)} |" for name, headers in HEADERS.items()]
    lines += ["", "### Other words", "", "| Of | Value | Also written |", "| --- | --- | --- |"]
    lines += [
        f"| {type_} | `{word}` | {', '.join(spellings)} |"
        for type_, words in (WORDS | {"material": GROUP_NAMES}).items()
        for word, spellings in words.items()
    ]
    return "\n".join([*lines, ""])


def _kind(kind: Kind) -> list[str]:
    needs = "; ".join(" or ".join(f"`{name}`" for name in group[:2]) for group in kind.required)
    keeps = (
        "Rows accumulate." if kind.accumulates else "The files in the inbox are the whole truth."
    )
    return [
        f"### {kind.name}",
        "",
        f"{kind.meaning} {keeps}",
        f"Required: {needs}. Other names for the file: {', '.join(FILE_NAMES[kind.name])}.",
        "",
        "| Column | Type | Meaning |",
        "| --- | --- | --- |",
        *(
            f"| `{c.name}` | {_TYPE_NAMES.get(c.type, c.type)} | {c.meaning} |"
            for c in kind.columns
        ),
        "",
    ]
