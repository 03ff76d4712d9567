"""Writing the nights' files for the desk, in a process of its own.

Seconds of Python in the desk's process would slow every page. The writer is told a night on each
line of its stdin, and answers with a line: the error as JSON, if there was one. It ends when its
stdin closes, which the system does however the desk ends.
"""

import json
import os
import subprocess
import sys
from contextlib import suppress
from datetime import date
from pathlib import Path

from yardload.api import Planner, YardloadError
from yardload.tasks.common.messages import restored, wording_of
from yardload.tasks.common.processes import away_from_ctrl_c


class ReportWriter:
    """For one thread at a time."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._process: subprocess.Popen[str] | None = None

    def write(self, night: date) -> None:
        if self._process is None or self._process.poll() is not None:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-X", "utf8", "-m", __name__, self._root],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                **away_from_ctrl_c(),  # so that it finishes what it is writing
            )
            if hasattr(os, "setpriority"):  # the page that is being redrawn comes first
                os.setpriority(os.PRIO_PROCESS, self._process.pid, 19)
        assert self._process.stdout
        with suppress(OSError):  # it has just ended, which the answer shows
            print(night, file=self._process.stdin, flush=True)
        answer = self._process.stdout.readline()
        if not answer:
            self.dismiss()
            raise YardloadError("The process that writes the files ended; see the desk's log.")
        if answer.strip():
            raise YardloadError(restored(*json.loads(answer)))

    def dismiss(self) -> None:
        if self._process:
            self._process.communicate()
            self._process = None


def _serve(root: str) -> None:
    for line in sys.stdin:
        answer = ""
        try:
            Planner(root).write_files(date.fromisoformat(line.strip()))
        except YardloadError as error:
            answer = json.dumps([str(error), wording_of(str(error))])
        print(answer, flush=True)


if __name__ == "__main__":
    _serve(sys.argv[1])
