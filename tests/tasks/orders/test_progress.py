"""Where the reports leave an item: setbacks, corrections, joints, promises and returned sheets."""

import pytest

from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.vocabulary.kinds import PROGRESS
from yardload.tasks.warehouse.night import Night

from support.inboxes import Inbox, day, shared_warehouse

STAGES = "Started,Cut,Fitted,Welded,Inspected,Shipped"


@pytest.fixture
def inbox(tmp_path):
    db = shared_warehouse()
    db.begin()
    rows = [f"K{n},{day(20)},4,10,A" for n in range(12)]
    yield Inbox(tmp_path, db).write("items.csv", "\n".join(["item,due,size,joints,shop", *rows]))
    db.rollback()


def standing(inbox, offset, columns="stage, done_share"):
    """Read the inbox on that night; then what the making of each reported item has come to."""
    night = Night(inbox.read(offset).db, day(offset), inbox.settings)
    run_steps(night, steps_of(night, until="job_dates"))
    query = f"select item_id, {columns} from item_progress where not is_painting"
    rows = inbox.db.execute(query).fetchall()
    return {item: tuple(rest) for item, *rest in rows}


def reports(*rows):
    lines = (f"{item},{day(offset)},{stage},{''.join(rest)}" for item, offset, stage, *rest in rows)
    return "\n".join(["item_id,report_date,stage,percent_done", *lines])


def sheet(night, *rows):
    """A worklist as it comes back. A row is an item and its cells by header."""
    headers = ["Change", "Item", "Due", *STAGES.split(","), "Refuse", "Remark", "Shop"]
    cells = ({"Item": item, "Due": day(20), "Shop": "A"} | given for item, given in rows)
    return [[f"Worklist of {day(night)}"], [], headers, *(list(map(c.get, headers)) for c in cells)]


def test_the_latest_report_counts_whatever_came_before(inbox):
    shipped = [(f"K{n}", -3, "shipped") for n in range(6)]
    later = [
        ("K0", -1, "fitted"),
        ("K1", -3, "재작업"),
        ("K2", -1, "shipped"),
        ("K3", -1, "", "100"),
        ("K4", -4, "welded"),
        ("K5", -1, "rework", "70"),
        ("K6", -2, "cut"),
        ("K6", -1, "not started"),
        ("K7", -2, "welded"),
        ("K7", -1, "보류"),
        ("K8", -2, "hold"),
        ("K8", -1, "cut"),
        ("K9", -2, "cancelled"),
        ("K9", -1, "cut"),
        ("K10", -1, "shipped", "30"),
    ]
    inbox.write("progress.csv", reports(*shipped, *later))
    assert standing(inbox, 0, "stage, done_share, shipped_on, stage_on") == {
        "K0": ("fitted", 0.4, None, day(-1)),
        "K1": ("rework", 0.4, None, day(-3)),
        **dict.fromkeys(("K2", "K3", "K4"), ("shipped", 1, day(-3), day(-3))),
        "K5": ("rework", 0.7, None, day(-1)),
        "K6": ("not_started", None, None, day(-1)),
        "K7": ("on_hold", 0.85, None, day(-1)),
        **dict.fromkeys(("K8", "K9"), ("cut", 0.15, None, day(-1))),
        "K10": ("shipped", 1, day(-1), day(-1)),
    }
    assert inbox.places("warning") == [(22, "percent_done", "30")]


def test_a_later_date_under_a_stage_reopens_only_after_a_failed_inspection(inbox):
    rows = [f"K{n},{day(-1)},{day(-4)}" for n in range(2)]
    inbox.write("progress.csv", "\n".join(["item_id,welded,shipped", *rows, f"K2,,{day(-4)}"]))
    inbox.write("quality.csv", f"item_id,date,result\nK1,{day(-3)},NG\nK2,{day(-3)},NG")
    assert standing(inbox, 0) == {
        "K0": ("shipped", 1),
        "K1": ("welded", 0.85),
        "K2": ("shipped", 1),
    }


def test_a_report_is_corrected_in_its_file_or_in_a_later_one(inbox):
    inbox.write("progress.csv", reports(*((f"K{n}", -1, "shipped") for n in range(3)))).read()
    inbox.write("progress.csv", reports(("K0", -1, "cut")))
    assert standing(inbox, 0)["K0"] == ("cut", 0.15)
    inbox.write("progress_2.csv", reports(("K1", -1, "cut")))
    assert standing(inbox, 1) == {"K0": ("cut", 0.15), "K1": ("cut", 0.15), "K2": ("shipped", 1)}


def test_a_status_that_lags_behind_the_shop_takes_nothing_back(inbox):
    rows = [f"K{n},{day(-9)},{word}" for n, word in enumerate(("Cut", "Hold", "Shipped"))]
    inbox.write("items_2.csv", "\n".join(["item,due,status", *rows]))
    said = reports(("K0", -1, "shipped"), ("K1", -1, "shipped"), ("K2", -1, "cut"))
    assert set(standing(inbox.write("progress.csv", said), 0).values()) == {("shipped", 1)}


def test_a_joint_counts_for_its_share_of_the_spool(inbox):
    rows = [f"K0,1,{day(-2)},{day(-1)},", f"K0,2,{day(-1)},,", "K0,3,,,"]
    rows += [f"K1,{n},,{day(-1)}," for n in range(10)]
    rows += [f"K2,{n},,{day(-2)},{day(-1)}" for n in range(2)]
    rows += [f"K3,{n},,{day(-1) if n < 4 else ''}," for n in range(16)]
    inbox.write("일보.csv", "\n".join(["스풀번호,조인트번호,취부일,용접일,반출일", *rows]))
    assert standing(inbox, 0) == {
        "K0": ("started", pytest.approx((1 + 0.4 / 0.85) / 10)),
        "K1": ("welded", 0.85),
        "K2": ("shipped", 1),
        "K3": ("started", 4 / 16),
    }
    assert inbox.is_clean
    rows = [f"K0,{joint},{day(1)},done" for joint in ("3", "1.0")]
    inbox.write("progress.csv", "\n".join(["item_id,weld_id,date,status", *rows]))
    assert standing(inbox, 1)["K0"] == ("started", pytest.approx((2 + 0.4 / 0.85) / 10))


def test_a_weld_log_with_dates_is_welds_and_progress(inbox):
    rows = [f"K0,{n},4,{day(-1) if n == 0 else ''}" for n in range(4)]
    inbox.write("log.csv", "\n".join(["Spool,Weld No,Size,Date Welded", *rows]))
    assert standing(inbox, 0) == {}
    assert "falls by about 60%" in inbox.said()
    assert standing(inbox.answer("yes"), 0) == {"K0": ("started", 0.25)}


def test_a_day_still_to_come_is_no_fact_even_when_it_has_passed(inbox):
    rows = [f"K0,{day(-1)},{day(-1)},{day(2)}", f"K1,,{day(1)},", f"K2,,{day(2)},"]
    inbox.write("progress.csv", "\n".join(["item_id,cut,welded,shipped", *rows])).read()
    assert sorted(inbox.places("warning")) == [(1, "welded", None), (2, "shipped", str(day(2)))]
    assert "all are taken as a plan" in inbox.said("warning")
    assert standing(inbox.configure('inputs.size_unit = "inch"'), 5) == {"K0": ("cut", 0.15)}


def test_a_finished_project_is_revealed_night_by_night(inbox):
    inbox.write("items_2.csv", f"item,release,due,cut\nL1,{day(2)},{day(20)},{day(3)}")
    assert (standing(inbox, 0), standing(inbox, 3)) == ({}, {"L1": ("cut", 0.15)})
    assert inbox.is_clean


def test_a_backfill_that_ends_early_keeps_the_dates_up_to_its_end(inbox):
    inbox.write("progress.csv", f"item_id,cut\nK0,{day(-1)}\nK1,{day(1)}\nK2,{day(2)}")
    assert inbox.read(looking_back=True).is_clean
    assert inbox.known("progress", "item_id") == ["K0"]


def test_a_worklist_is_read_whole(inbox):
    said = [(f"K{n}", -2, "started") for n in range(4)]
    inbox.write("progress.csv", reports(*said, ("K1", -2, "hold"))).read()
    inbox.write("progress_2.csv", reports(("K2", 1, "welded")))
    started = {"Started": day(-2)}
    rows = sheet(
        0,
        ("K0", {}),
        ("K1", started),
        ("K2", started | {"Remark": "flange is late"}),
        ("K3", {"Change": "Cancelled"}),
        ("K4", {"Refuse": "예", "Remark": "too long"}),
        ("K5", {"Remark": "Refused: no bender"}),
        ("K6", {"Refuse": "No", "Cut": day(1), "Shipped": day(9)}),
    )
    assert standing(inbox.read(1).workbook("RE A.xlsx", worklist=rows), 2) == {
        "K1": ("on_hold", 0.05),
        "K2": ("welded", 0.85),
        "K3": ("started", 0.05),
        "K6": ("cut", 0.15),
    }
    assert [place[:2] for place in inbox.places("warning")] == [(4, "Started"), (10, "Shipped")]
    query = "select item_id, partner_id, stage, remark from reports where remark > '' order by all"
    assert inbox.db.execute(query).fetchall() == [
        ("K2", "A", None, "flange is late"),
        ("K4", "A", "refused", "too long"),
        ("K5", "A", None, "Refused: no bender"),  # only the Refuse column refuses
    ]


def test_a_date_erased_in_an_order_is_taken_back_and_can_be_entered_again(inbox):
    for night, started in enumerate((day(0), "", day(0))):
        inbox.write("order_A.csv", f"item_id,partner_id,{STAGES}\nK0,A,{started},,,,,")
        assert standing(inbox, night) == ({"K0": ("started", 0.05)} if started else {})


def test_a_log_in_the_template_is_no_returned_sheet(inbox):
    for night, stage in enumerate(("started", "welded")):
        row = {"item_id": "K0", "report_date": day(night), "stage": stage}
        cells = ",".join(str(row.get(name, "")) for name in PROGRESS.by_name)
        inbox.write("progress.csv", f"{','.join(PROGRESS.by_name)}\n{cells}").read(night)
    assert inbox.is_clean
    assert inbox.known("progress", "stage") == ["started", "welded"]


def test_a_painters_start_does_not_reopen_the_making(inbox):
    inbox.configure("painting.enabled = true").write("progress.csv", reports(("K0", -3, "shipped")))
    inbox.write("A.csv", f"Item,Started,Painted,Refuse,Shop\nK0,{day(-1)},,,A")
    assert standing(inbox, 0) == {"K0": ("shipped", 1)}
    query = "select family, stage from reports order by all"
    assert inbox.db.execute(query).fetchall() == [("paint", "started"), ("spool", "shipped")]
