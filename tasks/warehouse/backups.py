"""Backing a yard up, and putting a backup in its place."""

from pathlib import Path
from tempfile import TemporaryDirectory

from yardload.tasks.errors import NoPlanError, UsageError
from yardload.tasks.settings import Settings, load_settings
from yardload.tasks.warehouse import migrations
from yardload.tasks.warehouse.archives import new_archive_name, unpack_archive, write_archive
from yardload.tasks.warehouse.database import connect, warehouse_faults
from yardload.tasks.warehouse.faults import DamagedError, plain_faults
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.warehouse.unfinished import finish_restore, note_restore
from yardload.tasks.yard import SETTINGS_FILE, Yard


def back_up(yard: Yard, to: Path | None = None) -> Path:
    """Write a backup as the new zip file `to`, or into the folder `to`. Returns the file."""
    if not yard.warehouse.exists():
        raise NoPlanError(yard.root)
    to = to or yard.backups
    yard.refuse_inbox(to)
    with yard_lock(yard, "a backup"):
        archive = to if to.suffix.lower() == ".zip" else new_archive_name(to, "backup")
        if archive.exists():
            raise UsageError(f"{archive} exists already. Name a new file, or a folder.")
        with warehouse_faults(yard):
            _read_through(yard.warehouse)
        return write_archive(yard, archive)


def restore(root: Path, archive: Path) -> Path | None:
    """Put a backup in place. Returns the backup made of what it replaced, if there was anything.

    The yard may be a new folder, and its warehouse and settings may be beyond reading.
    """
    yard = Yard(root, _settings_if_readable(root))
    root.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".restoring-", dir=root) as folder:
        unpacked = Yard(Path(folder, "backup"), yard.settings)
        unpacked.root.mkdir()
        unpack_archive(archive, unpacked)
        _check(unpacked, archive)
        with yard_lock(yard, "restoring a backup"):
            replaced = None
            if yard.warehouse.exists() or (root / SETTINGS_FILE).exists():
                replaced = write_archive(yard, new_archive_name(yard.backups, "before-restore"))
            yard.inbox.mkdir(exist_ok=True)
            note_restore(yard, unpacked.root)
            finish_restore(yard)
    return replaced


def _check(unpacked: Yard, archive: Path) -> None:
    try:
        with plain_faults(archive, "Nothing was changed; try an earlier backup."):
            found = _read_through(unpacked.warehouse)
    except DamagedError as error:
        raise UsageError(str(error)) from error
    if not found:
        raise UsageError(f"{archive} is not a backup: its database is not a Yardload warehouse.")
    migrations.refuse_newer(found, str(archive))


def _read_through(warehouse: Path) -> int:
    """Read every value, which tests every checksum, and fold in any log. Returns the format."""
    with connect(warehouse) as db:
        tables = db.execute("select schema_name, table_name from duckdb_tables()").fetchall()
        for schema, table in tables:
            db.execute(f'select max(hash(*columns(*))) from "{schema}"."{table}"').fetchall()
        db.execute("checkpoint")
        return migrations.format_version(db)


def _settings_if_readable(root: Path) -> Settings:
    try:
        return load_settings(root / SETTINGS_FILE)
    except UsageError:
        return Settings()
