"""The comments of results.duckdb, from sql/dictionary. What is described there is published.

In each file, [tables] describes tables and views, [columns] describes a column wherever it occurs
(one quantity has one name), and [columns_of.TABLE] overrides that for one table.
"""

import tomllib
from functools import cache
from importlib.resources import files

from yardload import sql

Comments = dict[tuple[str | None, str | None], str]  # by table and column; None for all, or none


@cache
def dictionary() -> Comments:
    comments: Comments = {}
    for file in sorted((files(sql) / "dictionary").iterdir(), key=lambda file: file.name):
        described = tomllib.loads(file.read_text(encoding="utf-8"))
        comments |= {(table, None): text for table, text in described.get("tables", {}).items()}
        for table, columns in {
            None: described.get("columns", {}),
            **described.get("columns_of", {}),
        }.items():
            comments |= {(table, column): text for column, text in columns.items()}
    return comments
