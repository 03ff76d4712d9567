"""A yard's folder that several users work in, such as a service and the planners."""

import os
import stat
import sys
from pathlib import Path


def share_like(folder: Path) -> None:
    """If its group may write in this folder, let it also write to all that this process makes."""
    if sys.platform != "win32" and folder.is_dir() and folder.stat().st_mode & stat.S_IWGRP:
        os.umask(os.umask(0o077) & ~stat.S_IRWXG)


def ownership_advice(path: Path) -> str | None:
    """If it is for want of rights that `path` cannot be written: whose it is, and what to do."""
    if sys.platform == "win32":
        return None
    nearest = next(place for place in (path, *path.parents) if os.path.lexists(place))
    for place in (nearest.parent, nearest):
        if place.exists() and not os.access(place, os.W_OK, effective_ids=True):
            if place != nearest and nearest.is_dir():
                continue  # writing inside a folder asks nothing of the one above
            return (
                f"{place} belongs to {_owner(place)}, and you may not write to it. Have its owner "
                f"share it with the yard's group: chgrp -R GROUP {place} && chmod -R g+w {place}"
            )
    return None


def _owner(path: Path) -> str:
    try:
        return path.owner()
    except KeyError:
        return f"user {path.stat().st_uid}"
