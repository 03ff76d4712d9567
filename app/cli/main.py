"""The `yardload` command."""

import io
import os
import sys
from collections.abc import Callable
from pathlib import Path

import typer

from yardload.app.cli import (
    amending,
    asking,
    checking,
    dating,
    exchanging,
    helping,
    inputs,
    nights,
    operating,
    ordering,
    review,
    studies,
)
from yardload.app.cli.terminal import errors, language_of
from yardload.tasks.common.processes import collect_garbage_seldom
from yardload.tasks.common.sharing import ownership_advice
from yardload.tasks.errors import YardloadError
from yardload.tasks.report.words import Words

app = typer.Typer(
    cls=helping.Group,
    help="Share a shipyard's spools and steel out among its partner shops, every night.",
    epilog="Exit status: 0 done, 2 bad input or usage, 3 yard busy, 1 anything else.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)
# In the order of --help, under who uses them.
COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Starting a yard": [
        nights.demo,
        inputs.init,
        checking.check,
        checking.answer,
        nights.run,
    ],
    "For the planner": [
        review.review,
        ordering.find,
        asking.explain,
        amending.reassign,
        amending.pin,
        amending.reoptimize,
        amending.policy,
        ordering.issue,
        exchanging.send,
        exchanging.replies,
        ordering.recall,
        ordering.close,
        ordering.rescue,
        dating.need,
        dating.material,
        dating.remedy,
        ordering.hold,
        ordering.refuse,
        amending.undo,
    ],
    "For the analyst": [
        asking.query,
        operating.export,
        asking.score,
        asking.model,
        studies.what_if,
        studies.backfill,
    ],
    "For whoever keeps it running": [
        operating.schedule,
        exchanging.portal,
        exchanging.link,
        operating.backup,
        operating.restore,
        operating.publish,
    ],
}
for _group, _commands in COMMANDS.items():
    for _command in _commands:
        app.command(cls=helping.Command, rich_help_panel=_group)(_command)


def main() -> None:
    # The matrices are small, and the idle threads of NumPy and SciPy spin on the cores of the SQL.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    collect_garbage_seldom()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Korean id must not crash a Western console
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except YardloadError as error:
        errors.print(Words(language_of(sys.argv[1:])).message(error))
        sys.exit(error.exit_status)
    except OSError as error:
        errors.print(f"{error.filename or 'Yardload'}: {error.strerror or error}")
        is_denied = isinstance(error, PermissionError) and error.filename
        if is_denied and (advice := ownership_advice(Path(error.filename))):
            errors.print(advice)
        sys.exit(1)
