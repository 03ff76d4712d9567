"""The `yardload` command."""

import io
import sys

import typer

from yardload.app.cli import amending, asking, inputs, nights, operating, review, studies
from yardload.app.cli.terminal import errors
from yardload.tasks.common.garbage import few_collections
from yardload.tasks.errors import YardloadError

app = typer.Typer(
    help="Share a shipyard's spools and steel out among its partner shops, every night.",
    epilog="Exit status: 0 done, 2 bad input or usage, 3 yard busy, 1 anything else.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="markdown",
)
app.command()(nights.demo)
app.command()(inputs.init)
app.command()(inputs.check)
app.command()(nights.run)
app.command()(review.review)
app.command()(asking.score)
app.command()(asking.explain)
app.command()(asking.query)
app.command()(studies.backfill)
app.command()(studies.what_if)
app.command()(amending.reassign)
app.command()(amending.pin)
app.command()(amending.reoptimize)
app.command()(amending.policy)
app.command()(amending.issue)
app.command()(amending.recall)
app.command()(amending.undo)
app.command()(operating.schedule)
app.command()(operating.publish)
app.command()(operating.export)
app.command()(operating.backup)
app.command()(operating.restore)


@few_collections()
def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a Korean id must not crash a Western console
            stream.reconfigure(errors="backslashreplace")
    try:
        app()
    except YardloadError as error:
        errors.print(str(error))
        sys.exit(error.exit_status)
    except OSError as error:
        errors.print(f"{error.filename or 'Yardload'}: {error.strerror or error}")
        sys.exit(1)
