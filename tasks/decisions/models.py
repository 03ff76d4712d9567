"""A night's MILP as a file, for whoever wants to check it or try another solver."""

import shutil
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection

from yardload.tasks.allocation.engine import write_mps
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.items import chosen_families
from yardload.tasks.errors import UsageError
from yardload.tasks.placing.load import load_plan, settings_of
from yardload.tasks.vocabulary.kinds import PAINT


def write_model(db: DuckDBPyConnection, night: date, family: str | None, path: Path) -> Path:
    """Pinned and issued items are fixed in it. The family may go unnamed if one alone has items."""
    settings = settings_of(db, night)
    loaded = (load_plan(db, night, name, settings) for name in chosen_families(db, night, family))
    plans = [plan for plan in loaded if plan]
    if not plans:
        raise UsageError(f"The night of {night} had nothing to place, so it has no model.")
    if family is None and len(plans) > 1:  # painting is written only if it is asked for
        plans = [plan for plan in plans if plan.family != PAINT]
    if len(plans) > 1:
        raise UsageError(f"Name the family: {listed([plan.family for plan in plans])}.")
    # HiGHS picks the format by the file's name, and does not say why it could not write.
    with TemporaryDirectory() as folder:
        written = Path(folder, "model.mps")
        write_mps(plans[0].problem, plans[0].shop, written)
        shutil.copyfile(written, path)
    return path
