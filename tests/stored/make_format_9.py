"""How format_9.zip was made. Run it with release 7b689d2 installed, never with a later one."""

import shutil
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from yardload.api import Closure, Planner, Policy, Scenario

FIRST, SECOND = date(2026, 3, 2), date(2026, 3, 3)
MAKERS = {"rescued": "A", "held": "B", "refused": "B", "started": "B", "shipped": "C"}
INBOX = {
    "partners.csv": "partner_id,family,capacity_per_day\n"
    "A,spool,20\nB,spool,5\nC,spool,1\nA,paint,20\nB,paint,5\nP,paint,20\n",
    "routes.csv": "partner_id,painter_id\nA,A\nA,P\nB,B\nC,B\n",
    "pins.csv": "item_id,partner_id\n" + "".join(f"{it},{shop}\n" for it, shop in MAKERS.items()),
    "items.csv": "item_id,package_id,work,surface_m2,needs_painting,due_date\n"
    + "".join(f"{name},deck,3,2,yes,2026-03-22\n" for name in MAKERS),
}
LATER = {
    "items_2.csv": "item_id,work,due_date,partner_id\ngiven,2,2026-03-23,C\n",
    "progress.csv": "item_id,report_date,stage,remark\n"
    "started,2026-03-03,cut,\nshipped,2026-03-03,shipped,\ngiven,2026-03-03,,flange missing\n",
}

with TemporaryDirectory() as folder:
    inbox = Path(folder, "inbox")
    inbox.mkdir()
    Path(folder, "yardload.toml").write_text("painting.enabled = true\n")
    for name, text in INBOX.items():
        (inbox / name).write_text(text)
    planner = Planner(folder, "first shift")
    planner.run(FIRST)
    planner.issue()
    for name, text in LATER.items():
        (inbox / name).write_text(text)
    planner.run(SECOND)
    planner.backfill(name="replayed")
    planner.what_if(Scenario(closures=[Closure("B", SECOND, date(2026, 4, 1))]), "closed")
    planner.set_policy("C", Policy(max_load=0.9), "short of welders")
    planner.hold("held", "design query")
    planner.close("A", SECOND, date(2026, 5, 1), "crane")
    planner.refuse("refused", "no jig")
    # This moves the painting of `rescued` twice in one change, after which that release is stuck.
    planner.apply_rescue(planner.rescue("A"))
    shutil.make_archive(str(Path(__file__).with_name("format_9")), "zip", folder)
