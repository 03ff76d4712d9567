"""The reports."""

import html
import re

import polars as pl
import pytest

from yardload.api import Planner
from yardload.tasks.publish.outputs import write_study_report
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.charts import heat
from yardload.tasks.report.moves import by_item
from yardload.tasks.report.pages import night_report, parts
from yardload.tasks.report.views import FIGURES
from yardload.tasks.report.words import Words
from yardload.tasks.yard import Yard

from support.yards import NIGHT, TWO_SHOPS, day, item, rows, run, write_yard

MARKUP = "<img src=x onerror=alert(1)>"


def report_of(yard, night=NIGHT):
    return (yard / "out" / str(night) / "report.html").read_text("utf-8")


def text_of(page):
    body = page.partition("<body")[2]
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", body)).split())


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    """BIG is 15 a day at A, whose capacity is 10. Nobody can make T1, and one row is bad."""
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        partners=f"partner_id,family,capacity_per_day,name\nA,spool,10,{MARKUP}\n{MARKUP},spool,10,",
        capabilities=f"partner_id,material\nA,CS\n{MARKUP},SS",
        calendar=f"partner_id,day,capacity_factor\n{MARKUP},{day(12)},0",
        items=[
            item("BIG", work=150, material="CS"),
            item(MARKUP, work=20, material="SS"),
            item("T1", material="TI"),
            item("BAD", work=MARKUP),
        ],
    )
    run(root)
    Planner(root, MARKUP).pin("BIG", MARKUP)
    return root


def test_it_needs_nothing_else_and_shows_text_as_text(yard):
    page = report_of(yard)
    assert not re.search(r"<(script|img|link|iframe|a)\b|url\(|@import|https?:", page)
    assert f"{MARKUP} Pinned BIG · A {MARKUP}" in text_of(page)


def test_what_needs_attention_comes_first_and_in_order(yard):
    text = text_of(report_of(yard))
    expected = [
        "1 item has no shop",
        "1 item goes beyond the capacity of A",
        "1 input problem was set aside",
        f'items.csv, row 5, work, "{MARKUP}"',
        "Load by shop and day",
    ]
    places = [text.index(each) for each in expected]
    assert places == sorted(places)


def test_the_heat_map_shows_each_days_load(yard):
    page = report_of(yard)
    assert page.count('on-overload">150</text>') == 10
    assert page.count('on-load1">20</text>') == 10
    assert page.count('on-closed">×</text>') == 1
    assert f"A, {NIGHT}: 150%. Booked 0.0 + new 15.0 of 10.0" in page


def test_it_leads_with_outcomes_and_its_peak_is_that_of_the_cells(yard):
    text = text_of(report_of(yard))
    # BIG needs 30 days of the half of A that fits round one item, and has 10.
    assert "Late items added by new work 1 Slot filling 1 Days late added" in text
    assert f"Peak load 150% A, {NIGHT}" in text


@pytest.fixture(scope="module")
def setbacks(tmp_path_factory):
    """A has its orders. It closes, one order is pulled forward, and two nights are skipped."""
    steady = item("STEADY", due=12, material="CS", package_id="B1", project_id="H1")
    other = item("OTHER", due=40, material="SS", package_id="B2", project_id="H1")
    root = write_yard(
        tmp_path_factory.mktemp("setbacks"),
        partners=TWO_SHOPS,
        capabilities="partner_id,material\nA,CS\nB,SS",
        items=[steady, other],
    )
    run(root)
    planner = Planner(root, write_files=False)
    planner.issue(shop="A")
    planner.close("A", day(1), day(20), "crane")
    write_yard(root, items=[steady | {"due_date": day(10)}, other])
    run(root, day(3))
    return root


ALARMS = {
    "en": [
        f"A is closed from {day(1)} to {day(20)}, and holds 1 unstarted item.",
        f"B: 1 item, the oldest a draft since {NIGHT}",
        f"STEADY at A: Due {day(12)} → {day(10)}",
        "Nights went by without a plan",
        "1 of 2 open packages will be late.",
        f"H1 B1 0 of 1 in hand {day(10)}",
        "STEADY · A Its shop is closed or on short days",
    ],
    "ko": [
        f"A: {day(1)} ~ {day(20)} 휴무, 미착수 품목 1건",
        f"B: 1건, 가장 오래된 초안은 {NIGHT}",
        f"STEADY (A): 납기 {day(12)} → {day(10)}",
        f"{NIGHT} 이후 배정이 없어",
        "블록 2개 중 1개가 늦어질",
        f"H1 B1 1건 중 0건 입고 {day(10)}",
        "STEADY · A 협력사 휴무",
    ],
}


@pytest.mark.parametrize("language", ALARMS)
def test_the_alarms_and_the_late_package_are_told_in_order(setbacks, language):
    with open_results(Yard.open(setbacks)) as db:
        text = text_of(night_report(db, Words(language), "yard", day(3)))
    places = [text.index(each) for each in ALARMS[language]]
    assert places == sorted(places)


def test_moves_that_are_out_of_date_are_not_passed_over(tmp_path):
    items = [item("x", partner_id="A"), item("y", partner_id="B")]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items))
    planner = Planner(tmp_path, write_files=False)
    planner.close("A", day(0), day(20), "crane")
    planner.hold("y", "design query")
    planner.hold("y", "answered", release=True)
    with open_results(Yard.open(tmp_path)) as db:
        assert "moves have yet to be worked out" in night_report(db, Words("en"), "yard", NIGHT)

    planner.write_files(NIGHT)
    assert "Moving 1 item would save" in text_of(report_of(tmp_path))

    # Neither shop has ever reported, so once they have had the time, their work is presumed done.
    run(tmp_path, day(60))
    told = "No item is open. Work on 2 items is taken to be finished"
    assert told in text_of(report_of(tmp_path, day(60)))


def test_an_item_whose_maker_and_painter_change_is_one_move():
    moves = pl.DataFrame(
        [
            ("spool", "H1", "x", "A", "B", "no_painter", 3.0),
            ("paint", "H1", "x", "P", "Q", "closed", 0.0),
            ("paint", "H2", "x", "P", "R", "late", 2.0),
        ],
        ["family", "project_id", "item_id", "from", "to", "because", "days_saved"],
        orient="row",
    )
    assert by_item(moves)["project_id", "maker", "painter", "because", "days_saved"].rows() == [
        ("H1", "A → B", "P → Q", "no_painter", 3),
        ("H2", None, "P → R", "late", 2),
    ]


@pytest.mark.parametrize(
    ("ratio", "style"),
    [(0, "load0"), (1.004, "load4"), (1.01, "virtual"), (1.2, "virtual"), (1.21, "overload")],
)
def test_a_days_colour_follows_its_slots(ratio, style):
    assert heat(ratio, virtual_share=0.2) == style


def test_a_korean_report_makes_its_sentences_from_the_records(tmp_path):
    write_yard(
        tmp_path,
        "[report]\nlanguage = 'ko'",
        partners=TWO_SHOPS,
        capabilities="partner_id,max_size\nA,4\nB,6",
        items=[item("WIDE", size=8), item("HELD", partner_id="A", work=300)],
    )
    run(tmp_path)

    text = text_of(report_of(tmp_path))
    assert "미배정 품목 1건 WIDE: 최대 구경 초과" in text
    assert f"A: {NIGHT}부터, 최대 300%" in text
    assert "배정할 품목이 없었습니다" in text
    assert set(re.findall("[a-z]{4,}", text.partition("배정 계획")[2])) == set()


def test_a_long_horizon_is_drawn_with_the_fullest_of_each_few_days(tmp_path):
    items = [item("SOON", partner_id="A"), item("NOW"), item("FAR", work=7, start=300, due=301)]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items))

    page = report_of(tmp_path)
    assert "Each column is the fullest of 3 days." in page
    assert f"{day(300)}: 70%" in page


@pytest.mark.parametrize("history", [{"historical_partner_id": "A"}, {}], ids=["history", "none"])
def test_a_backfill_gets_a_report(tmp_path, history):
    items = [
        item(f"I{night}{number}", start=night, due=night + 10, release_date=day(night), **history)
        for night in range(2)
        for number in range(2)
    ]
    write_yard(tmp_path, partners=TWO_SHOPS, items=items)
    Planner(tmp_path).backfill(day(0), day(1), name="../CON")

    path = write_study_report(Yard.open(tmp_path), "../CON")

    assert path.parent.parent == tmp_path / "out" / "studies"
    text = text_of(path.read_text("utf-8"))
    assert "Study ../CON" in text
    assert "Means of 2 nights" in text
    [(assumptions,)] = rows(tmp_path, "select description from study.studies")
    assert text.endswith(" ".join(assumptions.split()))
    assert ("Engine History Slot filling" in text) == bool(history)
    # Each shop declares 20 over the two nights. History gave A all four items of 10.
    even = "2 100% 0%"
    by_shop = f"A {even} 4 200% 0% {even} B {even} 0 0% – {even}" if history else f"B {even} {even}"
    assert by_shop in text


def test_a_figure_that_reads_as_nothing_has_no_bar():
    cards = [
        dict.fromkeys(FIGURES, 2.0) | {"plan": "engine", "overload_share": 0.0002},
        dict.fromkeys(FIGURES, 1.0) | {"plan": "history", "overload_share": 0.0},
    ]
    bars = re.findall(
        r'([\d.%]+)\s*<svg[^>]*><rect height="1"\s*width="([\d.]+)"',
        parts(Words("en")).scorecards(cards),
    )
    assert [bar for bar in bars if bar[0] == "0.0%"] == [("0.0%", "0")] * 2
    assert {("200%", "100.0"), ("100%", "50.0")} < set(bars)
