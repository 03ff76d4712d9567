"""The process in which the desk writes a night's files. It is given the yard and the night."""

import os
import sys
from datetime import date

if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(10)  # the page that is being redrawn comes first
    from yardload.api import Planner, YardloadError

    try:
        Planner(sys.argv[1]).write_files(date.fromisoformat(sys.argv[2]))
    except YardloadError as error:
        sys.exit(" ".join(str(error).splitlines()))
