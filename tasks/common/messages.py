"""Errors, problems with the inputs and Yardload's own reasons, made so as to be translated.

As in gettext, a message's id is its English with named blanks. messages.po has the Korean for each
id, and `Words.message` puts a message into the reader's language.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from string import Formatter
from typing import Any, Self

NOTHING = "–"


class Message(str):
    """English text that knows its id and values: `Message("{shop} is not a shop.", shop=name)`.

    A value may be a message too. What a user wrote belongs among the values, never in the id.
    Slicing a message, or putting it into an f-string, gives plain text that stays English.
    """

    id: str
    values: dict[str, Any]

    def __new__(cls, id: str, /, **values: object) -> Self:
        plain = {name: _for_json(value) for name, value in values.items()}
        message = super().__new__(cls, fill(id, plain))
        message.id, message.values = id, plain
        return message

    def __str__(self) -> str:
        """So that `str(error)` is still the message with which the error was raised."""
        return self

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.id,), self.values


def wording_of(text: str | None) -> str | None:
    """The id and values as JSON, to be stored beside the English. Plain text has none."""
    return json.dumps(_fields(text), ensure_ascii=False) if isinstance(text, Message) else None


def restored(text: str, wording: str | None) -> str:
    """A stored message. Without a wording, a person or an earlier release wrote the text."""
    return from_wording(wording) if wording else text


def from_wording(wording: str) -> Message:
    message: Message = json.loads(wording, object_hook=lambda it: Message(it.pop("id"), **it))
    return message


def joined(separator: str, parts: Iterable[str]) -> str:
    """As `separator.join(parts)`, but messages among the parts can still be translated."""
    numbered = {str(number): part for number, part in enumerate(parts)}
    if not any(isinstance(part, Message) for part in numbered.values()):
        return separator.join(numbered.values())
    return Message(separator.join(f"{{{number}}}" for number in numbered), **numbered)


def fill(template: str, values: Mapping[str, Any]) -> str:
    """As `str.format`, with `{n:item/items}` for `1,200 items`, and `{text:capital}`."""
    return _Filler().vformat(template, (), values)


class _Filler(Formatter):
    def get_value(self, key: int | str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> Any:
        return kwargs[str(key)]

    def format_field(self, value: Any, format_spec: str) -> str:
        if value is None:
            return NOTHING
        if format_spec == "capital":
            return f"{value[:1].upper()}{value[1:]}"
        one, is_counted, many = format_spec.partition("/")
        if is_counted:
            return f"{value:,} {one if value == 1 else many}"
        return format(value, format_spec)


def _for_json(value: object) -> object:
    if value is None or isinstance(value, str | float):
        return value
    return int(value) if isinstance(value, Integral) else str(value)


def _fields(value: object) -> object:
    if not isinstance(value, Message):
        return value
    return {"id": value.id} | {name: _fields(each) for name, each in value.values.items()}
