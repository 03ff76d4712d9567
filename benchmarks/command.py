"""How long the `yardload` command takes as a whole process.

    python benchmarks/command.py night INBOX --from 2026-01-26   # nights in a row, with --direct
    python benchmarks/command.py demo                            # the first, through Prefect

With --beside, two installs take turns, so that a change in the machine's speed hits both.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

YARDLOAD = Path(sys.executable).with_name("yardload")

Seconds = tuple[float, float]  # on the clock, and of the processor


def timed(yardload: Path, *arguments: object, **environment: str) -> Seconds:
    began, used = time.perf_counter(), processor_seconds()
    command = [yardload, *map(str, arguments)]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - began, processor_seconds() - used


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def nights(yardload: Path, folder: Path, inbox: Path, first: date) -> Iterator[Seconds]:
    """The first night takes in all that was released before it, and is not counted."""
    shutil.copytree(inbox, folder / "inbox", copy_function=shutil.copyfile)
    for number in count():
        day = first + timedelta(number)
        seconds = timed(yardload, "run", folder, "--date", day, "--direct")
        if number:
            yield seconds


def demos(yardload: Path, folder: Path) -> Iterator[Seconds]:
    """Each as after an install: Prefect has no database, and Numba nothing compiled."""
    for number in count():
        home = folder / str(number)
        fresh = {"PREFECT_HOME": f"{home}-prefect", "NUMBA_CACHE_DIR": f"{home}-jit"}
        yield timed(yardload, "demo", home / "yard", **fresh)


def show(name: str, figures: Sequence[float]) -> None:
    listed = " ".join(f"{figure:.2f}" for figure in figures)
    print(f"{name:22} median {statistics.median(figures):5.2f}   ({listed})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["night", "demo"])
    parser.add_argument("inbox", type=Path, nargs="?")
    parser.add_argument("--from", dest="first", type=date.fromisoformat)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--beside", type=Path, help="the yardload command of another install")
    options = parser.parse_args()
    runs = demos
    if options.what == "night":
        if not (options.inbox and options.first):
            parser.error("night needs an inbox and --from")
        runs = partial(nights, inbox=options.inbox, first=options.first)
    with TemporaryDirectory() as folder:
        installs = [runs(YARDLOAD, Path(folder, "own"))]
        if options.beside:
            installs.append(runs(options.beside, Path(folder, "other")))
        turns = list(islice(zip(*installs, strict=True), options.repeats))
    for place, name in enumerate(("clock", "processor")):
        show(f"{name}, s", [turn[0][place] for turn in turns])
        if options.beside:
            show("  the other's", [other[place] for _, other in turns])
            show("  ratio", [own[place] / other[place] for own, other in turns])


if __name__ == "__main__":
    main()
