"""Packages, painters and routes are read, and a yard that does not paint never notices them."""

import pytest

from support.inboxes import day

SHOPS = "partner_id,family,capacity_per_day\nA,spool,10\nA,도장,40\nP,paint,90"
ITEMS = """
    스풀번호,중량,납기,블록,도장면적(㎡),도장기간,도장협력사
    S1,30,2026-03-20,B12,1.5,9,p
"""
PAINTING = "[painting]\nenabled = true"


@pytest.fixture
def painted(inbox):
    inbox.write("partners.csv", SHOPS).write("items.csv", ITEMS)
    inbox.write("routes.csv", "Shop,Painter,Transit days\nA,A,\nA,P,2")
    return inbox.write("progress.csv", "item_id,shipped,painted\nS1,2026-02-27,2026-03-01")


def test_painters_routes_and_surfaces_are_known(painted):
    assert painted.configure(PAINTING).read().is_clean
    assert painted.known("partners", "family, partner_id") == [
        ("paint", "A"),
        ("paint", "P"),
        ("spool", "A"),
    ]
    assert painted.known("routes") == [("A", "A", 0), ("A", "P", 2)]
    columns = "family, package_id, surface_m2, paint_cycle_days, painter_id"
    assert painted.known("items", columns) == [("spool", "B12", 1.5, 9, "P")]
    assert painted.known("progress", "stage") == ["painted", "shipped"]


def test_without_painting_they_are_out_of_sight_even_when_wrong(painted):
    painted.write("items.csv", ITEMS.replace("1.5,9,p", "wide,9,Q")).write("routes.csv", "truck\n7")
    assert painted.read().is_clean
    assert painted.known("partners", "family, partner_id") == [("spool", "A")]
    assert painted.known("items", "family, package_id") == [("spool", "B12")]
    assert painted.known("progress", "stage") == ["shipped"]


def test_a_yard_may_have_an_ordinary_family_called_paint(inbox):
    inbox.configure('[families.paint]\nmeasure = "count"')
    inbox.write("partners.csv", "partner_id,family,capacity_per_day\nP,paint,5")
    assert inbox.write("items.csv", "item_id,cycle_days\nS1,5").read().is_clean
    assert inbox.known("partners", "family") == inbox.known("items", "family") == ["paint"]


@pytest.mark.parametrize(
    ("file", "text", "place", "cause"),
    [
        ("routes.csv", "partner_id,painter_id\nA,Q", (2, "painter_id", "Q"), "No such shop"),
        ("routes.csv", "partner_id,painter_id\nA,B", (2, "painter_id", "B"), "is no painter"),
        (
            "items.csv",
            f"item_id,due_date,paint_due_date\nS1,{day(9)},{day(8)}",
            (2, "paint_due_date", str(day(8))),
            "before it is due made",
        ),
        (
            "progress.csv",
            f"item_id,shipped,painted\nS1,{day(-1)},{day(-2)}",
            (2, "painted", str(day(-2))),
            "before it leaves the maker",
        ),
        (
            "progress.csv",
            f"item_id,date,stage\nS1,{day(-2)},도장완료\nS1,{day(-1)},반출",
            (2, "stage", "도장완료"),
            f"before it leaves the maker ({day(-1)})",
        ),
    ],
)
def test_what_cannot_be_is_named(painted, file, text, place, cause):
    painted.write("partners.csv", SHOPS + "\nB,spool,5").write(file, text)
    assert painted.configure(PAINTING).read().places() == [place]
    assert cause in painted.said()
