"""A replay of a generated year of 300 spools a night: python benchmarks/backfill.py [NIGHTS]"""

import sys
import time
from datetime import date
from itertools import pairwise
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from yardload.api import Planner
from yardload.tasks.common.announcing import watched_by
from yardload.tasks.demo.generate import Size, demo_yard


def main(nights: int) -> None:
    starts = []

    def note(doing: str) -> None:
        if ": night " in doing or doing == "Publishing":
            starts.append(time.perf_counter())

    with TemporaryDirectory() as folder, watched_by(note):
        demo_yard(Path(folder), date(2025, 12, 31), size=Size(nights - 1, spools=300, steel=0))
        began = time.perf_counter()
        means = Planner(folder).backfill()
        total = time.perf_counter() - began
    each = [end - start for start, end in pairwise(starts)]
    print(f"{len(each)} nights in {total:.0f} s")
    print(f"The tenth night took {each[9]:.2f} s and the last {each[-1]:.2f} s, saving included")
    print(f"Median of nights 6 to 15: {median(each[5:15]):.2f} s")
    print(f"Median of the last ten: {median(each[-10:]):.2f} s")
    print(means.select("plan", "nights", "load_spread", "urgency_spread", "peak_load"))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 365)
