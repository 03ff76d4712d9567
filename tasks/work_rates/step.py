"""The families of the settings, as a table."""

import polars as pl

from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import create_temporary


@uses(writes=["families"])
def declare_families(night: Night) -> None:
    declared = {
        name: family.model_dump() | {"work_unit": family.work_unit}
        for name, family in night.settings.families.items()
    }
    if night.settings.painting.enabled:
        cycle = night.settings.painting.standard_cycle_days
        declared[PAINT] = {"measure": "surface", "standard_cycle_days": cycle, "work_unit": "m²"}
    families = pl.DataFrame({"family": name} | family for name, family in declared.items())
    create_temporary(night.db, "families", families)
