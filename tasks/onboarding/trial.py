"""Reading the inbox on a copy of the warehouse, to see what a night would make of it."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Self

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.ingest.inbox import Intake, take_in
from yardload.tasks.ingest.known import inputs_as_of
from yardload.tasks.ingest.reading.files import InboxFile
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.ingest.storing.versions import LAST_NIGHT
from yardload.tasks.ingest.tables.formats import TABLE_SUFFIXES
from yardload.tasks.ingest.values.text import loose
from yardload.tasks.onboarding.proposing import MEASURES, Proposal, propose
from yardload.tasks.settings import Settings
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import as_table, select
from yardload.tasks.work_rates.step import declare_families
from yardload.tasks.yard import Yard


@dataclass
class Trial:
    """Use it in a `with`, which frees the copy."""

    db: DuckDBPyConnection
    settings: Settings
    night: date
    files: list[InboxFile]
    intake: Intake

    @classmethod
    def of(
        cls,
        yard: Yard,
        inputs: InputSettings,
        files: list[InboxFile],
        night: date,
        *,
        strict: bool = False,
    ) -> Self:
        db = sandbox(yard, "checking the inbox")
        settings = yard.settings.model_copy(update={"inputs": inputs})
        return cls(db, settings, night, files, take_in(db, files, settings, night, strict=strict))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    def proposal(self, among: Collection[str] | None = None) -> Proposal:
        """For the tables that have problems, or give no measure of their items' work."""
        titles = {*self.intake.problems["file"]}
        titles |= {
            reading.file
            for reading in self.intake.files
            if reading.kind == "items" and MEASURES.isdisjoint(reading.columns)
        }
        troubled = set(map(file_of, titles))
        strange = [
            file
            for file in self.files
            if file.path.suffix.lower() in TABLE_SUFFIXES
            and file.file in troubled
            and (among is None or file.file in among)
        ]
        if not strange:
            return Proposal(self.settings.inputs)
        known = {
            column: set(
                map(loose, select(self.db, f"select distinct {column} from {table}")[column])
            )
            for column, table in (("partner_id", "input_partners"), ("item_id", "input_items"))
        }
        return propose(strange, self.settings, self.night, known)

    def totals(self, file: str, listed: pl.DataFrame) -> pl.DataFrame:
        """By family, the items, pieces and work of a drawing, or of the items `listed`."""
        with as_table(self._measured, "listed_items", listed):
            totals: pl.DataFrame = sql.query(self.db, "onboarding/totals", file=file).pl()
        return totals

    @cached_property
    def _measured(self) -> DuckDBPyConnection:
        """With the work of all items, whenever they are released."""
        night = Night(self.db, LAST_NIGHT, self.settings)
        inputs_as_of(night)
        declare_families(night)
        return night.run("night/macros", "work_rates/night_items", "work_rates/making_work")


def file_of(title: str) -> str:
    """Readings and problems name a sheet in brackets after its file. No sheet's name has any."""
    return title.rpartition(" [")[0] if title.endswith("]") else title


def read_otherwise(before: Intake, after: Intake, but: Collection[str]) -> list[str]:
    """The tables that were read before, and now are read in another way."""
    now = {(reading.file, reading.kind): _read(reading) for reading in after.files}
    changed = (r for r in before.files if r.rows and _read(r) != now.get((r.file, r.kind)))
    return list(
        dict.fromkeys(reading.file for reading in changed if file_of(reading.file) not in but)
    )


def _read(reading: Reading) -> dict[str, str]:
    """Its columns without the defaults, which only fill what is blank."""
    return {name: text for name, text in reading.columns.items() if not text.startswith("always ")}
