"""The rows that a query gives, read in batches and with no right to write."""

import os
import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import polars as pl
import pyarrow as pa
from sqlalchemy import URL, Connection, NullPool, create_engine, make_url

from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.problems import UnreadableError
from yardload.tasks.settings.sources import VARIABLE, Source

_BATCH_ROWS = 20_000
_CONNECT_SECONDS = 30
# By database: the driver that its extra of the same name installs.
_DRIVERS = {"postgresql": "psycopg", "mysql": "pymysql", "mssql": "pymssql", "oracle": "oracledb"}
_READ_ONLY = {
    "sqlite": ["pragma query_only = on"],
    "postgresql": ["set transaction read only", "set local statement_timeout = '{seconds}s'"],
    "mysql": ["set session transaction read only"],
    "mariadb": ["set session transaction read only"],
    "oracle": ["set transaction read only"],
}
_A_QUERY = r"(?is)(\s|\(|--[^\n]*\n|/\*.*?\*/)*+(select|with|values|table)\b"


def query_rows(source: Source, folder: Path) -> pl.DataFrame:
    """A SQLite file's path is taken from `folder`. Any fault is an UnreadableError."""
    if not re.match(_A_QUERY, source.query):
        raise UnreadableError(
            Message("the query does not begin with SELECT or WITH"), Message("correct the query")
        )
    password = ""
    try:
        url = _address(source, folder)
        password = url.password or ""
        options = _timeouts(url, source.timeout_seconds)
        # Leaving the connection rolls its transaction back.
        with create_engine(url, poolclass=NullPool, connect_args=options).connect() as connection:
            for statement in _READ_ONLY.get(url.get_backend_name(), ()):
                connection.exec_driver_sql(statement.format(seconds=source.timeout_seconds))
            return _rows(connection, source)
    except UnreadableError:
        raise
    except ImportError as error:
        backend = make_url(source.url).get_backend_name()
        package = f"yardload[{backend}]" if backend in _DRIVERS else error.name
        cause, remedy = (
            Message("the driver {driver} is not installed", driver=error.name),
            Message("pip install '{package}'", package=package),
        )
    except Exception as error:  # each driver has errors of its own
        said = str(getattr(error, "orig", None) or error) or type(error).__name__
        said = said.replace(password, "***") if password else said
        cause = Message(
            "the database cannot be read ({said})", said=said.splitlines()[0].replace(";", ",")
        )
        remedy = Message("check that it is running, and the source's url, password and query")
    # Raised out here, it does not carry along the driver's error, which may quote the password.
    raise UnreadableError(cause, remedy)


def _address(source: Source, folder: Path) -> URL:
    url = make_url(source.url)
    if url.drivername in _DRIVERS:
        url = url.set(drivername=f"{url.drivername}+{_DRIVERS[url.drivername]}")
    if variable := re.fullmatch(VARIABLE, url.password or ""):
        if variable[1] not in os.environ:
            cause = Message("the environment variable {variable} is not set", variable=variable[1])
            raise UnreadableError(cause, Message("set it to the database's password"))
        url = url.set(password=os.environ[variable[1]])
    if url.get_backend_name() == "sqlite":  # it would otherwise create a file that is missing
        path = (folder / (url.database or "").removeprefix("file:")).resolve().as_posix()
        if not Path(path).exists():
            cause = Message("there is no database file {path}", path=path)
            raise UnreadableError(cause, Message("put it back, or correct the source's url"))
        url = url.set(database=f"file:{quote(path)}", query={"mode": "ro", "uri": "true"})
    return url


def _timeouts(url: URL, seconds: int) -> dict[str, int]:
    to_connect = min(seconds, _CONNECT_SECONDS)
    return {
        "pysqlite": {"timeout": to_connect},
        "psycopg": {"connect_timeout": to_connect},
        "pymysql": {"connect_timeout": to_connect, "read_timeout": seconds},
        "pymssql": {"login_timeout": to_connect, "timeout": seconds},
    }.get(url.get_driver_name(), {})


def _rows(connection: Connection, source: Source) -> pl.DataFrame:
    # The query goes to the driver as it is written, with its colons and percent signs.
    streaming = connection.execution_options(yield_per=_BATCH_ROWS, no_parameters=True)
    result = streaming.exec_driver_sql(source.query.rstrip("; \t\r\n"))
    names = list(result.keys())
    if twice := [name for name in names if names.count(name) > 1]:
        raise UnreadableError(
            Message("the query has two columns called {twice}", twice=twice[0]),
            Message("rename or remove one"),
        )
    batches, count, size = [], 0, 0
    for rows in result.partitions(_BATCH_ROWS):
        columns = map(_column, zip(*rows, strict=True))
        batches.append(pl.DataFrame(dict(zip(names, columns, strict=True))))
        count, size = count + len(rows), size + int(batches[-1].estimated_size())
        limits.check_rows(count, limits.rows_of(source.kind))
        limits.check_bytes(size)
    if not batches:
        return pl.DataFrame(schema=dict.fromkeys(names, pl.String))
    return pl.concat(batches, how="vertical_relaxed", rechunk=True)


def _column(values: Sequence[Any]) -> pl.Series:
    """Numbers and dates stay so. What is of mixed or of unusual types becomes text."""
    with suppress(pa.ArrowException, OverflowError):
        column = pa.array(values)
        is_zoned = getattr(column.type, "tz", None)  # its text keeps each value's own offset
        if (pa.types.is_primitive(column.type) and not is_zoned) or column.type in (
            pa.string(),
            pa.null(),
        ):
            return pl.Series(column)
        if pa.types.is_decimal(column.type) and column.type.precision <= 15:  # a float holds it
            return pl.Series(column).cast(pl.Float64)
    return pl.Series([None if value is None else str(value) for value in values], dtype=pl.String)
