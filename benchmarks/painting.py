"""What painting adds to a night, on generated yards: python benchmarks/painting.py

Each night is a process of its own, from the inbox to the files in out/, and without Prefect, whose
start would hide the difference. The figures are the least processor time of a few runs.
"""

import resource
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

from yardload.tasks.demo.generate import SETTINGS, Size, demo_yard

NIGHT = date(2026, 3, 2)
SIZES = ((100, 0), (2_000, 0), (100, 42))  # spools a night, days of history
RUNS = 2


def seconds(yard: Path) -> float:
    def spent() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    with TemporaryDirectory() as folder:
        copy, before = shutil.copytree(yard, Path(folder) / "yard"), spent()
        command = [Path(sys.executable).with_name("yardload"), "run", copy, "--date", str(NIGHT)]
        subprocess.run([*command, "--direct"], check=True, capture_output=True)
        return spent() - before


def yards(folder: Path, items: int, days: int) -> tuple[Path, Path]:
    """The same spools, with none of tonight's painted and with every one."""
    off, on = folder / "off", folder / "on"
    demo_yard(on, NIGHT, size=Size(history_days=days, spools=items, steel=0, is_painted=True))
    shutil.copytree(on, off)
    (off / "yardload.toml").write_text(SETTINGS, encoding="utf-8")
    for yard in (off, on):
        listed = yard / "inbox" / "items.csv"
        is_painted = pl.col("needs_painting") | (pl.col("release_date") == str(NIGHT))
        pl.read_csv(listed).with_columns(is_painted & (yard == on)).write_csv(listed)
    return off, on


def main() -> None:
    print(
        "| Spools | Days of history | Painting off | Painting on | Ratio |\n" + "| ---: " * 5 + "|"
    )
    for items, days in SIZES:
        with TemporaryDirectory() as folder:
            both = yards(Path(folder), items, days)
            runs = [[seconds(yard) for yard in both] for _ in range(RUNS)]
        off, on = map(min, zip(*runs, strict=True))
        print(f"| {items:,} | {days} | {off:.1f} s | {on:.1f} s | {on / off:.2f} |", flush=True)


if __name__ == "__main__":
    main()
