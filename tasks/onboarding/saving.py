"""Putting changed settings into a yard's yardload.toml."""

import shutil

from yardload.tasks.settings import load_settings
from yardload.tasks.settings.editing import Changes, edited
from yardload.tasks.warehouse.files import draft_of, replace
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import SETTINGS_FILE, Yard


def save_settings(yard: Yard, changes: Changes) -> None:
    """Into the file as it is now, so that what somebody else has changed meanwhile stays."""
    if not changes:
        return
    path = (yard.root / SETTINGS_FILE).resolve()
    with yard_lock(yard, "saving the settings"), draft_of(path) as draft:
        draft.write_bytes(edited(path.read_bytes() if path.exists() else b"", changes))
        load_settings(draft)
        if path.exists():
            shutil.copymode(path, draft)
        replace(draft, path)
