"""A change and a restore that are killed on the way. Each needs a process of its own."""

from pathlib import Path

from yardload.api import Planner
from yardload.tasks.publish import outputs, results
from yardload.tasks.warehouse import backups, unfinished

from support.doomed_night import die


def move(root):
    return Planner(root).reassign("SPOOL", "B", "crane")


def doomed_move(root, moment):
    module, name = {
        "before the swap": (results, "_swap_in"),
        "after the swap": (unfinished, "note_published"),
        "before the files": (outputs, "open_folder"),
    }[moment]
    setattr(module, name, die)
    move(root)


def doomed_restore(root, archive, files_moved):
    def move_or_die(path, target):
        if target.parent == root and not moves:
            die()
        if target.parent == root:
            moves.pop()
        return replace(path, target)

    moves, replace, Path.replace = [None] * files_moved, Path.replace, move_or_die
    backups.restore(root, archive)
    die()
