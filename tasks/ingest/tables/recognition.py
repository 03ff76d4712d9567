"""Which kind of input a table is: by the settings, its names or its headers."""

import re
from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.tables.headers import Header
from yardload.tasks.ingest.tables.layout import Layout, lay_out
from yardload.tasks.ingest.values.text import fold, plain
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.vocabulary.kinds import KINDS
from yardload.tasks.vocabulary.spellings import DAYS_OFF, FILE_NAMES, NAMES_MATERIALS

BY_HEADERS = Message("its headers")
_SAYS_NOTHING = "list|export|rev|목록|리스트"

# The first of these that has all it needs, and these columns too, is what a table holds.
_TELLTALES = (
    ("partners", {"capacity_per_day"}),
    ("welds", {"weld_id"}),
    ("progress", {"report_date", "stage"}),
    ("progress", {"report_date", "percent_done"}),
    ("items", {"due_date"}),
    ("quality", {"passed"}),
    ("progress", {"item_id"}),
    ("calendar", {"day"}),
    ("routes", {"transit_days"}),
    ("materials", {"material_date"}),
    ("materials", {"material_status"}),
    ("packages", {"need_date"}),
)
# These need so few columns that many other tables have them too, so they are never a last guess.
_SPARSE = ("packages", "materials")


def kind_in_settings(file: str, sheet: str, inputs: InputSettings) -> str | None:
    """The kind, or `ignore`, that [inputs.files] gives to a file or a sheet."""
    for name in _names(file, sheet):
        for kind, patterns in inputs.files.items():
            if any(_fits(name, pattern) for pattern in patterns):
                return kind
    return None


def is_matched(pattern: str, file: str, sheet: str) -> bool:
    return any(_fits(name, pattern) for name in _names(file, sheet))


def _names(file: str, sheet: str) -> tuple[str, ...]:
    return f"{file} [{sheet}]" if sheet else "", sheet, file, PurePosixPath(file).name


def _fits(name: str, pattern: str) -> bool:
    return bool(name) and (
        plain(pattern) == plain(name) or fnmatchcase(plain(name), plain(pattern))
    )


def kind_named(name: str) -> str | None:
    """The kind with whose name a file's or a sheet's name starts."""
    return next((kind for kind in KINDS if fold(name).startswith(kind)), None)


def recognise(header: Header, file: str, sheet: str, inputs: InputSettings) -> tuple[Layout, str]:
    """The table's layout as its most likely kind, and what told that kind."""

    def as_kind(kind: str) -> Layout:
        layout = lay_out(header, KINDS[kind], inputs)
        is_plain = kind == "calendar" and "capacity_factor" not in layout.present
        if is_plain and (names_days_off(file, sheet) or _has_only_days(layout, file, sheet, told)):
            return replace(layout, defaults=layout.defaults | {"capacity_factor": "0"})
        return layout

    if told := kind_in_settings(file, sheet, inputs):
        return as_kind(told), Message("the settings")
    path = PurePosixPath(file).with_suffix("")
    by_file, by_sheet = kind_named(path.name), kind_named(sheet)
    if by_file and not sheet and by_file not in _SPARSE:
        return as_kind(by_file), Message("its name")
    layouts = {name: as_kind(name) for name in KINDS}
    name = (
        sheet if by_sheet else "" if by_file not in (None, "materials") else f"{path.name} {sheet}"
    )
    if (
        re.search(NAMES_MATERIALS, plain(name).replace("_", " "))
        and not layouts["materials"].missing
    ):
        return layouts["materials"], Message("its name")
    if "item_id" in layouts["items"].sources:  # a list of one package's items, say
        del layouts["packages"]
    if not layouts["items"].missing and len(layouts["items"].sources) > 2:
        del layouts["materials"]
    by_file, by_sheet = (kind if kind in layouts else None for kind in (by_file, by_sheet))
    if by_file and not sheet:
        return layouts[by_file], Message("its name")
    progress = layouts["progress"]
    # An order that comes back lists due dates and the shop, but must not revise the items.
    if progress.stage_columns and not progress.missing and by_file != "items":
        if "progress" in (by_file, *_kinds_hinted(path.name)[:1]):
            return progress, Message("its name")
        if progress.has_form:
            return progress, BY_HEADERS
    if by_sheet and not (layouts[by_sheet].missing and by_file and not layouts[by_file].missing):
        return layouts[by_sheet], Message("its sheet's name")
    if by_file and _is_likely(by_file, layouts):
        return layouts[by_file], Message("its name")
    for name in (sheet, *path.parts[::-1]):
        hinted = [it for it in _kinds_hinted(name) if it in layouts and not layouts[it].missing]
        if hinted and _is_likely(hinted[0], layouts):
            return layouts[hinted[0]], Message("its name")
    for kind, columns in _TELLTALES:
        if kind in layouts and not layouts[kind].missing and set(layouts[kind].sources) >= columns:
            return layouts[kind], BY_HEADERS
    if layouts["welds"].sources.keys() >= {"weld_id", "size"}:
        return layouts["welds"], BY_HEADERS
    guesses = (layout for kind, layout in layouts.items() if kind not in _SPARSE)
    return max(guesses, key=lambda each: (len(each.sources), not each.missing)), BY_HEADERS


def is_told(kind: str, file: str, sheet: str, inputs: InputSettings) -> bool:
    """Whether somebody has said that a table is of this kind. `steel_quotation` only hints."""
    names = (sheet, *PurePosixPath(file).with_suffix("").parts)
    hints = sorted({*KINDS, *(h for each in FILE_NAMES.values() for h in each)}, key=len)
    no_more = rf"({'|'.join(map(re.escape, hints[::-1]))}|{_SAYS_NOTHING})+"
    return bool(kind_in_settings(file, sheet, inputs)) or any(
        kind_named(name) == kind
        or (kind in _kinds_hinted(name) and re.fullmatch(no_more, re.sub(r"\d", "", fold(name))))
        for name in names
    )


def names_days_off(*names: str) -> bool:
    return any(word in plain(name) for name in names for word in DAYS_OFF.split(", "))


def _has_only_days(layout: Layout, file: str, sheet: str, told: str | None) -> bool:
    """A calendar that lists days, with nothing on how they are worked, lists those that are not."""
    is_calendar = "calendar" in (told, *_kinds_hinted(f"{file} {sheet}"))
    says_so = names_days_off(*(source.text for source in layout.sources.values()))
    return (is_calendar or says_so) and not layout.ignored


def _is_likely(kind: str, layouts: dict[str, Layout]) -> bool:
    """A name is not believed against headers that fit another kind far better."""
    layout = layouts[kind]
    if kind == "progress" and not layout.missing:
        return True
    enough = len(layout.sources) + (0 if layout.missing else 2)
    return all(other.missing or len(other.sources) <= enough for other in layouts.values())


def _kinds_hinted(name: str) -> list[str]:
    """The kinds that a name mentions, the likeliest first: spool_welds is welds."""
    kinds = [
        kind
        for word in re.findall(r"[a-z]+|[가-힣]+", plain(name))[::-1]
        for kind in KINDS
        for hint in (kind, *FILE_NAMES[kind])
        if word == hint or (not hint.isascii() and hint in word)
    ]
    return sorted(kinds, key=lambda kind: kind != "progress")
