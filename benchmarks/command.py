"""How long the `yardload` command takes as a whole process.

    python benchmarks/command.py night INBOX --from 2026-01-26   # nights in a row, with --direct
    python benchmarks/command.py demo                            # the first, through Prefect

To compare with another checkout, name the folder that holds it as `yardload` in PYTHONPATH.
"""

import argparse
import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

YARDLOAD = Path(sys.executable).with_name("yardload")


def timed(*arguments: object, **environment: str) -> tuple[float, float]:
    """Seconds on the clock, and of the processor."""
    began, used = time.perf_counter(), processor_seconds()
    command = [YARDLOAD, *map(str, arguments)]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - began, processor_seconds() - used


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def nights(folder: Path, inbox: Path, first: date, count: int) -> list[tuple[float, float]]:
    """The first night takes in all that was released before it, and is not counted."""
    shutil.copytree(inbox, folder / "inbox", copy_function=shutil.copyfile)
    days = [first + timedelta(number) for number in range(count + 1)]
    return [timed("run", folder, "--date", day, "--direct") for day in days][1:]


def demos(folder: Path, count: int) -> list[tuple[float, float]]:
    """Each as after an install: Prefect has no database, and Numba nothing compiled."""
    homes = [folder / str(number) for number in range(count)]
    return [
        timed("demo", home / "yard", PREFECT_HOME=f"{home}-prefect", NUMBA_CACHE_DIR=f"{home}-jit")
        for home in homes
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["night", "demo"])
    parser.add_argument("inbox", type=Path, nargs="?")
    parser.add_argument("--from", dest="first", type=date.fromisoformat)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if options.what == "night" and not (options.inbox and options.first):
        parser.error("night needs an inbox and --from")
    with TemporaryDirectory() as folder:
        if options.what == "demo":
            seconds = demos(Path(folder), options.repeats)
        else:
            seconds = nights(Path(folder), options.inbox, options.first, options.repeats)
    for name, each in zip(("clock", "processor"), zip(*seconds, strict=True), strict=True):
        listed = " ".join(f"{figure:.2f}" for figure in each)
        print(f"{name:10} median {statistics.median(each):5.2f} s   ({listed})")


if __name__ == "__main__":
    main()
