"""A yard's own database, for tests of sources: SQLite, or the server of .ci/with-postgresql."""

import json
import os

import pytest
from sqlalchemy import NullPool, create_engine, make_url

SERVER = os.environ.get("YARDLOAD_TEST_POSTGRESQL", "")
PASSWORD = os.environ.get("YARDLOAD_TEST_PASSWORD", "")
needs_server = pytest.mark.skipif(
    not SERVER, reason="there is no PostgreSQL; `.ci/with-postgresql make test` starts one"
)


class Database:
    def __init__(self, url):
        self.url = url
        if url == SERVER:
            url = make_url(url).set(drivername="postgresql+psycopg", password=PASSWORD)
        self._engine = create_engine(url, poolclass=NullPool)

    def execute(self, *statements):
        """The rows of the last statement, if it has any."""
        with self._engine.begin() as connection:
            results = [connection.exec_driver_sql(statement) for statement in statements]
            return results[-1].all() if results[-1].returns_rows else None

    def source(self, name, kind, query, **more):
        """A line of yardload.toml."""
        entries = {"kind": kind, "url": self.url, "query": query} | more
        pairs = ", ".join(f"{k} = {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
        return f"sources.{name} = {{ {pairs} }}\n"
