"""The messages that the source makes: calls in Python, and `… as message_id` in SQL."""

import ast
import re
from pathlib import Path
from string import Formatter

ROOT = Path(__file__).parents[2]
FOLDERS = ("api", "app", "flows", "tasks", "sql")


def blanks(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def sources(suffix):
    for folder in FOLDERS:
        for path in sorted((ROOT / folder).rglob(f"*{suffix}")):
            yield path.relative_to(ROOT).as_posix(), path.read_text("utf-8")


def calls():
    """Each call in the source, as its file, the name that is called, and its node."""
    for file, text in sources(".py"):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Call):
                yield file, getattr(node.func, "id", ""), node


def messages(calls):
    """Each message as its file, its id, and the names of its values. An id may be unknown: None."""
    for file, called, node in calls:
        if called in ("Message", "row_by_row"):
            id_, names = node.args[0], {each.arg for each in node.keywords}
        elif called == "refuse" and file.startswith("tasks/decisions"):
            id_, names = node.args[1], {"items"}
        else:
            continue
        yield file, id_.value if isinstance(id_, ast.Constant) else None, names
    for file, text in sources(".sql"):
        for id_ in re.findall(r"'([^'\n]*\{0\}[^'\n]*)'", text) if "message_id" in text else ():
            yield file, id_, blanks(id_)
