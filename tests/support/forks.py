"""Processes that begin with Yardload imported, which takes longer than most commands do."""

import gc
import multiprocessing
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from subprocess import CompletedProcess

from yardload.tasks.ingest.reading import files
from yardload.tasks.publish import outputs

_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(
    [
        "yardload.api",
        "yardload.app.cli.main",
        "yardload.tasks.allocation.due.solving",
        "yardload.tasks.night.live",
        "yardload.tasks.report.pages",
        "yardload.tasks.report.workbooks",
    ]
)


def forked(function, *arguments):
    """Call the function in a process of its own. The outcome is as from `subprocess.run`."""
    sources, sinks = zip(*(_forks.Pipe(duplex=False) for _ in range(2)), strict=True)
    process = _forks.Process(
        target=_call, args=[sinks, dict(os.environ), outputs._write_folder, function, arguments]
    )
    process.start()
    for pipe in sinks:
        pipe.close()
    with ThreadPoolExecutor() as readers:
        try:
            stdout, stderr = readers.map(_read, sources, timeout=600)
        except BaseException:
            process.kill()
            raise
    process.join()
    return CompletedProcess(arguments, process.exitcode, stdout, stderr)


def settled_at_once(file, _):
    """A night would wait a second for a fresh file, in case it is still being copied."""
    return file.stamp


def write_no_folder(*_):
    """In place of writing a night's files into out/, which takes half as long as the night."""


def _call(pipes, environment, write_folder, function, arguments):
    gc.freeze()  # or looking for garbage would copy every page that the fork shares
    gc.set_threshold(100_000)
    os.environ.clear()
    os.environ.update(environment)
    sys.stdout, sys.stderr = (
        os.fdopen(os.dup2(pipe.fileno(), number), "w", encoding="utf-8")
        for number, pipe in enumerate(pipes, 1)
    )
    files.settled_stamp, outputs._write_folder = settled_at_once, write_folder
    function(*arguments)


def _read(pipe):
    with pipe, open(pipe.fileno(), encoding="utf-8", closefd=False) as text:
        return text.read()
