"""Many shops replying to a real portal at once, and how soon a long list opens.

    python benchmarks/portal.py [--shops 50] [--lines 200] [--longest 2000]

The yard is generated. Each shop reports a stage on `lines` items, and sends that twice.
"""

import argparse
import html
import re
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date, timedelta
from pathlib import Path
from urllib.parse import urlsplit

import httpx
import polars as pl

from yardload.api import Planner

NIGHT = date(2026, 3, 2)
PATIENCE_SECONDS = 600


def make_yard(root: Path, held: dict[str, int]) -> Planner:
    (inbox := root / "inbox").mkdir()
    partners = {"partner_id": [*held], "family": "spool", "capacity_per_day": [*held.values()]}
    pl.DataFrame(partners).write_csv(inbox / "partners.csv")
    items = [
        (f"{shop}-{n}", 5, NIGHT + timedelta(10 + n % 30), shop)
        for shop, count in held.items()
        for n in range(count)
    ]
    columns = ["item_id", "work", "due_date", "partner_id"]
    pl.DataFrame(items, columns, orient="row").write_csv(inbox / "items.csv")
    planner = Planner(root, write_files=False)
    planner.run(NIGHT)
    return planner


def measure(planner: Planner, client: httpx.Client, held: dict[str, int], lines: int) -> None:
    paths = [urlsplit(planner.link(shop)).path for shop in held]
    for which in ("first", "again"):
        page = client.get(paths[0])
        print(
            f"{max(held.values()):,} items, {which}: {page.elapsed.total_seconds():.2f} s,"
            f" {page.num_bytes_downloaded / 1000:.0f} kB"
        )
    ticked = [re.findall(r"name=\"job\" value='(.*?)'", client.get(it).text) for it in paths]

    def reply(path: str, boxes: list[str]) -> float:
        form = {"what": "cut", "job": [html.unescape(box) for box in boxes[:lines]]}
        response = client.post(path, data=form)
        assert response.status_code == 303, response.text
        return response.elapsed.total_seconds()

    began, wanted = time.perf_counter(), len(held) * lines
    with ThreadPoolExecutor(len(paths)) as shops:
        waits = list(shops.map(reply, paths * 2, ticked * 2))
    counted = 0
    while counted < wanted and time.perf_counter() - began < PATIENCE_SECONDS:
        time.sleep(1)
        counted = planner.query("select count(*) from jobs where stage = 'cut'").item()
    replies = planner.query("select count(*) from replies").item()
    print(f"The longest wait of a shop: {max(waits):.2f} s")
    print(f"{counted:,} of {wanted:,} lines count after {time.perf_counter() - began:.0f} s")
    print(f"{replies} replies from {len(held)} shops")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name, default in (("shops", 50), ("lines", 200), ("longest", 2000)):
        parser.add_argument(f"--{name}", type=int, default=default)
    asked = parser.parse_args()
    held = {f"S{n}": asked.lines if n else asked.longest for n in range(asked.shops)}
    with tempfile.TemporaryDirectory() as folder:
        planner = make_yard(Path(folder), held)
        command = [Path(sys.executable).with_name("yardload"), "portal", folder, "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as portal:
            try:
                assert portal.stdout
                [address] = re.findall(r"http://\S+(?=/)", portal.stdout.readline())
                with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                    client.get("/")  # until it has started
                    measure(planner, client, held, asked.lines)
            finally:
                portal.terminate()
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(f"The portal took {used.ru_utime + used.ru_stime:.0f} processor seconds in all")


if __name__ == "__main__":
    main()
