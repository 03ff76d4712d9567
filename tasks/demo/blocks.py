"""What the demo yard knows of its blocks: when each is needed, and which spools lack material."""

from collections import defaultdict
from datetime import date
from random import Random
from typing import Any

from yardload.tasks.demo.workdays import Workdays

Row = dict[str, Any]

SPARE_DAYS = (0, 1)  # workdays from a block's last due date to its need date
BROUGHT_FORWARD_SHARE = 0.05  # of the blocks to come, which are needed before their last due date
BROUGHT_FORWARD_DAYS = 4
SHORT_BLOCKS = 3  # in which the spools that should start next wait for flanges
SHORTAGE_DAYS = 28  # workdays until those come


def need_dates(items: list[Row], random: Random, workdays: Workdays, night: date) -> list[Row]:
    last_due: dict[tuple[str, str], date] = {}
    for item in items:
        block = _block(item)
        due = item["paint_due_date" if "paint_due_date" in item else "due_date"]
        last_due[block] = max(last_due.get(block, date.min), due)
    rows = []
    for (project, package), due in sorted(last_due.items()):
        spare = random.randint(*SPARE_DAYS)
        is_ahead = workdays.between(night, due) > 2 * BROUGHT_FORWARD_DAYS
        if is_ahead and random.random() < BROUGHT_FORWARD_SHARE:
            spare = -BROUGHT_FORWARD_DAYS
        need = workdays.after(due, spare)
        rows.append({"project_id": project, "package_id": package, "need_date": need})
    return rows


def shortages(items: list[Row], progress: list[Row], workdays: Workdays, night: date) -> list[Row]:
    started = {report["item_id"] for report in progress}
    comes_on = workdays.after(night, SHORTAGE_DAYS)
    unstarted = defaultdict(list)
    for item in items:
        is_next = item["family"] == "spool" and item["start_date"] >= night and "partner_id" in item
        if is_next and item["due_date"] < comes_on and item["item_id"] not in started:
            unstarted[_block(item)].append(item)
    return [
        {
            "project_id": item["project_id"],
            "item_id": item["item_id"],
            "part": "Flange",
            "material_date": comes_on,
        }
        for block in sorted(unstarted.values(), key=len, reverse=True)[:SHORT_BLOCKS]
        for item in block
    ]


def _block(item: Row) -> tuple[str, str]:
    return item["project_id"], item["package_id"]
