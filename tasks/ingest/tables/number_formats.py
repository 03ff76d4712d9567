"""A spreadsheet's number formats, as far as they add to a number: 007, SP-12, 1.5 t."""

import re
from functools import lru_cache
from typing import NamedTuple

# Colours and padding, which show nothing; quoted text; an escaped letter; the number; a letter.
_TOKEN = re.compile(r'\[[^\]]*\]|[_*].|"([^"]*)"|\\(.)|(general|g/표준|[0#?][0#?.,]*)|(.)', re.I)


class NumberFormat(NamedTuple):
    texts: tuple[str, ...]  # before, between and after the digits
    digits: tuple[str, ...]  # such as #,##0.0; 00-000 has two

    @property
    def pads(self) -> bool:
        return "".join(self.digits).partition(".")[0].count("0") > 1

    @property
    def scale(self) -> int:
        """Each comma after the digits shows the number a thousand times smaller."""
        return int(1000 ** (len(self.digits[-1]) - len(self.digits[-1].rstrip(","))))

    def label(self, number: str) -> str:
        """A whole number as it is shown, without the commas between thousands."""
        if not number.isdecimal() or "." in "".join(self.digits):
            return number
        shown = self.texts[-1]
        for place in reversed(range(len(self.digits))):
            width = len(self.digits[place]) if place else len(number)
            own, number = number[-width:], number[:-width]
            shown = self.texts[place] + own.zfill(self.digits[place].count("0")) + shown
        return shown.strip()


@lru_cache(maxsize=1024)
def parse_format(code: str) -> NumberFormat | None:
    """How a positive number is shown. None for a date, a percentage and the like."""
    texts, digits = [""], []
    for quoted, escaped, number, letter in _TOKEN.findall(code):
        if letter == ";":
            break
        if letter and letter.lower() in "ymdhse%/@":
            return None
        if number:
            digits.append(number if number[0] in "0#?" else "#")
            texts.append("")
        texts[-1] += quoted + escaped + letter
    return NumberFormat(tuple(texts), tuple(digits)) if digits else None


def says_more(code: str) -> bool:
    parsed = parse_format(code)
    return parsed is not None and (parsed.pads or bool("".join(parsed.texts).strip()))
