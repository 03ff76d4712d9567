"""From bytes to text. Unicode says what it is; a code page has to be judged or set."""

import codecs
import re
from dataclasses import dataclass

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.problems import UnreadableError

SET_ENCODING = Message("save it as UTF-8, or set encoding under [inputs] in yardload.toml")
_FREQUENT_SYLLABLES = (
    "가간강개거검경계고공과관구국규금급기길긴나남납내년능다단대도동두량력로료리마만명목무문물미민박반발배"
    "번보부분비사산삼상서선설성세소수스시신실아안업에여연영예오완용우운원월유의이인일자작장재적전절접정"
    "제조종주준중지진질착창철출취코태트평포표풀품프하한합해현협호화회획"
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Decoded:
    text: str
    encoding: str
    doubt: Message | None = None  # why the letters may be wrong; SET_ENCODING is the remedy


def decode(content: bytes, code_page: str = "") -> Decoded:
    if content.endswith(bytes(512)):
        # Windows gives a copy its full length first and fills it afterwards.
        raise UnreadableError(
            Message("the file ends in empty space, like an unfinished copy"),
            Message("copy it again"),
        )
    if wide := _wide_encoding(content):
        return _decoded(content, wide)
    content = content.removeprefix(codecs.BOM_UTF8)
    if re.search(rb"[\x01-\x06\x0e-\x19]", content[:1024]):
        raise UnreadableError(
            Message("this is not a text file or a workbook"), Message("export it as CSV or XLSX")
        )
    try:
        return Decoded(content.decode("utf-8"), "utf-8")
    except UnicodeDecodeError:
        return _decoded(content, code_page) if code_page else _judged(content)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[:400:2].count(0), content[1:400:2].count(0)
    if abs(even - odd) > len(content[:400]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decoded(content: bytes, encoding: str) -> Decoded:
    try:
        return Decoded(content.decode(encoding), encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UnreadableError(
            Message("this line is not {encoding} text", encoding=encoding), SET_ENCODING, line
        ) from None


def _judged(content: bytes) -> Decoded:
    """UTF-8 with stray bytes, Korean or Western, whichever the letters bear out."""
    mixed = content.decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", mixed))
    whole = len(re.findall("[^\x00-\x7f\udc80-\udcff]", mixed))
    if korean := _as_korean(content):
        return korean
    if whole >= strays:
        text = re.sub(
            "[\udc80-\udcff]", lambda stray: _western(bytes([ord(stray[0]) & 0xFF])), mixed
        )
        return Decoded(
            text, "utf-8", Message("the file is UTF-8 but for a few bytes, read as cp1252")
        )
    text = _western(content)
    is_odd = re.search("[^\x00-\x7f]{3}|\ufffd", text)
    return Decoded(text, "cp1252", _unsure("cp1252") if is_odd else None)


def _unsure(encoding: str) -> Message:
    return Message("the file is read as {encoding}, but may not be", encoding=encoding)


def _as_korean(content: bytes) -> Decoded | None:
    try:
        text = content.decode("cp949")
    except UnicodeDecodeError:
        return None
    letters = set(re.findall("[^\x00-\x7f]", text))
    # An accent followed by a plain letter decodes too, but to a syllable that nobody writes.
    everyday = {letter for letter in letters if min(letter.encode("cp949")) >= 0xA1}
    is_inside_a_word = len(letters) < 3 and re.search("[a-z][가-힣][a-z]", text)
    if len(everyday) < len(letters) / 2 or is_inside_a_word:
        return None
    # Chinese and Russian decode as well, to syllables that are each possible but rare.
    is_odd = len(letters.intersection(_FREQUENT_SYLLABLES)) < min(len(letters) / 3, 50)
    return Decoded(text, "cp949", _unsure("cp949") if is_odd else None)


def _western(content: bytes) -> str:
    return content.decode("cp1252", errors="replace")
