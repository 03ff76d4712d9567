"""Changing yardload.toml for a person, without touching a line that need not change."""

import codecs
import tomllib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from typing import Any

import tomlkit

from yardload.tasks.errors import UsageError
from yardload.tasks.settings.inputs import InputSettings

Key = tuple[str, ...]  # such as inputs, columns, items, size
Changes = dict[Key, Any]


def changes_between(old: InputSettings, new: InputSettings) -> Changes:
    before = dict(_entries(old))

    def stands_at(key: Key) -> Any:
        """An empty list need not be written, unless it overrides the entry for all kinds."""
        return before.get(key, None if (*key[:2], key[-1]) in before else [])

    return {key: value for key, value in _entries(new) if value != stands_at(key)}


def as_lines(changes: Changes) -> list[str]:
    """As they can be typed above the file's first [table]."""
    return [f"{_dotted(key)} = {tomlkit.item(value).as_string()}" for key, value in changes.items()]


def edited(content: bytes, changes: Changes) -> bytes:
    """The file with these changes. Its comments, order and line ends stay."""
    text = content.decode("utf-8-sig").replace("\r\n", "\n")
    for key, value in changes.items():
        text = _with_entry(text, key, value)
    text = text.replace("\n", "\r\n") if b"\r\n" in content else text
    return codecs.BOM_UTF8 * content.startswith(codecs.BOM_UTF8) + text.encode()


def _entries(inputs: InputSettings) -> Iterator[tuple[Key, Any]]:
    for name, setting in inputs.model_dump(mode="json").items():
        if not isinstance(setting, dict):
            yield ("inputs", name), setting
            continue
        for entry, value in setting.items():
            is_column = name in ("columns", "defaults", "values")
            key = ("inputs", name, *(entry.split(".") if is_column else [entry]))
            if isinstance(value, dict):
                yield from (((*key, word), meaning) for word, meaning in value.items())
            elif name == "defaults":
                yield key, int(value) if value.isdecimal() and value[0] != "0" else value
            else:
                yield key, value[0] if name == "columns" and len(value) == 1 else value


def _dotted(key: Key) -> str:
    return ".".join(tomlkit.key(part).as_string() for part in key)


def _with_entry(text: str, key: Key, value: Any) -> str:
    """TOML's ways of writing a table may not be mixed, so take the one that reads back right."""
    wanted = tomllib.loads(text)
    key = _as_spelt(key, wanted)
    reduce(lambda table, name: table.setdefault(name, {}), key[:-1], wanted)[key[-1]] = value
    ways: tuple[Callable[[str, Key, Any], str], ...] = (_on_a_new_line, _within_its_table)
    for way in ways:
        with suppress(ValueError, TypeError, tomlkit.exceptions.TOMLKitError):
            if tomllib.loads(changed := way(text, key, value)) == wanted:
                return changed
    [line] = as_lines({key: value})
    raise UsageError(f"yardload.toml could not be changed. Write this in it yourself: {line}")


def _as_spelt(key: Key, settings: dict[str, Any]) -> Key:
    """A file may write items.size as one quoted name."""
    joined = ".".join(key[2:4])
    if len(key) > 3 and joined in settings.get(key[0], {}).get(key[1], {}):
        return (*key[:2], joined, *key[4:])
    return key


def _on_a_new_line(text: str, key: Key, value: Any) -> str:
    """At the end of the innermost [table] that holds it, or else of what precedes all tables."""
    lines = text.removesuffix("\n").split("\n") if text else []
    tables: list[tuple[int, Key]] = [(-1, ())]
    tables += [(row, name) for row, line in enumerate(lines) if (name := _table_opened(line))]
    start, table = max(
        ((row, name) for row, name in tables if key[: len(name)] == name), key=lambda t: len(t[1])
    )
    end = next((row for row, _ in tables if row > start), len(lines))
    # The comments and the gap above the next table belong to it.
    while start + 1 < end < len(lines) and lines[end - 1].lstrip().startswith("#"):
        end -= 1
    while start + 1 < end and not lines[end - 1].strip():
        end -= 1
    lines[end:end] = as_lines({key[len(table) :]: value})
    return "\n".join(lines) + "\n"


def _table_opened(line: str) -> Key:
    name: list[str] = []
    with suppress(tomllib.TOMLDecodeError):
        table = tomllib.loads(line) if line.lstrip().startswith("[") else {}
        while isinstance(table, dict) and table:
            [(part, table)] = table.items()
            name.append(part)
    return tuple(name)


def _within_its_table(text: str, key: Key, value: Any) -> str:
    """For an entry that is there already, or a table written in braces."""
    document = tomlkit.parse(text)
    table: Any = document
    for name in key[:-1]:
        if name not in table:
            table[name] = tomlkit.inline_table()
        table = table[name]
    table[key[-1]] = value
    return tomlkit.dumps(document)
