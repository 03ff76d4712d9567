"""The empty database that a new server starts from. Run this file to write it again."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from yardload.flows.server_process import create_records

HEADER = "-- Prefect's empty database, as its migrations leave it. See tests/flows/test_records.py."
UPGRADE = """
import asyncio, sys, anyio, yardload.flows
from prefect.server.database.alembic_commands import alembic_upgrade
asyncio.run(anyio.to_thread.run_sync(alembic_upgrade, sys.argv[1]))
"""


def migrated(home, revision):
    env = {name: value for name, value in os.environ.items() if "PREFECT" not in name}
    command = [sys.executable, "-c", UPGRADE, revision]
    subprocess.run(command, env=env | {"PREFECT_HOME": str(home)}, check=True, timeout=600)
    return statements(home / "prefect.db")


def statements(path):
    with closing(sqlite3.connect(path)) as records:
        return [" ".join(statement.split()) for statement in records.iterdump()]


def test_it_is_what_prefects_own_migrations_make(tmp_path):
    create_records(tmp_path / "ours.db")
    with closing(sqlite3.connect(tmp_path / "ours.db")) as records:
        [(revision,)] = records.execute("select version_num from alembic_version")

    def clauses(dump):  # a table's constraints come in any order
        return sorted(sorted(line.removesuffix(" );").split(", ")) for line in dump)

    assert clauses(statements(tmp_path / "ours.db")) == clauses(migrated(tmp_path, revision))


if __name__ == "__main__":  # with the oldest Prefect that pyproject.toml allows
    with TemporaryDirectory() as folder:
        lines = [HEADER, *migrated(Path(folder), "head"), ""]
    Path(str(files("yardload.flows") / "prefect_records.sql")).write_text("\n".join(lines))
