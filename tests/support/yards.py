"""Small yards for tests, written as a planner would: CSV text in an inbox."""

import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path
from textwrap import dedent

from yardload.app.cli.main import main
from yardload.tasks.night.live import run_night
from yardload.tasks.publish.results import open_results
from yardload.tasks.yard import Yard

from support.forks import forked

NIGHT = date(2026, 3, 2)  # a Monday

TWO_SHOPS = "partner_id,family,capacity_per_day\nA,spool,10\nB,spool,10\n"


def day(offset):
    """The date that many days after NIGHT."""
    return NIGHT + timedelta(offset)


def write_yard(root, settings=None, **files):
    """Write each keyword as inbox/KEYWORD.csv, from CSV text or from a list of dicts."""
    inbox = Path(root) / "inbox"
    inbox.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        text = dedent(content).strip() if isinstance(content, str) else _csv(content)
        (inbox / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
    if settings is not None:
        (Path(root) / "yardload.toml").write_text(dedent(settings), encoding="utf-8")
    return Path(root)


def item(item_id, work=10, start=0, due=10, **more):
    """A row of items, with its dates in days from NIGHT."""
    return {"item_id": item_id, "work": work, "start_date": day(start), "due_date": day(due)} | more


def run(root, night=NIGHT, **options):
    run_night(Yard.open(root), night, **options)


def rows(root, query, *values):
    """The answer of results.duckdb, as a list of tuples."""
    with open_results(Yard.open(root)) as db:
        return db.execute(query, values).fetchall()


def lookup(root, query, *values):
    """The answer to a query of two columns, as a dict."""
    return dict(rows(root, query, *values))


def plan_of(root):
    return lookup(root, "select item_id, partner_id from allocations")


def yardload(*arguments, **options):
    """Run the command, as a user would. With `options` for its process, the installed one."""
    command = [str(Path(sys.executable).with_name("yardload")), *map(str, arguments)]
    if options:
        return subprocess.run(command, capture_output=True, text=True, timeout=600, **options)
    return forked(_main, command)


def _main(command):
    sys.argv = command
    main()


def _csv(records):
    columns = list(dict.fromkeys(name for record in records for name in record))
    lines = [columns, *([str(record.get(name, "")) for name in columns] for record in records)]
    return "\n".join(",".join(line) for line in lines)
