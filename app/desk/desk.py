"""What all of a desk's visitors share. It holds no lock on the yard and no connection."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from datetime import date
from functools import cache
from pathlib import Path

from starlette.requests import Request

from yardload.api import Change
from yardload.app.desk.access import Access
from yardload.app.desk.report_writer import ReportWriter
from yardload.tasks.publish.results import finish_publishing
from yardload.tasks.report.words import Words
from yardload.tasks.settings.report import Language
from yardload.tasks.warehouse.unfinished import outdated_folders
from yardload.tasks.yard import Edition, Yard


class Desk:
    def __init__(self, yard: Yard, access: Access) -> None:
        self.root = yard.root.resolve()
        self.name = self.root.name
        self.access = access
        self._yard = Yard(self.root, yard.settings)
        self._changer = ThreadPoolExecutor(thread_name_prefix="change")
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="files")
        self._written: dict[date, Edition | None] = {}
        self._report_writer = ReportWriter(self.root)

    def edition(self) -> Edition | None:
        return self._yard.edition()

    def first_language(self, request: Request) -> Language:
        is_korean = request.headers.get("accept-language", "").startswith("ko")
        return "ko" if is_korean else self._yard.settings.report.language

    def change(self, action: Callable[[], Change]) -> Future[tuple[Change, list[Future[None]]]]:
        """Save a change, then start on its files. Both go on if the visitor leaves."""

        def save() -> tuple[Change, list[Future[None]]]:
            change = action()
            return change, [self._writer.submit(self._write, night) for night in change.folders]

        return self._changer.submit(save)

    def folder(self, night: date, *, is_latest: bool) -> Future[Path]:
        """A night's files once they are up to date. An earlier night's stay as they were sent."""

        def catch_up() -> Path:
            folder = self._yard.out(night)
            if not folder.exists():
                self._written[night] = None
            if is_latest or night in self._written:
                self._write(night)
            return folder

        return self._writer.submit(catch_up)

    def catch_up(self) -> None:
        """Publish what a killed process left, and start on the files that it did not write."""
        finish_publishing(self._yard)
        for night in outdated_folders(self._yard):
            self._writer.submit(self._write, night)

    def finish(self) -> None:
        """Wait for the changes under way, and then for their files."""
        self._changer.shutdown()
        self._writer.shutdown()
        self._report_writer.dismiss()

    def _write(self, night: date) -> None:
        edition = self.edition()
        if self._written.setdefault(night, None) == edition:
            return
        self._report_writer.write(night)
        self._written[night] = edition


@cache
def words_in(language: Language) -> Words:
    return Words(language, "yardload.app.desk")


def tidy_name(name: str) -> str:
    return " ".join(name.split())[:60]
