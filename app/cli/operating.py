"""`schedule`, `publish`, `export`, `backup` and `restore`: keeping a yard running."""

import signal
import sys
from pathlib import Path
from typing import Annotated

import typer

from yardload.app.cli.terminal import YardArgument, console
from yardload.app.cli.watching import watching
from yardload.tasks.common.phrases import counted
from yardload.tasks.yard import Yard


def schedule(yard: YardArgument) -> None:
    """Run a night at each time that the settings name, until stopped. The default is 02:00.

    It uses the configured Prefect server, or else starts one that only this machine can reach.
    """
    opened = Yard.open(yard)
    console.print("Starting Prefect")
    from yardload.flows.schedule import scheduled

    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: sys.exit(0))
    with scheduled(opened) as service:
        console.print(f"Serving {service.deployment} on {service.api_url}")
        if service.web_ui_url:
            console.print(f"Prefect's web UI is at {service.web_ui_url}")
        if service.missed_night:
            console.print(f"The night of {service.missed_night} was missed; it runs now.")
        console.print(f"The next run is at {service.next_run:%Y-%m-%d %H:%M %Z}. Ctrl-C stops.")
        service.serve()


def publish(yard: YardArgument) -> None:
    """Build results.duckdb again from the warehouse, if it was lost or damaged."""
    from yardload.tasks.night.upgrade import republish

    opened = Yard.open(yard)
    with watching(direct=True, verbose=False):
        republish(opened)
    console.print(f"Published {opened.results}")


def export(
    yard: YardArgument,
    folder: Annotated[
        Path | None, typer.Argument(metavar="[FOLDER]", help="Default: YARD/export.")
    ] = None,
) -> None:
    """Write every published table and view as a Parquet file, replacing an earlier export."""
    from yardload.tasks.publish.export import export_parquet

    opened = Yard.open(yard)
    folder = folder or opened.root / "export"
    written = export_parquet(opened, folder)
    console.print(f"Wrote {counted(len(written), 'Parquet file')} to {folder}")


def backup(
    yard: YardArgument,
    to: Annotated[
        Path | None,
        typer.Argument(metavar="[TO]", help="A folder or a new .zip. Default: YARD/backups."),
    ] = None,
) -> None:
    """Check the warehouse, and pack it with the settings into a zip file. Prints its name."""
    from yardload.tasks.warehouse.backups import back_up

    with watching(direct=True, verbose=False):
        archive = back_up(Yard.open(yard), to)
    console.print(str(archive))


def restore(
    yard: YardArgument,
    archive: Annotated[Path, typer.Argument(metavar="BACKUP", help="A backup's zip file.")],
) -> None:
    """Put a backup in place of the warehouse and settings, and publish it.

    The backup is checked first, and what it replaces is kept in YARD/backups. YARD may be new.
    """
    from yardload.tasks.night.upgrade import republish
    from yardload.tasks.warehouse import backups

    with watching(direct=True, verbose=False):
        if replaced := backups.restore(yard.expanduser(), archive):
            console.print(f"What was there before is kept in {replaced}")
        republish(Yard.open(yard))
    console.print(f"Restored {yard} from {archive}")
