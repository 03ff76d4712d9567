"""exchange.sqlite: what has gone to the shops and come from them, and their links.

The warehouse has one writer, and a night may hold it for minutes. This file takes a reply from any
process at once, and keeps it until the warehouse is free.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

from yardload.tasks.warehouse.faults import DiskError
from yardload.tasks.yard import Yard

_WAIT_SECONDS = 30
# Times are in UTC, as ISO text.
_TABLES = """
    create table if not exists arrivals (
        received_at text primary key, reply_id text not null unique, partner_id text,
        via text not null, name text not null, version integer, content blob not null
    );
    create table if not exists links (
        digest text primary key, partner_id text not null, expires_at text not null
    );
    create table if not exists mails (
        number integer primary key, partner_id text not null, recipients text not null,
        since_version integer not null, version integer not null, tried_at text not null,
        state text not null, error text not null, wording text
    );
    create index if not exists mails_by_shop on mails (partner_id);
"""


@contextmanager
def post_office(yard: Yard, *, writes: bool = False) -> Iterator[sqlite3.Connection]:
    """One transaction, which is on the disk when the block ends."""
    # Looking must not make the file, since whoever looks may have no right to write.
    path = yard.exchange if writes or yard.exchange.exists() else ":memory:"
    try:
        if writes:
            yard.exchange.touch()  # SQLite would deny the yard's group the right to write
        with closing(sqlite3.connect(path, _WAIT_SECONDS, isolation_level=None)) as office:
            office.row_factory = sqlite3.Row
            office.executescript(_TABLES)
            office.execute("begin immediate" if writes else "begin")
            yield office
            office.execute("commit")
    except sqlite3.DatabaseError as error:
        raise DiskError(f"{yard.exchange} cannot be used: {error}. Nothing was saved.") from error
