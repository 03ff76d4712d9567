"""How format_3.zip was made. Run it with release f1a5f84 installed, never with a later one."""

import shutil
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from yardload.api import Closure, Planner, Policy, Scenario

FIRST, SECOND = date(2026, 3, 2), date(2026, 3, 3)
INBOX = {
    "partners.csv": "partner_id,family,capacity_per_day\nA,spool,10\nB,spool,10\nC,spool,10\n",
    "pins.csv": "item_id,partner_id\nissued,A\nmoved,A\nstarted,B\nshipped,B\ndraft,C\n",
    "items.csv": "item_id,work,release_date,start_date,due_date,partner_id\n"
    + "".join(
        f"{name},10,2026-03-02,2026-03-02,2026-03-22,{shop}\n"
        for name, shop in [
            *((name, "") for name in ("issued", "moved", "started", "shipped", "draft")),
            ("given", "C"),
        ]
    ),
}
LATER = {
    "items_2.csv": "item_id,work,release_date,due_date\nsecond,10,2026-03-03,2026-03-23\n",
    "progress.csv": "item_id,report_date,stage\n"
    "started,2026-03-03,cut\nshipped,2026-03-03,shipped\n",
}

with TemporaryDirectory() as folder:
    inbox = Path(folder, "inbox")
    inbox.mkdir()
    for name, text in INBOX.items():
        (inbox / name).write_text(text)
    planner = Planner(folder, "first shift")
    planner.run(FIRST)
    planner.issue(items=["issued", "started", "shipped"])
    for name, text in LATER.items():
        (inbox / name).write_text(text)
    planner.run(SECOND)
    planner.set_policy("C", Policy(max_load=0.9), "short of welders")
    planner.reassign("moved", "B", "has the jig")
    planner.what_if(Scenario(closures=[Closure("A", SECOND, date(2026, 4, 1))]), "closed")
    planner.backfill(name="replayed")
    shutil.make_archive(str(Path(__file__).with_name("format_3")), "zip", folder)
