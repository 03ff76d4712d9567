"""What the settings make of the stored sizes and materials. It holds for items of any age."""

from collections.abc import Sequence

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.ingest.values.materials import group_of
from yardload.tasks.ingest.values.pipes import SCHEDULES, outside_diameter_mm, wall_mm
from yardload.tasks.settings.inputs import InputSettings
from yardload.tasks.warehouse.tables import append, select


def refresh_lookups(db: DuckDBPyConnection, inputs: InputSettings) -> None:
    [(sizes, materials)] = sql.run(db, "ingest/sizes_and_materials").fetchall()
    standard = inputs.pipe_standard
    pipes = [
        (size, schedule, outside_diameter_mm(size, standard), wall_mm(size, schedule, standard))
        for size in sizes or ()
        for schedule in ("", *SCHEDULES)
    ]
    _replace(db, "input_pipes", pipes)
    _replace(db, "input_grades", [(m, group_of(m, inputs.materials)) for m in materials or ()])


def _replace(db: DuckDBPyConnection, table: str, rows: Sequence[tuple[object, ...]]) -> None:
    stored = select(db, f"select * from {table}")
    if set(stored.rows()) != set(rows):
        db.execute(f"delete from {table}")
        append(db, table, pl.DataFrame(rows, stored.schema, orient="row"))
