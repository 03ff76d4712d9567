"""The tables that SQL reads and writes, by parsing it.

Run this file to write the `reads` and `writes` lines of every SQL file afresh.
"""

import re
import textwrap
from pathlib import Path

import sqlglot
from sqlglot import exp

SQL = Path(__file__).parents[2] / "sql"
UNDECLARED = ("migrations", "examples")
MACRO = re.compile(r"^create or replace temp macro \w+\(.*?\) as", re.MULTILINE)


def declared_files():
    paths = sorted(path.relative_to(SQL) for path in SQL.glob("*/*.sql"))
    return [path.with_suffix("").as_posix() for path in paths if path.parent.name not in UNDECLARED]


def tables_of(text):
    """What the statements read before they have made it themselves, and what they write."""
    reads, writes, made = set(), set(), set()
    for statement in sqlglot.parse(MACRO.sub("select", text), read="duckdb"):
        if statement is None:
            continue
        assert not isinstance(statement, exp.Command), f"not parsed: {statement}"
        is_write = isinstance(statement, exp.Create | exp.Insert | exp.Update | exp.Delete)
        target = statement.this.find(exp.Table) if is_write else None
        own = {cte.alias for cte in statement.find_all(exp.CTE)}
        used = {_name(table) for table in statement.find_all(exp.Table) if table is not target}
        reads |= used - own - made - {""}
        if target:
            writes.add(_name(target))
            if isinstance(statement, exp.Create):
                made.add(_name(target))
    return reads, writes


def _name(table):
    return f"study.{table.name}" if table.db == "study" else table.name


def _with_declarations(text):
    head = re.match(r"(?:--.*\n)*", text).group()
    body = text[len(head) :].lstrip("\n")
    purpose = re.split(r"^(?:--\n)?-- (?:reads|writes):", head, flags=re.MULTILINE)[0]
    lines = [
        textwrap.fill(f"-- {verb}: {', '.join(sorted(tables))}", 100, subsequent_indent="--     ")
        for verb, tables in zip(("reads", "writes"), tables_of(body), strict=True)
        if tables
    ]
    return purpose + "".join(f"{line}\n" for line in ["--"] * bool(lines) + lines) + "\n" + body


if __name__ == "__main__":
    for name in declared_files():
        path = SQL / f"{name}.sql"
        path.write_text(_with_declarations(path.read_text(encoding="utf-8")), encoding="utf-8")
