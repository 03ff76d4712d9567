"""The processor seconds of learning and forecasting: python benchmarks/forecast.py [OPEN_JOBS...]

Each generated yard has half a year of history at 20 shops. Its jobs come already placed.
"""

import sys
import time
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from yardload.tasks.forecast.packages import forecast_packages
from yardload.tasks.forecast.step import forecast, learn_models
from yardload.tasks.forecast.trees import can_grow
from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.warehouse.night import Night
from yardload.tasks.yard import Yard

NIGHT, DAYS, SHOPS, LEAD_DAYS = date(2026, 7, 1), 182, 20, 24


def write_yard(root: Path, open_jobs: int) -> None:
    random, count = np.random.default_rng(1), open_jobs * DAYS // LEAD_DAYS
    start = np.sort(np.datetime64(NIGHT) - random.integers(0, DAYS, count))
    shop, material = random.integers(0, SHOPS, count), random.integers(0, 4, count)
    lead = (LEAD_DAYS - 6 + 2 * material + shop % 7) * random.lognormal(-0.03, 0.25, count)
    shipped = start + lead.round().astype(int)
    items = pl.DataFrame({"item_id": np.arange(count), "partner_id": shop, "material": material})
    items = items.with_columns(
        package_id=pl.col("item_id") // 20,
        work=random.lognormal(-0.5, 1, count).round(2) + 0.01,
        release_date=start,
        start_date=start,
        due_date=start + random.integers(17, 25, count),
    )
    progress = items.select("item_id", stage=pl.lit("shipped"), report_date=shipped)
    partners = pl.DataFrame({"partner_id": range(SHOPS), "family": "spool"})
    (root / "inbox").mkdir()
    (root / "yardload.toml").write_text("inputs.settle_seconds = 0\n")
    items.write_csv(root / "inbox/items.csv")
    progress.filter(pl.col("report_date") < NIGHT).write_csv(root / "inbox/progress.csv")
    capacity = 1.1 * count / DAYS / SHOPS
    partners.with_columns(capacity_per_day=capacity).write_csv(root / "inbox/partners.csv")


def main(sizes: list[int]) -> None:
    can_grow()  # so that the import is not timed
    print("| Open jobs | Learning | One forecast | Packages |")
    for size in sizes:
        with TemporaryDirectory() as folder:
            write_yard(Path(folder), size)
            yard = Yard.open(Path(folder))
            with sandbox(yard, "a benchmark") as db:
                night, seconds = Night(db, NIGHT, yard.settings), []
                ingest(db, yard.inbox, yard.settings, NIGHT)
                run_steps(night, steps_of(night, until="learn"))
                for action in (learn_models, forecast, forecast_packages):
                    began = time.process_time()
                    action(night)
                    seconds.append(f"{time.process_time() - began:.2f}")
                print(f"| {night.outlook.table.height:,} | {' | '.join(seconds)} |", flush=True)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [3_000, 10_000, 30_000])
