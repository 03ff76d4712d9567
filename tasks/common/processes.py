"""Starting other processes."""

import subprocess
import sys
from typing import Any


def away_from_ctrl_c() -> dict[str, Any]:
    """Options for `subprocess` by which the terminal's Ctrl-C does not reach the child."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}
