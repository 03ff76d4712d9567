"""What was known by a night, as the temporary tables known_items, known_partners and so on."""

from datetime import date

from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.settings import Settings

_PARTS = ("known_shops", "known_items", "known_reports")


def reveal(
    db: DuckDBPyConnection,
    night: date,
    settings: Settings | None = None,
    parts: tuple[str, ...] = _PARTS,
    *,
    only_namesakes: bool = False,
) -> None:
    """Create the known_* tables anew. The SQL files say what each holds."""
    painting = settings is not None and settings.painting.enabled
    # Without painting, a yard is free to call an ordinary family of its own so.
    makes_paint = settings is not None and not settings.paint_family
    flags = {"painting": painting, "makes_paint": makes_paint, "only_namesakes": only_namesakes}
    for part in parts:
        sql.run(db, f"ingest/{part}", night=night, **flags)
