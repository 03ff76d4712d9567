"""What is stored, and what each night knows of it."""

import pytest

from yardload.tasks.ingest.tables.reader import TableReader

from support.inboxes import SHOPS, day


def items(**work):
    return "\n".join(["item_id,cycle_days,work", *(f"{item},9,{w}" for item, w in work.items())])


def work(inbox):
    return dict(inbox.known("items", "item_id, work"))


@pytest.fixture
def parsed(monkeypatch):
    """The names of the files that are parsed."""
    names, read = [], TableReader.read
    monkeypatch.setattr(TableReader, "read", lambda *given: names.append(given[2]) or read(*given))
    return names


def test_a_revision_is_known_from_the_night_it_is_read(inbox):
    inbox.write("items.csv", items(a=1, b=1)).read()
    inbox.write("items.csv", items(a=2, c=1)).read(3)
    assert work(inbox) == {"a": 2, "b": 1, "c": 1}
    assert inbox.known("items", "release_date") == [day(0), day(0), day(3)]
    assert work(inbox.on(2)) == {"a": 1, "b": 1}
    assert work(inbox.on(-1)) == {}


def test_revisions_read_together_are_known_from_their_release(inbox):
    for number, (offset, amount) in {9: (-9, 1), 10: (-4, 2)}.items():
        inbox.write(
            f"items_{number}.csv",
            f"item_id,cycle_days,work,release_date\na,9,{amount},{day(offset)}",
        )
    inbox.read()
    assert [work(inbox.on(offset)) for offset in (-10, -9, -5, -4)] == [
        {},
        {"a": 1},
        {"a": 1},
        {"a": 2},
    ]


def test_a_release_can_be_put_off_only_until_it_has_happened(inbox):
    header = "item_id,cycle_days,release_date\n"
    inbox.write("items.csv", f"{header}done,9,{day(0)}\nplanned,9,{day(3)}").read()
    inbox.write("items.csv", f"{header}done,9,{day(8)}\nplanned,9,{day(8)}").read(1)
    assert inbox.on(5).known("items", "item_id, release_date") == [("done", day(8))]
    assert inbox.on(8).known("items", "item_id") == ["done", "planned"]


def test_a_cumulative_export_stores_only_its_changes(inbox):
    for night in range(3):
        inbox.write(f"items_{night}.csv", items(a=1, b=night // 2))
        inbox.write(
            f"welds_{night}.csv",
            "item_id,size\n" + "\n".join(["a,2", "a,2", "a,4"][:: (-1) ** night]),
        )
        inbox.write(f"progress_{night}.csv", f"item_id,report_date,cut\na,{day(night)},{day(-1)}")
        inbox.write(
            f"quality_{night}.csv",
            f"partner_id,inspection_date,passed,n\nA,{day(0)},y,{night}\nA,{day(0)},y,",
        )
        inbox.read(night)
    stored = {
        table: inbox.stored(table)
        for table in ("items", "welds", "progress", "quality", "partners")
    }
    assert stored == {"items": 3, "welds": 3, "progress": 1, "quality": 2, "partners": 2}
    assert inbox.known("progress", "report_date, event_date") == [(day(0), day(-1))]


def test_an_old_file_never_overrides_a_newer_one(inbox):
    inbox.write("items_z.csv", items(a=1, b="bad")).read()
    inbox.write("items_a.csv", items(a=2)).read(1)
    assert work(inbox.remove("items_a.csv").read(2)) == {"a": 2}
    assert work(inbox.configure('inputs.size_unit = "mm"').read(3)) == {"a": 2}
    assert work(inbox.write("items_z.csv", items(a=1, b=5)).read(4)) == {"a": 2, "b": 5}
    assert "a newer file has revised this row" in inbox.said("warning").lower()
    assert work(inbox.write("items_z.csv", items(a=3, b=5)).read(5)) == {"a": 3, "b": 5}


def test_a_file_may_go_back_to_what_it_said(inbox):
    for night, amount in enumerate((1, 2, 1)):
        assert work(inbox.write("items.csv", items(a=amount)).read(night)) == {"a": amount}


def test_a_file_that_is_moved_is_no_newer(inbox):
    inbox.write("items_1.csv", items(a=1)).write("items_2.csv", items(a=2)).read()
    before = inbox.intake.fingerprint
    inbox.remove("items_1.csv").write("zz/items_1.csv", items(a=1)).read(1)
    assert (work(inbox), inbox.intake.fingerprint) == ({"a": 2}, before)
    assert inbox.write("items_2.csv", items(a=3)).read(1).intake.fingerprint != before


def test_a_file_and_its_copy_count_once_when_both_are_read_again(inbox):
    inbox.write("items.csv", items(a=1)).read().write("items - Copy.csv", items(a=1)).read(1)
    assert inbox.configure('inputs.size_unit = "mm"').read(2).known("items", "item_id") == ["a"]


def test_only_files_that_need_it_are_parsed_again(inbox, parsed):
    inbox.write("items.csv", "item_id,cycle_days,size\na,9,2\nb,9,250")
    inbox.write("progress.csv", f"item_id,report_date,stage,partner_id\na,{day(0)},cut,C").read()
    problems = inbox.intake.problems
    parsed.clear()
    assert inbox.read(1).intake.problems.equals(problems)
    assert parsed == ["partners.csv", "progress.csv"]
    assert inbox.write("partners.csv", SHOPS + "\nC,spool,1").read(2).known(
        "progress", "partner_id"
    ) == ["C"]
    parsed.clear()
    inbox.read(3)
    assert parsed == ["partners.csv"]
    inbox.configure('inputs.pipe_standard = "jis"').read(4)
    assert "items.csv" in parsed
    assert inbox.known("items", "outside_diameter_mm") == [60.5, 267.4]


def test_a_revision_keeps_the_columns_that_its_file_lacks(inbox):
    inbox.write(
        "items.csv", "project_id,item_id,cycle_days,size,wall_mm,lot_id,work\nH1,a,9,2,7,L,3"
    ).read()
    inbox.write("items_2.csv", f"item_id,due_date,schedule,lot_id\na,{day(5)},40,").read(1)
    assert inbox.known(
        "items", "project_id, cycle_days, due_date, size, wall_mm, lot_id, work"
    ) == [("H1", None, day(5), 2, 3.91, None, 3)]


def test_a_weld_list_replaces_unnamed_welds_and_revises_named_ones(inbox):
    inbox.write("items.csv", items(a=1, b=1))
    inbox.write(
        "welds.csv", "item_id,weld_id,size,location\na,,1,\na,,2,\nb,w1,1,\nb,w2,2,FW"
    ).read()
    inbox.write("welds.csv", "item_id,weld_id,size,location\na,,4,\nb,w1,6,").read(2)
    assert inbox.known("welds", "item_id, size, is_shop") == [
        ("a", 4, True),
        ("b", 2, False),
        ("b", 6, True),
    ]
    assert inbox.on(1).known("welds", "size") == [1, 1, 2, 2]


def test_reports_are_known_from_their_date_and_a_corrected_stage_replaces_the_first(inbox):
    inbox.write("items.csv", items(a=1))
    inbox.write("quality.csv", f"item_id,inspection_date,passed\na,{day(2)},불합격")
    inbox.write("progress.csv", f"item_id,cut,shipped\na,{day(0)},{day(1)}").read()
    assert (inbox.known("progress", "stage"), inbox.known("quality", "passed")) == (["cut"], [])
    inbox.write("progress.csv", f"item_id,cut,shipped\na,{day(0)},{day(3)}").read(4)
    assert inbox.known("progress", "stage, report_date") == [("cut", day(0)), ("shipped", day(3))]
    assert inbox.known("quality", "passed") == [False]


def test_rows_wait_for_their_item_and_then_stay_with_it(inbox):
    inbox.write("progress.csv", f"item_id,report_date,stage\nsp 1,{day(0)},cut")
    inbox.write("welds.csv", "item_id,size\nSP1,2").write(
        "pins.csv", "item_id,partner_id\nSP1,b"
    ).read()
    assert inbox.places("warning") == [
        (2, "item_id", "SP1"),
        (2, "item_id", "sp 1"),
        (2, "item_id", "SP1"),
    ]
    inbox.write("items.csv", "project_id,item_id,cycle_days\nH1,SP1,9").read(1)
    assert inbox.is_clean
    assert inbox.known("pins", "project_id, item_id, partner_id") == [("H1", "SP1", "B")]
    inbox.remove("pins.csv").write("items.csv", "project_id,item_id,cycle_days\nH2,SP1,9").read(2)
    assert inbox.is_clean
    assert inbox.known("progress", "project_id, item_id") == [("H1", "SP1")]
    assert inbox.known("welds", "project_id, item_id") == [("H1", "SP1")]


def test_a_night_uses_the_snapshot_in_force_on_it(inbox):
    def capacity(offset):
        return inbox.on(offset).known("partners", "capacity_per_day")

    inbox.write("partners.csv", "partner_id,family,capacity_per_day\nA,spool,1").read()
    inbox.write("policies.csv", "partner_id,blocked\nA,yes")
    for amount in (2, 3):
        inbox.write("partners.csv", f"partner_id,family,capacity_per_day\nA,spool,{amount}").read(5)
    inbox.remove("policies.csv").read(7)
    assert [capacity(offset) for offset in (-9, 4, 5, 9)] == [[1], [1], [3], [3]]
    assert inbox.stored("partners") == 2
    assert [inbox.on(offset).known("policies", "blocked") for offset in (4, 5, 7)] == [
        [],
        [True],
        [],
    ]


def test_looking_back_does_not_make_a_new_fact_old(inbox):
    inbox.write("items.csv", items(a=1)).read().write("items_2.csv", items(b=1)).read(5)
    assert work(inbox.write("items_3.csv", items(a=2)).read(3)) == {"a": 1}


def test_a_shop_that_has_left_keeps_its_reports(inbox):
    inbox.write("items.csv", items(a=1)).read()
    inbox.write("partners.csv", "partner_id,family,capacity_per_day\nA,spool,1")
    inbox.write("progress.csv", f"item_id,partner_id,cut\na,B,{day(0)}").read(1)
    assert inbox.known("progress", "partner_id") == ["B"]


def test_the_shops_inputs_as_a_night_sees_them(inbox):
    inbox.write(
        "capabilities.csv",
        'partner_id,material,max_size,weld_process\na,"CS, s/s",300A,tig+SMAW\nB,ALL,-,',
    )
    inbox.write(
        "calendar.csv",
        f"day,to_day,capacity_factor,partner_id\n{day(1)},{day(3)},0,\n{day(2)},,50%,\n2019-01-01,,0,A",
    )
    inbox.write("policies.csv", "partner_id,to_date,max_load\nA,9999-12-31,80%").read()
    assert inbox.is_clean
    assert inbox.known("capabilities", "partner_id, material, max_size, weld_processes") == [
        ("A", "CS", 12, ["GTAW", "SMAW"]),
        ("A", "SS", 12, ["GTAW", "SMAW"]),
        ("B", None, None, None),
    ]
    assert inbox.known("calendar", "partner_id, day, capacity_factor")[1:] == [
        (None, day(1), 0),
        (None, day(2), 0.5),
        (None, day(3), 0),
    ]
    assert inbox.known("policies", "to_date, max_load, blocked") == [(None, 0.8, False)]


def test_an_item_without_a_family(inbox):
    inbox.write(
        "items.csv", "item_id,cycle_days,size,weight_kg\npipe,9,2,5\nwelded,9,,5\nplate,9,,5"
    )
    inbox.write("welds.csv", "item_id,size\nwelded,2").read()
    assert set(inbox.known("items", "family")) == {"spool"}
    inbox.write("partners.csv", SHOPS + "\nA,steel,100").read(1)
    assert dict(inbox.known("items", "item_id, family")) == {
        "pipe": "spool",
        "welded": "spool",
        "plate": "steel",
    }
