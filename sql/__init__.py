"""The SQL files of the package, and the way to run them."""

import hashlib
import re
from functools import cache
from importlib.resources import files
from typing import Literal

from duckdb import DuckDBPyConnection, DuckDBPyRelation, Statement

_parsed: dict[str, list[Statement]] = {}  # by file; a backfill runs each once a night


@cache
def read(name: str) -> str:
    """The text of a file in this package: `read("orders/item_states")`."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def run(db: DuckDBPyConnection, name: str, **parameters: object) -> DuckDBPyConnection:
    """Run a file's statements in order, each with the `$parameters` that it mentions.

    Values are always bound, never pasted in. Fetch the last statement's rows from the result.
    """
    for statement in _statements(db, name):
        db.execute(statement, {key: parameters[key] for key in statement.named_parameters})
    return db


def query(db: DuckDBPyConnection, name: str, **parameters: object) -> DuckDBPyRelation:
    """The rows of a file that holds one query, with the `$parameters` that it mentions."""
    [statement] = _statements(db, name)
    return db.sql(read(name), params={key: parameters[key] for key in statement.named_parameters})


def _statements(db: DuckDBPyConnection, name: str) -> list[Statement]:
    if name not in _parsed:
        _parsed[name] = db.extract_statements(read(name))
    return _parsed[name]


@cache
def digest() -> str:
    """Of all the SQL. When it changes, what an earlier version worked out is worked out again."""
    folders = (folder for folder in files(__name__).iterdir() if folder.is_dir())
    names = sorted(f"{it.name}/{file.name}" for it in folders for file in it.iterdir())
    texts = (read(name.removesuffix(".sql")) for name in names if name.endswith(".sql"))
    return hashlib.sha256("".join(texts).encode()).hexdigest()[:16]


@cache
def declared(name: str, verb: Literal["reads", "writes"]) -> frozenset[str]:
    """The tables that a file's header says it reads, or writes. A test holds it to that."""
    lines = re.search(rf"^-- {verb}: (.*(?:\n--  .*)*)", read(name), re.MULTILINE)
    return frozenset(re.findall(r"[\w.]+", lines.group(1)) if lines else ())
