"""Writes the lower part of docs/reference/tables.md from the comments in a real results.duckdb."""

from importlib.resources import files
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from yardload import sql
from yardload.tasks.publish.results import open_results, publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.yard import Yard

PAGE = Path(__file__).parents[2] / "docs/reference/tables.md"
COMMAND = ".venv/bin/python -P tests/support/tables_page.py"
MARK = f"<!-- The rest is generated from sql/ by: {COMMAND} -->"

# A table of schema study that has a twin in main is named, not described again.
COLUMNS = """
    with described as (
        select 'Views' as part, schema_name, view_name as table_name, comment from duckdb_views()
        union all
        select
            if(schema_name = 'main', 'Tables', 'Tables of studies'),
            schema_name,
            table_name,
            comment
        from duckdb_tables()
    )
    select part, schema_name, table_name, described.comment, column_name, data_type, columns.comment
    from duckdb_columns() as columns
    inner join described using (schema_name, table_name)
    where database_name = 'results' and not internal
    order by list_position(['Views', 'Tables'], part), table_name, column_index
"""


def current_page():
    written = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return written + "\n".join([MARK, *_examples(), *_relations(_published_columns())]) + "\n"


def _published_columns():
    with TemporaryDirectory() as folder:
        Path(folder, "inbox").mkdir()
        yard = Yard.open(folder)
        with open_warehouse(yard, "the tables page") as db:
            publish(db, yard)
        with open_results(yard) as db:
            return db.execute(COLUMNS).fetchall()


def _examples():
    yield from ("", "| Example | Answers |", "| --- | --- |")
    for name in sorted(path.name for path in (files(sql) / "examples").iterdir()):
        question = sql.read(f"examples/{name.removesuffix('.sql')}").partition("\n")[0]
        yield f"| [{name}](../../sql/examples/{name}) | {question.removeprefix('-- ')} |"


def _relations(columns):
    live = {table for _, schema, table, *_ in columns if schema == "main"}
    twins = sorted({table for _, schema, table, *_ in columns if schema == "study"} & live)
    for part, of_part in groupby(columns, lambda row: row[0]):
        yield from ("", f"## {part}")
        if part == "Tables of studies":
            yield "\nBackfills and what-ifs write to the schema `study`. These tables are there"
            yield "too, with `study_id` before their columns and in their key:"
            yield ", ".join(f"`{table}`" for table in twins) + "."
        for (schema, table, comment), of_table in groupby(of_part, lambda row: row[1:4]):
            if schema == "main" or table not in twins:
                yield from ("", f"### {f'{schema}.{table}'.removeprefix('main.')}", "", comment, "")
                yield from ("| Column | Type | Meaning |", "| --- | --- | --- |")
                for *_, column, kind, meaning in of_table:
                    yield f"| `{column}` | {kind.lower()} | {meaning} |"


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8")
