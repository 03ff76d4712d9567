"""Bad input: every problem at once, with its place, and what stops a night."""

import pickle

import pytest

from yardload.tasks.ingest.inbox import InputError, ingest

from support.inboxes import NIGHT, SHOPS, day

ITEMS = (
    "item_id,project_id,due_date,size\nS1,H1,2026-03-20,2\nS2,H1,2026-03-20,2\nS2,H2,2026-03-20,2"
)


def many_items(good, bad):
    rows = [f"i{n},{'soon' if n < bad else '2026-03-20'}" for n in range(good + bad)]
    return "\n".join(["item_id,due_date", *rows])


def test_every_problem_has_its_row_column_and_value(inbox):
    inbox.write(
        "items.csv",
        """
        Spool No,start_date,due_date,joint_count,weight_kg,urgency,family,partner_id
        good,2026-03-20,2026-03-20,4.0,,,,
        ,,2026-03-20,,,,,
        early,2026-03-21,2026-03-20,,,,,
        far,,2062-03-20,,,,,
        several,,,2.5,-1,asap,wood,Z
        good,,2026-03-21,,,,,
        1.23457E+11,,2026-03-20,,,,steel,A
    """,
    ).read()
    assert sorted(inbox.places(), key=str) == [
        (3, "Spool No", None),
        (4, "due_date", "2026-03-20"),
        (5, "due_date", "2062-03-20"),
        (6, "due_date", None),
        (6, "family", "wood"),
        (6, "joint_count", "2.5"),
        (6, "partner_id", "Z"),
        (6, "urgency", "asap"),
        (6, "weight_kg", "-1"),
        (7, "Spool No", "good"),
        (8, "Spool No", "1.23457E+11"),
        (8, "partner_id", "A"),
    ]
    assert "duplicate of row 2" in inbox.said()
    assert inbox.known("items", "item_id, due_date") == [("good", day(18))]


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("partners", SHOPS + "\nC,spool,0", (4, "capacity_per_day", "0")),
        ("partners", SHOPS + "\na ,Spool,5", (4, "partner_id", "a")),
        ("capabilities", "partner_id,min_size,max_size\nA,4,2", (2, "max_size", "2")),
        ("capabilities", "partner_id,material\nZ,CS", (2, "partner_id", "Z")),
        (
            "progress",
            "item_id,report_date,stage,partner_id\nS1,2026-03-01,cut,Z",
            (2, "partner_id", "Z"),
        ),
        ("progress", "item_id,report_date,stage\nS2,2026-03-01,cut", (2, "item_id", "S2")),
        ("progress", "item_id,report_date,stage\nS1,2026-03-01,", (2, "stage", None)),
        ("progress", "item_id,report_date,stage,cut\nS1,,welded,", (2, "report_date", None)),
        (
            "progress",
            "item_id,report_date,percent_done\nS1,2026-03-01,120",
            (2, "percent_done", "120"),
        ),
        (
            "progress",
            "item_id,report_date,cut\nS1,2026-03-01,2026-03-02",
            (2, "report_date", "2026-03-01"),
        ),
        ("progress", "item_id,cut,welded\nS1,2026-03-01,soon", (2, "welded", "soon")),
        ("progress", "item_id,cut\nS1,2026-03-01\nS1,2026-02-28", (3, "item_id", "S1")),
        ("welds", "item_id,size,weld_id\nS1,2,w\nS1,4,w", (3, "weld_id", "w")),
        ("welds", "item_id,size\nS1,0", (2, "size", "0")),
        (
            "quality",
            "inspection_date,passed,item_id,partner_id\n2026-03-01,yes,,",
            (2, "item_id", None),
        ),
        (
            "calendar",
            "day,to_day,capacity_factor\n2026-03-05,2026-03-04,0",
            (2, "to_day", "2026-03-04"),
        ),
        ("policies", "partner_id,max_share\nA,80", (2, "max_share", "80")),
        ("policies", "partner_id,min_share,max_share\nA,50%,0.4", (2, "max_share", "0.4")),
        ("pins", "item_id,partner_id\nS1,A\nS1,B", (3, "item_id", "S1")),
    ],
)
def test_contradictions(inbox, name, text, place):
    inbox.write("items.csv", ITEMS).write(f"{name}.csv", text).read()
    assert inbox.places() == [place]
    assert bool(inbox.intake.stops) == (name in ("partners", "capabilities"))


@pytest.mark.parametrize(("good", "bad", "stops"), [(0, 3, False), (36, 4, False), (35, 4, True)])
def test_the_night_stops_on_more_than_a_tenth_and_more_than_three(inbox, good, bad, stops):
    assert bool(inbox.write("items.csv", many_items(good, bad)).read().intake.stops) == stops


def test_strict_stops_on_one_bad_row_but_not_on_a_warning(inbox):
    inbox.write("items.csv", "item_id,due_date,size\na,2026-03-20,2\nb,2026-03-20,250")
    assert not inbox.read(strict=True).intake.stops
    assert inbox.write("items.csv", many_items(50, 1)).read(strict=True).intake.stops


def test_the_error_lists_all_files_and_groups_thousands(inbox):
    inbox.write("items.csv", many_items(0, 3000)).write("welds.csv", b"")
    with pytest.raises(InputError) as raised:
        ingest(inbox.db, inbox.folder, inbox.settings, NIGHT)
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.problems.height == 3001
    lines = str(error).splitlines()
    assert lines[0].startswith(
        "error: items.csv, row 2, column due_date, value 'soon': This is not a date; write"
    )
    assert "error: 2,995 more like this in items.csv." in lines
    assert any(line.startswith("error: welds.csv: The file is empty") for line in lines)
    assert len(lines) < 15


def test_the_same_report_twice_counts_once(inbox):
    inbox.write("items.csv", ITEMS).write(
        "progress.csv", "item_id,report_date,stage" + "\nS1,2026-03-01,cut" * 2
    ).read()
    assert (inbox.places(), inbox.places("warning")) == ([], [(3, "item_id", "S1")])
    assert inbox.known("progress", "stage") == ["cut"]


def test_not_started_is_a_report_like_any_other(inbox):
    text = "item_id,report_date,status\nS1,2026-02-27,Not started\nS1,2026-03-01,완료"
    assert inbox.write("items.csv", ITEMS).write("progress.csv", text).read().is_clean
    assert inbox.known("progress", "stage") == ["not_started", "shipped"]


def test_of_two_revisions_in_a_file_the_later_counts(inbox):
    inbox.write("items.csv", "item_id,rev,cycle_days\nS1,10,1\nS1,9,2\nS1,B,3\nS2,A,4").read()
    assert inbox.known("items", "item_id, cycle_days") == [("S1", 1), ("S2", 4)]
    assert inbox.places("warning") == [(3, "rev", "9"), (4, "rev", "B")]


def test_a_key_may_not_recur_on_another_sheet(inbox):
    sheet = [["item_id", "cycle_days"], ["S1", 5]]
    inbox.workbook("items.xlsx", One=sheet, Two=sheet).read()
    assert "duplicate of row 2 of items.xlsx [One]" in inbox.said()


def test_a_steel_section_is_no_bad_pipe_size(inbox):
    inbox.write(
        "items.csv", "item_id,family,size,cycle_days\nb,steel,L-75x75x9,9\np,spool,L-75x75x9,9"
    ).read()
    assert inbox.places() == [(3, "size", "L-75x75x9")]


def test_no_shops_is_a_warning_unless_there_were_some(inbox):
    assert not inbox.remove("partners.csv").read().intake.stops
    inbox.write("partners.csv", SHOPS).read(1)
    assert inbox.remove("partners.csv").read(2).intake.stops == [
        "The night stops: the list of shops is gone."
    ]


def test_a_file_of_another_type_is_mentioned(inbox):
    inbox.write("notes.txt", b"").write("items.pdf", b"%PDF").write(
        "items.csv.part", b"item_id"
    ).write(".DS_Store", b"\1").read()
    assert inbox.intake.problems.select("file", "severity").rows() == [
        ("items.pdf", "warning"),
        ("notes.txt", "warning"),
    ]
