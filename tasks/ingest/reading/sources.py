"""A yard's database sources. Each one's rows are put in a file, which is read like any other."""

import shutil
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Self

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import counted
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.ingest.reading.files import InboxFile, list_files, stamp_of
from yardload.tasks.warehouse.files import draft_of, replace
from yardload.tasks.yard import Yard


class SourceError(UsageError):
    """A source gave no rows. It may well give them a little later."""


class Sources:
    """Use it in a `with`, which removes the rows that were fetched."""

    def __init__(self, yard: Yard) -> None:
        self._yard, self._declared = yard, yard.settings.sources
        self._folder = TemporaryDirectory(prefix="yardload-") if self._declared else None
        self._fetched: dict[str, Path] = {}
        self._faults: dict[str, UnreadableError] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._folder:
            self._folder.cleanup()

    def fetch(self, name: str) -> str:
        """Run the source's query. Returns a few words for the log."""
        from yardload.tasks.ingest.reading.databases import query_rows  # SQLAlchemy loads slowly

        assert self._folder
        try:
            rows = query_rows(self._declared[name], self._yard.root)
        except UnreadableError as fault:
            self._faults[name] = fault
            message = Message(
                "Source {name}: {cause}; {remedy}. Nothing was changed.",
                name=name,
                cause=fault.cause,
                remedy=fault.remedy,
            )
            raise SourceError(message) from None
        self._faults.pop(name, None)
        self._fetched[name] = Path(self._folder.name, name)
        rows.write_parquet(self._fetched[name], compression="lz4", statistics=False)
        return counted(rows.height, "row")

    def has_failed(self, name: str) -> bool:
        return name in self._faults

    def with_the_inbox(self) -> list[InboxFile]:
        """All that a night reads. The inbox comes last, so that a file can correct a source."""
        return [*self.files(), *list_files(self._yard.inbox)]

    def files(self) -> list[InboxFile]:
        """One for each source. Those that have not been tried yet are fetched now."""
        for name in self._declared.keys() - self._fetched.keys() - self._faults.keys():
            with suppress(SourceError):
                self.fetch(name)
        paths = {name: self._fetched.get(name, self._kept(name)) for name in self._declared}
        return [
            InboxFile(path, name, stamp_of(path), 0, self._declared[name], self._faults.get(name))
            for name, path in paths.items()
        ]

    def keep(self) -> None:
        """Keep an optional source's rows for a night on which it is down."""
        for name, path in self._fetched.items():
            if self._declared[name].optional:
                self._yard.source_copies.mkdir(exist_ok=True)
                with draft_of(self._kept(name)) as draft:
                    shutil.copyfile(path, draft)
                    replace(draft, self._kept(name))

    def _kept(self, name: str) -> Path:
        return self._yard.source_copies / name
