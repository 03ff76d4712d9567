"""The commented yardload.toml and the settings' reference, made from their declarations."""

import json
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from pydantic import BaseModel

from yardload.tasks.settings import Settings

_PREAMBLE = """\
# Yardload's settings. Each is shown with its default, or with an example if it is empty by default.
# To change one, remove the # before it. `inputs.date_order` is also `date_order` under [inputs].
"""


@dataclass(frozen=True)
class Setting:
    table: str  # as in [families.spool]; empty at the top
    key: str
    default: Any
    description: str
    example: dict[str, Any]  # entries, for a table that is empty by default

    @property
    def name(self) -> str:
        return f"{self.table}.{self.key}".lstrip(".")


def settings_template() -> str:
    """Every line stands alone under its full name, so that any one can be switched on."""
    lines = [_PREAMBLE]
    for title, settings in _sections():
        lines += [*_comment(title, "## "), ""]
        for setting in settings:
            entries = {f"{setting.name}.{_key(k)}": v for k, v in setting.example.items()}
            lines += _comment(setting.description, "#   ")
            for name, value in (entries or {setting.name: setting.default}).items():
                lines.append(f"# {name} = {_toml(value)}")
        lines.append("")
    return "\n".join(lines)


def settings_reference() -> str:
    """Markdown: a table for each section."""
    lines = []
    for title, settings in _sections():
        lines += [f"### {title}", "", "| Setting | Default | Meaning |", "| --- | --- | --- |"]
        for setting in settings:
            entries = (f"`{_key(key)} = {_toml(value)}`" for key, value in setting.example.items())
            example = f" For example {', '.join(entries)}." if setting.example else ""
            meaning = setting.description + example
            lines.append(f"| `{setting.name}` | `{_toml(setting.default)}` | {meaning} |")
        lines.append("")
    return "\n".join(lines)


def _sections() -> Iterator[tuple[str, list[Setting]]]:
    ordered = sorted(_declared(Settings(), ""), key=lambda setting: bool(setting.table))
    for name, settings in groupby(ordered, lambda setting: setting.table.partition(".")[0]):
        title = f"{name}: {Settings.model_fields[name].description}" if name else "General."
        yield title.partition(". ")[0].rstrip("."), list(settings)


def _declared(section: BaseModel, table: str) -> Iterator[Setting]:
    for key, field in type(section).model_fields.items():
        value, name = getattr(section, key), f"{table}.{key}".lstrip(".")
        if isinstance(value, BaseModel):
            yield from _declared(value, name)
        elif (
            value
            and isinstance(value, dict)
            and all(isinstance(v, BaseModel) for v in value.values())
        ):
            for entry, inner in value.items():
                yield from _declared(inner, f"{name}.{_key(entry)}")
        elif value is not None:  # TOML has no way to write "not set"
            example = field.examples[0] if field.examples and isinstance(value, dict) else {}
            yield Setting(table, key, value, field.description or "", example)


def _comment(text: str, prefix: str) -> list[str]:
    return textwrap.wrap(text, 100, initial_indent=prefix, subsequent_indent=prefix)


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_.-]+", key) else _toml(key)


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        entries = ", ".join(f"{_key(key)} = {_toml(inner)}" for key, inner in value.items())
        return f"{{ {entries} }}" if entries else "{}"
    return json.dumps(value, ensure_ascii=False, default=str)
