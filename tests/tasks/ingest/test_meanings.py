"""Columns that change the answer are read for what they mean, or else named."""

import pytest

from support.inboxes import day

DUE = day(20)


def weights(inbox):
    return inbox.known("items", "item_id, quantity, weight_kg, total_weight_kg")


def test_twelve_brackets_of_five_kilograms_however_they_are_listed(inbox):
    lists = {
        "Qty,Unit Weight (kg)": "12,5",
        "Q'ty,Total weight (t)": "12 EA,0.06",
        "수량,단중,총중량": "12,5,60",
        "수량,단중,중량": "12,5,60",
        "Pcs,Weight,Total Weight": "12,5,60",
        "Quantity,Weight (total)": "12,60",
        "Stk,Summe": "12,60",
    }
    for n, (header, cells) in enumerate(lists.items()):
        inbox.write(f"steel_{n}.csv", f"Mark No,Due,{header}\nBR-{n},{DUE},{cells}")
    inbox.configure('inputs.columns = { quantity = "Stk", total_weight_kg = "Summe" }')
    assert inbox.read().is_clean
    assert weights(inbox) == [(f"BR-{n}", 12, 5, 60) for n in range(len(lists))]


@pytest.mark.parametrize(("meaning", "weight"), [("each", 5), ("total", 60)])
def test_the_setting_decides_a_plain_weight(inbox, meaning, weight):
    inbox.write("steel.csv", f"Mark No,Due,Qty,Weight\nBR-4,{DUE},12,{weight}")
    assert inbox.configure(f'inputs.weight_is = "{meaning}"').read().is_clean
    assert weights(inbox) == [("BR-4", 12, 5, 60)]


def test_a_plain_weight_is_for_one_piece_and_follows_a_revised_quantity(inbox):
    inbox.write("items.csv", f"item_id,due_date,Qty,Weight,Unit wt\nBR-4,{DUE},12,5,").read()
    assert "taken as the weight of one piece" in inbox.said("warning")
    inbox.write("items_2.csv", f"item_id,due_date,Qty\nBR-4,{DUE},3").read(1)
    assert weights(inbox) == [("BR-4", 3, 5, 15)]


def test_weights_that_disagree_are_named(inbox):
    inbox.write("items.csv", f"품번,납기,수량,단중,총중량\nBR-4,{DUE},12,5,90").read()
    assert inbox.places("warning") == [(2, "총중량", "90")]
    assert weights(inbox) == [("BR-4", 12, 7.5, 90)]


@pytest.mark.parametrize(
    ("header", "words"),
    [("Status", "Open Delivered Void Hold"), ("진행현황", "대기 출하완료 취소 보류")],
)
def test_a_status_in_a_list_of_items_is_progress(inbox, header, words):
    rows = [f"K{n},{DUE},{word}" for n, word in enumerate(words.split())]
    inbox.write("spools.csv", "\n".join([f"Spool,Due,{header}", *rows])).read()
    assert inbox.known("progress", "item_id, stage, report_date") == [
        ("K1", "shipped", day(0)),
        ("K2", "cancelled", day(0)),
        ("K3", "on_hold", day(0)),
    ]
    assert "3 items are given to no shop" in inbox.said("warning")
    assert inbox.on(-1).known("progress") == []


def test_a_status_holds_until_the_list_changes_it(inbox):
    inbox.configure('inputs.columns.stage = "Status"')
    for night, status in enumerate(("Hold", "Hold", "Open")):
        rows = f"Spool,Due,Status,As of\nK1,{DUE},{status},{day(night)}"
        assert inbox.write("spools.csv", rows).read(night).is_clean
    assert inbox.known("progress") == []
    assert inbox.on(1).known("progress", "stage, report_date") == [("on_hold", day(0))]


def test_a_status_that_is_no_stage_sets_no_row_aside(inbox):
    rows = [f"K{n},{DUE},AFC" for n in range(9)]
    inbox.write("spools.csv", "\n".join(["Spool,Due,Status", *rows])).read()
    assert (inbox.places(), inbox.places("warning")) == ([], [(1, "Status", None)])
    assert "AFC" in inbox.said("warning")
    assert len(inbox.known("items")) == 9


@pytest.mark.parametrize(
    ("header", "types"),
    [("Joint Type", "BW SW FFW Threaded Bolted"), ("이음형식", "맞대기 소켓 현장용접 나사 볼트")],
)
def test_only_joints_welded_in_the_shop_are_work(inbox, header, types):
    sizes = ("2", "3", "4", "6", "5/8 x 90mm stud")
    rows = [f"K1,{n},{sizes[n]},{kind}" for n, kind in enumerate(types.split())]
    inbox.write("items.csv", "item_id,cycle_days\nK1,9")
    inbox.write("welds.csv", "\n".join([f"Spool,Weld No,Size,{header}", *rows])).read()
    assert inbox.is_clean
    assert inbox.known("welds", "size, is_shop") == [(2, True), (3, True), (4, False), (6, False)]


def test_fw_is_a_fillet_weld_where_another_column_says_shop(inbox):
    inbox.write("items.csv", "item_id,cycle_days\nK1,9")
    inbox.write("welds.csv", "item_id,size,weld_type,location\nK1,2,FW,shop\nK1,3,FW,").read()
    assert inbox.known("welds", "size, is_shop") == [(2, True), (3, False)]
    assert "FW is read as a field weld" in inbox.said("warning")


def test_a_capacity_is_turned_into_one_working_day(inbox):
    lists = {
        "Capacity (kg/week)": "4000",
        "Weekly capacity (t)": "4",
        "Capacity per week": "4000",
        "capacity_per_day": "4 t/wk",
        "생산능력,단위": "4,톤/주",
        "Capacity (t/day)": "0.8",
        "월 생산능력(톤)": "30",
    }
    for n, (header, cells) in enumerate(lists.items()):
        inbox.write(f"partners_{n}.csv", f"Shop,Family,{header}\nS{n},steel,{cells}")
    inbox.configure('calendar.working_week = ["mon", "tue", "wed", "thu", "fri"]')
    assert inbox.remove("partners.csv").read().is_clean
    monthly = 30_000 / (365.25 / 12 * 5 / 7)
    assert inbox.known("partners", "capacity_per_day") == pytest.approx([800] * 6 + [monthly])


def test_a_capacity_in_another_measure_names_the_setting(inbox):
    inbox.write("partners.csv", "Shop,Family,Capacity (D/I per day)\nA,spool,90").read()
    assert "[families.spool]" in inbox.said()
    assert inbox.intake.stops
    assert inbox.configure('families.spool.measure = "dia_inch"').read().is_clean
    assert inbox.known("partners", "capacity_per_day") == [90]


def test_an_ignored_column_that_may_matter_is_named_until_it_is_waved_off(inbox):
    headers = ["Order qty", "On hold?", "설계 보류 여부"]
    text = f"item_id,due_date,{','.join(headers)},Colour,Spare qty\nK1,{DUE},2,Y,Y,red,"
    assert inbox.write("items.csv", text).read().places("warning") == [
        (1, h, None) for h in headers
    ]
    assert "looks like quantity" in inbox.said("warning")
    assert inbox.configure(f"inputs.ignore_columns = {headers}").read().is_clean


def test_each_setting_that_matches_nothing_is_named(inbox):
    inbox.write("items.csv", f"item_id,due_date,Massa totale\nK1,{DUE},80").configure("""
        [inputs]
        columns.weight_kg = "Massa totle"
        columns.welds.size = "Diametro"  # there is no such table yet
        ignore_columns = ["Colour"]
        only_rows.Ship = "H1"
        values.urgency = { A = "urgent" }
        files.items = "lista*"
    """)
    for night in (0, 1):  # the second does not read the file again
        named = [value for _, _, value in inbox.read(night).places("warning")]
        assert named == ["Massa totle", "Colour", "Ship", "urgency", "lista*"]
    assert "nearest header is Massa totale" in inbox.said("warning")


def test_a_setting_for_a_file_that_has_been_cleared_away_is_not_named(inbox):
    inbox.configure('inputs.columns.item_id = "Tag"').write("items.csv", f"Tag,Due\nK1,{DUE}")
    assert inbox.read().remove("items.csv").read(1).is_clean
