"""The warehouse's format version is the number of the last file of sql/migrations applied to it."""

from importlib.resources import files

from duckdb import CatalogException, DuckDBPyConnection

from yardload import sql
from yardload.tasks.errors import UsageError

MIGRATIONS = {
    int(entry.name.partition("_")[0]): f"migrations/{entry.name.removesuffix('.sql')}"
    for entry in files(sql).joinpath("migrations").iterdir()
    if entry.name.endswith(".sql")
}
FORMAT_VERSION = max(MIGRATIONS)


def format_version(db: DuckDBPyConnection) -> int:
    """The format of the open warehouse; 0 for a new file."""
    try:
        [(version,)] = db.execute("select max(version) from format_versions").fetchall()
    except CatalogException:
        return 0
    return int(version or 0)


def refuse_newer(found: int, what: str) -> None:
    if found > FORMAT_VERSION:
        raise UsageError(
            f"{what} has format {found}, written by a newer Yardload; this one reads up to "
            f"format {FORMAT_VERSION}. Upgrade Yardload. Nothing was changed."
        )


def migrate(db: DuckDBPyConnection) -> None:
    """Bring the warehouse to today's format: all the way, or not at all."""
    found = format_version(db)
    refuse_newer(found, "The warehouse")
    if found == FORMAT_VERSION:
        return
    db.begin()
    db.execute("create table if not exists format_versions (version integer, applied_at timestamp)")
    for version in sorted(version for version in MIGRATIONS if version > found):
        db.execute(sql.read(MIGRATIONS[version]))
        db.execute("insert into format_versions values (?, now() at time zone 'UTC')", [version])
    db.commit()
