"""How long the `yardload` command takes as a whole process, and a planner's calls.

    python benchmarks/command.py night INBOX --from 2026-01-26   # nights in a row, with --direct
    python benchmarks/command.py demo                            # the first, through Prefect
    python benchmarks/command.py planning --scales 1 10          # a night, a preview, a move

`planning` uses the generated demo yard, with so many times its items. The night is a whole
process. The preview and the move, with its files, are a `Planner`'s second of each.

With --beside, two installs take turns, so that a change in the machine's speed hits both.
"""

import argparse
import json
import os
import resource
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from itertools import count, islice
from pathlib import Path
from tempfile import TemporaryDirectory

YARDLOAD = Path(sys.executable).with_name("yardload")
DEMO_NIGHT = date(2026, 3, 2)

Seconds = tuple[float, float]  # on the clock, and of the processor
Turn = dict[str, Seconds]  # by what was timed


def timed(yardload: Path, *arguments: object, **environment: str) -> Seconds:
    began, used = time.perf_counter(), processor_seconds()
    command = [yardload, *map(str, arguments)]
    subprocess.run(command, env=os.environ | environment, check=True, capture_output=True)
    return time.perf_counter() - began, processor_seconds() - used


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def nights(yardload: Path, folder: Path, inbox: Path, first: date) -> Iterator[Turn]:
    """The first night takes in all that was released before it, and is not counted."""
    shutil.copytree(inbox, folder / "inbox", copy_function=shutil.copyfile)
    for number in count():
        day = first + timedelta(number)
        seconds = timed(yardload, "run", folder, "--date", day, "--direct")
        if number:
            yield {"A night": seconds}


def demos(yardload: Path, folder: Path) -> Iterator[Turn]:
    """Each as after an install: Prefect has no database, and Numba nothing compiled."""
    for number in count():
        home = folder / str(number)
        fresh = {"PREFECT_HOME": f"{home}-prefect", "NUMBA_CACHE_DIR": f"{home}-jit"}
        yield {"The first demo": timed(yardload, "demo", home / "yard", **fresh)}


def planning(yardload: Path, folder: Path, generated: Path) -> Iterator[Turn]:
    """Each turn begins with a new copy of the generated yard."""
    while True:
        shutil.copytree(generated, folder)
        night = timed(yardload, "run", folder, "--date", DEMO_NIGHT, "--direct")
        command = [yardload.with_name("python"), "-P", __file__, "calls", folder]
        calls = subprocess.run(command, check=True, stdout=subprocess.PIPE)
        shutil.rmtree(folder)
        yield {"A night": night} | json.loads(calls.stdout)


def time_calls(root: Path) -> Turn:
    """Run by each install's own Python. The first item's figures, with imports, are dropped."""
    from yardload.api import Planner

    planner, turn, moved = Planner(root), {}, 0

    def call(name, function, *arguments):
        began, used = time.perf_counter(), time.process_time()
        result = function(*arguments)
        turn[name] = time.perf_counter() - began, time.process_time() - used
        return result

    for item in planner.query("select item_id from latest_allocations order by item_id")["item_id"]:
        options = call("A preview", planner.preview, item)
        if others := [it.partner_id for it in options if not (it.is_current or it.breaks)]:
            call("Saving a move", planner.reassign, item, min(others), "a benchmark")
            if (moved := moved + 1) == 2:
                return turn
    sys.exit("Fewer than two items can be moved.")


def generate(root: Path, scale: int) -> None:
    from yardload.tasks.demo.generate import DEMO_SIZE, demo_yard

    size = replace(DEMO_SIZE, spools=DEMO_SIZE.spools * scale, steel=DEMO_SIZE.steel * scale)
    demo_yard(root, DEMO_NIGHT, size=size)
    time.sleep(2)  # or the first night would wait, in case the files are still being copied


def compare(
    runs: Callable[[Path, Path], Iterator[Turn]], beside: Path | None, repeats: int
) -> None:
    with TemporaryDirectory() as folder:
        installs = [runs(YARDLOAD, Path(folder, "own"))]
        if beside:
            installs.append(runs(beside, Path(folder, "other")))
        turns = list(islice(zip(*installs, strict=True), repeats))
    for what in turns[0][0]:
        print(what)
        for place, name in enumerate(("clock", "processor")):
            show(f"  {name}, s", [turn[0][what][place] for turn in turns])
            if beside:
                show("    the other's", [other[what][place] for _, other in turns])
                show("    ratio", [own[what][place] / other[what][place] for own, other in turns])


def show(name: str, figures: Sequence[float]) -> None:
    listed = " ".join(f"{figure:.2f}" for figure in figures)
    print(f"{name:22} median {statistics.median(figures):5.2f}   ({listed})", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["night", "demo", "planning", "calls"])
    parser.add_argument(
        "inbox", type=Path, nargs="?", help="for calls, which planning starts: a yard"
    )
    parser.add_argument("--scales", type=int, nargs="+", default=[1, 10])
    parser.add_argument("--from", dest="first", type=date.fromisoformat)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--beside", type=Path, help="the yardload command of another install")
    options = parser.parse_args()
    in_turns = partial(compare, beside=options.beside, repeats=options.repeats)
    if options.what == "night":
        if not (options.inbox and options.first):
            parser.error("night needs an inbox and --from")
        in_turns(partial(nights, inbox=options.inbox, first=options.first))
    elif options.what == "demo":
        in_turns(demos)
    elif options.what == "calls":
        print(json.dumps(time_calls(options.inbox)))
    else:
        for scale in options.scales:
            print(f"The demo yard, times {scale}")
            with TemporaryDirectory() as folder:
                generate(Path(folder), scale)
                in_turns(partial(planning, generated=Path(folder)))


if __name__ == "__main__":
    main()
