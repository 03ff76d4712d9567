"""Finishing what a killed process left undone. Whatever opens a yard calls this first."""

from pathlib import Path

from yardload.tasks.publish.outputs import write_outputs
from yardload.tasks.publish.results import finish_publishing, on_behalf_of_another
from yardload.tasks.report.folder import is_being_written
from yardload.tasks.warehouse.lock import is_busy
from yardload.tasks.warehouse.unfinished import has_unfinished_work, outdated_folders
from yardload.tasks.yard import Yard


def open_finished(root: Path | str, *, write_files: bool = True) -> Yard:
    """Open a yard, with its results and the files in out/ brought up to date.

    It never waits: work that a living process has in hand is left to that process.
    """
    yard = Yard.open(root)
    if not has_unfinished_work(yard.root):
        return yard
    finish_publishing(yard)
    yard = Yard.open(root)  # a restore brings its own settings
    if write_files:
        with on_behalf_of_another(yard):
            for night in outdated_folders(yard):
                if not (is_busy(yard) or is_being_written(yard.out(night))):
                    write_outputs(yard, night)
    return yard
