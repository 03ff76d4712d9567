"""What the fast reader of cells does not tell of an XLSX file, or would stumble over."""

import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from xml.etree import ElementTree

from yardload.tasks.ingest import limits
from yardload.tasks.ingest.tables.grid import UNCALCULATED, Formatted, Merge
from yardload.tasks.ingest.tables.number_formats import says_more

_BOOK, _LINKS, _STYLES = "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"
_FORMULA = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c(?P<attributes>(?: [^>]*)?)>\s*<(?P=ns)f\b[^>]*?(?:/>|>[^<]*<[^>]*>)\s*"
    rb"(?P<stored><(?P=ns)v\b[^>]*?(?:/>|>(?P<value>[^<]*)<[^>]*>))?\s*</(?P=ns)c>"
)
_ERROR = re.compile(rb'(<(?:\w+:)?c(?: [^>]*)? t=)"e"')


@dataclass
class Survey:
    """One sheet, apart from the values of its cells."""

    is_hidden: bool = False
    rows: int = 0
    columns: int = 26
    merges: list[Merge] = field(default_factory=list)
    formatted: list[Formatted] = field(default_factory=list)
    has_errors: bool = False
    has_formulas: bool = False
    lacks_results: bool = False
    has_only_zeros: bool = True  # as the results of its formulas


def open_xlsx(content: bytes) -> tuple[bytes, dict[str, Survey]]:
    """The workbook with errors and uncalculated formulas as text, and a survey of each sheet."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        limits.check_bytes(sum(part.file_size for part in archive.infolist()), unpacked=True)
        formats = _formats(archive)
        # Reading a part to its end also proves that it is no longer than it claims.
        surveys = {part: _survey(archive, part, formats) for part in archive.namelist()}
        if not {_BOOK, _LINKS} <= surveys.keys():
            return content, {}
        book = ElementTree.fromstring(archive.read(_BOOK))
        # Some programs store 0 for every formula, and leave it to the spreadsheet to calculate.
        is_pending = any(
            each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
        )
        zeros_are_void = is_pending and all(survey.has_only_zeros for survey in surveys.values())
        flawed = {
            part
            for part, survey in surveys.items()
            if survey.has_errors or survey.lacks_results or (zeros_are_void and survey.has_formulas)
        }
        if flawed:
            content = _mended(archive, flawed, zeros_are_void=zeros_are_void)
        return content, dict(_by_sheet(archive, book, surveys))


def _by_sheet(
    archive: zipfile.ZipFile, book: ElementTree.Element, surveys: dict[str, Survey]
) -> Iterator[tuple[str, Survey]]:
    links = ElementTree.fromstring(archive.read(_LINKS))
    parts = {link.get("Id"): PurePosixPath("/xl", link.get("Target", "")) for link in links}
    for sheet in book.iterfind(".//{*}sheet"):
        for part in (parts.get(link) for key, link in sheet.items() if key.endswith("}id")):
            survey = surveys.get(str(part).lstrip("/"), Survey())
            survey.is_hidden = sheet.get("state", "visible") != "visible"
            yield sheet.get("name", ""), survey


def _formats(archive: zipfile.ZipFile) -> dict[bytes, str]:
    """The styles whose number format says more than the number, with that format."""
    if _STYLES not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read(_STYLES))
    codes = {
        each.get("numFmtId"): code
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if says_more(code := each.get("formatCode", ""))
    }
    return {
        str(number).encode(): codes[style.get("numFmtId")]
        for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in codes
    }


def _stretches(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """A part's XML, a few megabytes at a time, and never cut within a row."""
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(2**22):
            text = rest + chunk
            cut = text.rfind(b"row>")
            cut = cut + 4 if cut >= 0 else text.rfind(b">") + 1 or len(text)
            yield text[:cut]
            rest = text[cut:]
    yield rest


def _survey(archive: zipfile.ZipFile, part: str, formats: dict[bytes, str]) -> Survey:
    survey = Survey()
    styled = re.compile(
        rb'<(?:\w+:)?c(?=[^>]* s="(%b)")(?=[^>]* t="([^n])|)[^>]* r="([A-Z]+)(\d+)"[^>/]*>'
        % b"|".join(formats)
    )
    for text in _stretches(archive, part):
        far = set(re.findall(rb' r="([A-Z]{2,3})\d+"[^>/]*>', text))
        survey.columns = max([survey.columns, *(_column(letters) + 1 for letters in far)])
        last = text.rfind(b' r="', 0, max(text.rfind(b"</c>"), text.rfind(b":c>"), 0))
        if last >= 0 and (cell := re.match(rb' r="[A-Z]+(\d{1,10})', text[last : last + 20])):
            survey.rows = max(survey.rows, int(cell[1]))
        survey.merges += [
            Merge(_column(letters), int(first), int(end))
            for letters, first, end in re.findall(
                rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)', text
            )
            if 0 < int(first) < int(end)
        ]
        if formats:
            survey.formatted += [
                Formatted(_column(letters), int(row), formats[style], bool(is_text))
                for style, is_text, letters, row in styled.findall(text)
            ]
        survey.has_errors |= b' t="e"' in text
        if re.search(rb"[<:]f[ >/]", text):
            for formula in _FORMULA.finditer(text):
                survey.has_formulas = True
                survey.lacks_results |= _has_no_result(formula)
                survey.has_only_zeros &= formula["value"] in (None, b"", b"0")
    return survey


def _has_no_result(formula: re.Match[bytes]) -> bool:
    is_empty_text = formula["stored"] and b' t="str"' in formula["attributes"]
    return not (formula["value"] or is_empty_text)


def _mended(archive: zipfile.ZipFile, parts: set[str], *, zeros_are_void: bool) -> bytes:
    """The reader refuses a file for one error of a newer sort, and takes no result for a blank."""

    def marked(formula: re.Match[bytes]) -> bytes:
        if not (_has_no_result(formula) or (zeros_are_void and formula["value"] == b"0")):
            return formula[0]
        ns, attributes = formula["ns"], re.sub(rb' t="\w*"', b"", formula["attributes"])
        value = b"<%bv>%b</%bv>" % (ns, UNCALCULATED.encode(), ns)
        return b'<%bc%b t="str">%b</%bc>' % (ns, attributes, value, ns)

    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in dict.fromkeys(archive.namelist()):
            with copy.open(part, "w") as stream:
                for text in _stretches(archive, part):
                    if part in parts:
                        text = _ERROR.sub(rb'\1"str"', _FORMULA.sub(marked, text))
                    stream.write(text)
    return content.getvalue()


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1
