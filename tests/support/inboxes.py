"""An inbox and a warehouse in memory, for tests of reading alone."""

import tomllib
from datetime import date, timedelta
from functools import cache
from textwrap import dedent

import openpyxl

from yardload.tasks.ingest.inbox import take_in
from yardload.tasks.ingest.known import inputs_as_of
from yardload.tasks.ingest.reading.files import list_files
from yardload.tasks.settings import Settings
from yardload.tasks.warehouse.database import empty_warehouse
from yardload.tasks.warehouse.night import Night

NIGHT = date(2026, 3, 2)
SHOPS = "partner_id,family,capacity_per_day\nA,spool,10\nB,spool,10"


def day(offset):
    return NIGHT + timedelta(offset)


@cache
def shared_warehouse():
    """Making the tables takes longer than most tests, so each test rolls its rows back."""
    return empty_warehouse()


class Inbox:
    def __init__(self, folder, db):
        self.folder, self.db, self.settings = folder, db, Settings()
        self.intake = self.pending_night = None
        self.write("partners.csv", SHOPS)

    def write(self, name, content, encoding="utf-8"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            content = (dedent(content).strip("\n") + "\n").encode(encoding)
        path.write_bytes(content)
        return self

    def workbook(self, name, merged=(), **sheets):
        """Each keyword is a sheet, as a list of rows. `merged` are ranges of the first."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        for cells in merged:
            book.worksheets[0].merge_cells(cells)
        book.save(self.folder / name)
        return self

    def remove(self, name):
        (self.folder / name).unlink()
        return self

    def configure(self, toml):
        self.settings = Settings.model_validate(tomllib.loads(dedent(toml)))
        return self

    def read(self, offset=0, besides=(), **options):
        """Read the inbox on the night that many days after NIGHT, and stay on that night."""
        files = [*besides, *list_files(self.folder)]
        self.intake = take_in(self.db, files, self.settings, day(offset), **options)
        return self.on(offset)

    def answer(self, said):
        """To the one question that is open."""
        [question] = self.intake.questions
        inputs = question.answered(self.settings.inputs, said)
        self.settings = self.settings.model_copy(update={"inputs": inputs})
        return self

    def on(self, offset):
        self.pending_night = day(offset), self.settings
        return self

    def known(self, table, columns="*"):
        """The rows of known_TABLE, in order; single values if one column is asked for."""
        if self.pending_night:
            inputs_as_of(Night(self.db, *self.pending_night))
            self.pending_night = None
        rows = self.db.execute(f"select {columns} from known_{table} order by all").fetchall()
        return [row[0] if len(row) == 1 else row for row in rows]

    def stored(self, table):
        return self.db.execute(f"select count(*) from input_{table}").fetchall()[0][0]

    def places(self, severity="error"):
        """The row, column and value of each problem."""
        return (
            self.intake.problems.filter(severity=severity).select("row", "column", "value").rows()
        )

    def said(self, severity="error"):
        return " ".join(self.intake.problems.filter(severity=severity)["message"])

    @property
    def is_clean(self):
        assert self.intake.problems.select("file", "row", "message").rows() == []
        return True
