"""Starting other processes, and setting up our own."""

import atexit
import gc
import subprocess
import sys
from typing import Any


def away_from_ctrl_c() -> dict[str, Any]:
    """Options for `subprocess` by which the terminal's Ctrl-C does not reach the child."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def collect_garbage_seldom() -> None:
    """At Python's usual rate, and again as it ends, that takes a tenth of a night or of a start."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
