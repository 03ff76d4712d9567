"""Every SQL file says truly what it reads and writes."""

from yardload import sql

from support.parsed_sql import declared_files, tables_of


def test_the_parser_tells_tables_from_named_steps():
    text = """
        create temp table a as with b as (from c) select * from b semi join d using (x);
        update e set x = a.x from a where a.y in (from study.f)"""
    assert tables_of(text) == ({"c", "d", "study.f"}, {"a", "e"})


def test_each_header_matches_its_statements():
    stale = [
        name
        for name in declared_files()
        if tables_of(sql.read(name)) != (sql.declared(name, "reads"), sql.declared(name, "writes"))
    ]
    assert not stale, "Write them afresh: python tests/support/parsed_sql.py"
