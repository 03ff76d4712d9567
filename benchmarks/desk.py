"""How quickly the desk answers, in Chromium, and how long a night's files take to write.

    python benchmarks/desk.py [--items 20000] [--files-only]

The yard is generated: 11 shops, and one night of spools that start over six weeks.
"""

import argparse
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from random import Random

import polars as pl
from playwright.sync_api import Page, sync_playwright

NIGHT = date(2026, 3, 2)
REPEATS = 5
YARDLOAD = Path(sys.executable).with_name("yardload")
# What shows that each page has come.
PAGES = {
    "overview": ".shop-tiles",
    "packages": ".tile",
    "items": ".ag-row",
    "shops": ".chart",
    "what-if": ".q-field",
    "orders": "td",
    "history": ".heading",
}
BROWSER_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]
# Click, and return the seconds until `selector` is on the page. Timed in the browser.
CLICK_AND_WAIT = """async (element, selector) => {
    const start = performance.now();
    element.click();
    await new Promise(resolve => {
        const look = () => document.querySelector(selector) && resolve();
        new MutationObserver(look).observe(document.body, {childList: true, subtree: true});
        look();
    });
    await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
}"""


def make_yard(root: Path, count: int) -> None:
    random, items = Random(1), []
    for number in range(count):
        start = NIGHT + timedelta(random.randrange(42))
        items.append(
            {
                "project_id": f"H{2401 + number % 3}",
                "item_id": f"SP-{number:06}",
                "material": random.choice(["CS", "CS", "CS", "SS"]),
                "size": random.choice([1, 2, 3, 4, 6, 8, 12]),
                "joint_count": random.randint(1, 9),
                "start_date": start,
                "due_date": start + timedelta(random.randint(7, 28)),
            }
        )
    shops = pl.DataFrame({"partner_id": list("ABCDEFGHIJK")}).with_row_index("n")
    tables = {
        "items": pl.DataFrame(items),
        "partners": shops.with_columns(
            family=pl.lit("spool"), capacity_per_day=(pl.col("n") + 2) * count / 1000
        ).drop("n"),
        "capabilities": shops.with_columns(
            material=pl.when(pl.col("n") % 2 == 0).then(pl.lit("CS, SS")).otherwise(pl.lit("CS"))
        ).drop("n"),
    }
    (root / "inbox").mkdir()
    for name, table in tables.items():
        table.write_csv(root / "inbox" / f"{name}.csv")
    run = [YARDLOAD, "run", root, "--date", str(NIGHT), "--direct", "--time-limit", "5"]
    subprocess.run(run, check=True, capture_output=True)


def measure_files(root: Path) -> None:
    shutil.rmtree(root / "out")
    began = time.perf_counter()
    command = [sys.executable, "-m", "yardload.app.desk.report_writer", root]
    writer = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True)
    with writer.stdin:
        print(NIGHT, file=writer.stdin)
    _, status, usage = os.wait4(writer.pid, 0)
    assert status == 0
    print(
        f"files, in a process of their own: {time.perf_counter() - began:.1f} s, "
        f"{usage.ru_maxrss / 1024:.0f} MiB"
    )


def open_page(page: Page, address: str, name: str) -> float:
    began = time.perf_counter()
    page.goto(f"{address}en/{name}", wait_until="commit")
    page.wait_for_function("s => document.querySelector(s)", arg=f".page {PAGES[name]}")
    return time.perf_counter() - began


def measure_desk(page: Page, address: str) -> dict[str, list[float]]:
    seconds = defaultdict(list)
    page.request.get(address)  # wait for the server to have started
    for name in PAGES:
        for _ in range(REPEATS):
            seconds[f"page: {name}"].append(open_page(page, address, name))
    for repeat in range(REPEATS):
        open_page(page, address, "items")
        for what, place in (("one item", f"[row-index='{repeat}']"), ("all items", ".ag-header")):
            box = page.locator(f"{place} .ag-checkbox-input:visible").first
            seconds[f"preview: {what}"].append(box.evaluate(CLICK_AND_WAIT, ".option"))
            box.evaluate(CLICK_AND_WAIT, ".options:empty")
    for repeat in range(REPEATS):
        open_page(page, address, "items")
        page.locator(f"[row-index='{repeat}'] [col-id=item_id]").click()
        page.locator(".option:not([aria-disabled])").first.click()
        page.get_by_label("Reason").fill("benchmark")
        save = page.get_by_role("button", name="Move 1 item")
        seconds["saving a move"].append(save.evaluate(CLICK_AND_WAIT, ".notice"))
        page.request.get(f"{address}files/{NIGHT}/report.html")  # wait for its files
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--items", type=int, default=20_000)
    parser.add_argument("--files-only", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        make_yard(Path(folder), options.items)
        measure_files(Path(folder))
        if options.files_only:
            return
        review = [YARDLOAD, "review", folder, "--port", "0"]
        with (
            subprocess.Popen(review, stdout=subprocess.PIPE, text=True) as desk,
            sync_playwright() as tools,
        ):
            try:
                [address] = re.findall(r"http://\S+", desk.stdout.readline())
                chromium = shutil.which("chromium") or shutil.which("chromium-headless-shell")
                browser = tools.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)
                seconds = measure_desk(browser.new_page(), address)
            finally:
                desk.terminate()
    print(f"{'seconds':20} first  median  slowest")
    for what, each in seconds.items():
        print(f"{what:20} {each[0]:5.2f} {statistics.median(each):7.2f} {max(each):8.2f}")


if __name__ == "__main__":
    main()
