"""Indentation tells a record from its attributes. Where it was lost, the keywords must."""

import re
from collections.abc import Iterator

_OF_THE_FILE = re.compile(r"ISOGEN-FILES|UNITS-.*|PIPELINE-REFERENCE|MATERIALS")
# These stand alone on their line. An attribute that begins alike has a value, or is listed below.
_RECORD = re.compile(
    r"(PIPE|BEND|ELBOW|ELBOLET|TEE|CROSS|OLET|REDUCER|REDUCING|COUPLING|UNION|CAP|FLANGE|LAPJOINT"
    r"|GASKET|BOLT|VALVE|INSTRUMENT|FILTER|TRAP|MISC|SAFETY|NOZZLE|CLAMP|CONNECTOR|GAP|SUPPORT"
    r"|FLOW-ARROW|MESSAGE|END-CONNECTION|END-POSITION|REINFORCEMENT-PAD|Y-PIECE)(-.+)?"
    r"|(.+-)?WELD|REFERENCE-DIMENSION|TAP-CONNECTION|SPOOL-IDENTIFIER"
)
_FLAG = re.compile(r".+-(ATTRIBUTE\d*|TYPE|DIRECTION|DIA|LENGTH|QUANTITY|CODE|LOOSE|DESCRIPTION)")
_POINT = re.compile(r"^([ \t]*)(?:END-POINT|CENTRE-POINT)\b", re.MULTILINE | re.IGNORECASE)
_PIPELINE = re.compile(r"^([ \t]*)PIPELINE-REFERENCE\b", re.MULTILINE | re.IGNORECASE)


def lines_of(text: str) -> list[str]:
    """The file's lines, with attributes indented and records not."""
    for line_end in ("\r\r\n", "\r\n", "\r"):
        text = text.replace(line_end, "\n")
    lines, points, pipeline = text.split("\n"), _POINT.findall(text), _PIPELINE.search(text)
    is_flat = 2 * points.count("") > len(points) or (pipeline and pipeline[1])
    return list(_indented(lines)) if is_flat else lines


def _indented(lines: list[str]) -> Iterator[str]:
    split = [[*line.split(None, 1), "", ""][:2] for line in lines]
    keywords = [keyword.upper() for keyword, _ in split]
    record, seen, entry = "", set[str](), None
    for keyword, (_, value), following in zip(keywords, split, [*keywords[1:], ""], strict=True):
        if keyword == "PIPELINE-REFERENCE":  # a connection names the pipeline that it leads to
            opens = record != "END-CONNECTION-PIPELINE" or keyword in seen
        elif _OF_THE_FILE.fullmatch(keyword):
            opens = True
        elif entry is not None:  # under MATERIALS, every entry begins as the first does
            entry = entry or keyword
            opens = keyword == entry
        else:
            opens = not value and _is_record(keyword, following, seen)
        if opens:
            record, seen = keyword, set()
            entry = {"MATERIALS": "", "PIPELINE-REFERENCE": None}.get(keyword, entry)
        else:
            seen.add(keyword)
        yield f"{'' if opens else ' '}{keyword} {value}"


def _is_record(keyword: str, following: str, seen: set[str]) -> bool:
    if keyword == "WELD" and following == "LOCATION":  # an olet's weld to its run
        return False
    if keyword in ("TAP-CONNECTION", "SPOOL-IDENTIFIER"):  # within a part, either is the part's
        return keyword == "SPOOL-IDENTIFIER" and following == "CO-ORDS"
    is_unknown_part = following == "END-POINT" and "END-POINT" in seen
    return is_unknown_part or bool(_RECORD.fullmatch(keyword) and not _FLAG.fullmatch(keyword))
