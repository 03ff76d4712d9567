"""A million generated items from a database, and the same as CSV: python benchmarks/sources.py

Under `.ci/with-postgresql` it reads them from PostgreSQL too. Each is read in a process of its own.
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl
from ingest import NIGHT, items
from sqlalchemy import create_engine, make_url

from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.ingest.reading.sources import Sources
from yardload.tasks.warehouse.database import empty_warehouse
from yardload.tasks.yard import Yard

COPIES, ROWS = 20, 50_000
TABLE = """create table spools (
    item_id text, project_id text, material text, size float, schedule text, joint_count integer,
    weight_kg float, length_mm integer, urgency text, release_date date, due_date date
)"""


def fill(url: str, rows: pl.DataFrame) -> None:
    address = make_url(url)
    if address.password:
        password = os.environ["YARDLOAD_TEST_PASSWORD"]
        address = address.set(drivername="postgresql+psycopg", password=password)
    with create_engine(address).begin() as connection:
        connection.exec_driver_sql(TABLE)
        cursor = connection.connection.cursor()
        if address.password:
            with cursor.copy("copy spools from stdin (format csv, header)") as copy:
                copy.write(rows.write_csv())
        else:
            texts = rows.cast({pl.Date: pl.String}).iter_rows()
            cursor.executemany(f"insert into spools values ({', '.join('?' * rows.width)})", texts)


def read(root: Path) -> None:
    yard, began, start = Yard.open(root), time.perf_counter(), time.process_time()
    with empty_warehouse() as db, Sources(yard) as sources:
        ingest(db, sources.with_the_inbox(), yard.settings, NIGHT)
        [(count,)] = db.execute("select count(*) from input_items").fetchall()
    seconds, clock = time.process_time() - start, time.perf_counter() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"| {root.name} | {count:,} | {seconds:.1f} | {clock:.1f} | {peak:,.0f} |", flush=True)


def main() -> None:
    some = items(ROWS)
    rows = pl.concat(some.with_columns(pl.col("item_id") + f"-{n}") for n in range(COPIES))
    print("| From | Rows | Processor, s | Clock, s | Peak, MB |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        urls = {"CSV": "", "SQLite": f"sqlite:///{folder}/design.db"}
        if server := os.environ.get("YARDLOAD_TEST_POSTGRESQL"):
            urls["PostgreSQL"] = server
        for name, url in urls.items():
            (inbox := Path(folder, name, "inbox")).mkdir(parents=True)
            (inbox / "partners.csv").write_text("partner_id,family,capacity_per_day\nA,spool,90\n")
            settings = "inputs.settle_seconds = 0\n"
            if url:
                fill(url, rows)
                settings += f'[sources.design]\nkind = "items"\nurl = "{url}"\n'
                settings += 'query = "select * from spools"\n'
            else:
                rows.write_csv(inbox / "items.csv")
            (inbox.parent / "yardload.toml").write_text(settings)
            subprocess.run([sys.executable, __file__, inbox.parent], check=True)


if __name__ == "__main__":
    read(Path(sys.argv[1])) if sys.argv[1:] else main()
