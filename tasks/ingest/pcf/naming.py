"""Giving spools their item ids, which must hold from one revision of a drawing to the next."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.ingest.pcf.drawings import Drawing
from yardload.tasks.ingest.problems import Notes
from yardload.tasks.ingest.values.text import natural

Spool = dict[str, Any]


class Registry:
    """Every spool that each drawing has ever had, as it was last drawn."""

    def __init__(self, db: DuckDBPyConnection, pipelines: list[str]) -> None:
        self._ever: dict[tuple[str, str], dict[str, Spool]] = defaultdict(dict)
        self._current: dict[tuple[str, str], tuple[str | None, int]] = {}
        self._drawn_in: dict[tuple[str, str], str] = {}  # the pipeline of each current spool
        for spool in sql.query(db, "ingest/spools_ever", pipelines=pipelines).pl().rows(named=True):
            project, pipeline, item = spool["project_id"], spool["pipeline"], spool["item_id"]
            if item is not None:
                self._ever[project, pipeline][item] = spool
            if spool["is_current"]:
                self._current[project, pipeline] = spool["revision"], spool["precedence"]
                self._drawn_in[project, item] = pipeline

    def name(self, drawing: Drawing, precedence: int, notes: Notes) -> bool:
        """Give each of the drawing's spools its item_id. False if a newer revision is known."""
        project, key = drawing.project_id, (drawing.project_id, drawing.pipeline)
        revision, newest = self._current.get(key, (None, 0))
        if precedence < newest:
            return False
        if _is_earlier(drawing.revision, revision):
            cause = Message(
                "this is revision {revision} of {key}, but {known} is known",
                revision=drawing.revision,
                key=key[1],
                known=revision,
            )
            notes.warn(
                cause, Message("take the old drawing out of the inbox; it is not read"), drawing.row
            )
            return False
        ever = self._ever[key]
        before = [s for item, s in ever.items() if self._drawn_in.get((project, item)) == key[1]]
        self._name_identified(drawing, notes)
        self._number(drawing, before)
        if (
            before
            and drawing.spools
            and not any(any(_likeness(n, o)) for n in drawing.spools for o in before)
        ):
            cause = Message(
                "this replaces {pipeline}, but has nothing in common with it",
                pipeline=drawing.pipeline,
            )
            notes.warn(
                cause,
                Message("if it is another sheet, give it a reference of its own"),
                drawing.row,
            )
        for spool in before:
            del self._drawn_in[project, spool["item_id"]]
        for spool in drawing.spools:
            ever[spool["item_id"]] = spool
            self._drawn_in[project, spool["item_id"]] = drawing.pipeline
        self._current[key] = drawing.revision, precedence
        return True

    def _name_identified(self, drawing: Drawing, notes: Notes) -> None:
        for spool in drawing.spools:
            if name := spool["identifier"]:
                qualified = f"{drawing.pipeline}-{name}"
                other = self._drawn_in.get((drawing.project_id, name), drawing.pipeline)
                is_shared = other != drawing.pipeline
                if is_shared:
                    cause = Message(
                        "{other} has a spool {name} too, so this one is called {qualified}",
                        other=other,
                        name=name,
                        qualified=qualified,
                    )
                    notes.warn(cause, Message("use that id in other files"), spool["row"])
                was_shared = qualified in self._ever[drawing.project_id, drawing.pipeline]
                spool["item_id"] = qualified if is_shared or was_shared else name

    def _number(self, drawing: Drawing, before: list[Spool]) -> None:
        """An unnamed spool keeps the number of the one it most resembles. None is used twice."""
        ever = self._ever[drawing.project_id, drawing.pipeline]
        unnamed = [spool for spool in drawing.spools if not spool["identifier"]]
        taken = {spool["item_id"] for spool in drawing.spools if spool["identifier"]}
        current = {spool["item_id"] for spool in before}
        pairs = [
            (likeness, item in current, -place, item)
            for place, spool in enumerate(unnamed)
            for item, old in ever.items()
            if not old["identifier"]
            if any((likeness := _likeness(spool, old))[: None if item in current else 1])
        ]
        for _, _, place, item in sorted(pairs, reverse=True):
            if item not in taken and "item_id" not in unnamed[-place]:
                unnamed[-place]["item_id"] = item
                taken.add(item)
        unused = self._unused_ids(drawing, taken | set(ever))
        for spool in unnamed:
            spool["item_id"] = spool.get("item_id") or next(unused)

    def _unused_ids(self, drawing: Drawing, taken: set[str]) -> Iterator[str]:
        for number in count(1):
            item = f"{drawing.pipeline}-{number:02}"
            if item not in taken and (drawing.project_id, item) not in self._drawn_in:
                yield item


def _likeness(new: Spool, old: Spool) -> tuple[int, bool, int]:
    """The parts they share, whether one is the other moved, and the points they share."""
    parts, shapes, points = (
        len(set(new[traits]) & set(old[traits]))
        for traits in ("part_traits", "shape_traits", "point_traits")
    )
    return parts, shapes >= 0.75 * max(len(new["shape_traits"]), len(old["shape_traits"])), points


def _is_earlier(revision: str | None, other: str | None) -> bool:
    """Only revisions of one scheme are compared: 9 and 10, A and B, R1 and R2."""
    if not revision or not other or any(map(str.isdigit, revision)) != any(map(str.isdigit, other)):
        return False
    ours, theirs = natural(revision), natural(other)
    if len(ours) == 1:
        return (len(revision), revision.upper()) < (len(other), other.upper())
    return ours[0] == theirs[0] and ours < theirs
