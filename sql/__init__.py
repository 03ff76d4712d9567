"""The SQL files of the package, and the way to run them."""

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
    if name not in _parsed:
        _parsed[name] = db.extract_statements(read(name))
    for statement in _parsed[name]:
        db.execute(statement, {key: parameters[key] for key in statement.named_parameters})
    return db


def query(db: DuckDBPyConnection, name: str, **parameters: object) -> DuckDBPyRelation:
    """The rows of a file that holds one query."""
    return db.sql(read(name), params=parameters)


@cache
def declared(name: str, verb: Literal["reads", "writes"]) -> frozenset[str]:
    """The tables that a file's header says it reads, or writes. A test holds it to that."""
    lines = re.search(rf"^-- {verb}: (.*(?:\n--  .*)*)", read(name), re.MULTILINE)
    return frozenset(re.findall(r"[\w.]+", lines.group(1)) if lines else ())
