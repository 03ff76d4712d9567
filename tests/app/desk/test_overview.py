"""In Chromium: Overview's three answers on a laptop's screen, and every page on a phone's."""

import re

import pytest
from playwright.sync_api import expect

from yardload.api import Planner
from yardload.app.desk.routes import PAGES

from support.desk import LAPTOP, PHONE, running_desk, visit, watched_tab, window_on
from support.yards import NIGHT, day, item, run, write_yard

LONG = "H2401-B110P-FO-SUPPLY-0001-A"


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    """E11 is 24 days' work for A, which has 10. C and the painter P close, each holding work."""
    late = {"project_id": "H1", "package_id": "E11", "partner_id": "A"}
    painted = {"partner_id": "C", "painter_id": "P", "needs_painting": "yes", "surface_m2": 2}
    idle = "".join(f"\nS{n},steel,10,Steel Outfitting Works {n}" for n in range(20))
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        "[painting]\nenabled = true\nstandard_cycle_days = 3",
        partners="partner_id,family,capacity_per_day,name\nA,spool,10,\nB,spool,10,\nC,spool,1,"
        f"\nP,paint,50,\nQ,paint,50,{idle}",
        items=[
            *(item(f"{LONG}{n}", 10, **late) for n in range(24)),
            item("coated", 1, due=60, project_id="H1", package_id="E12", **painted),
            item("new", 1, due=60),
        ],
    )
    run(root)
    planner = Planner(root, write_files=False)
    planner.close("C", day(0), day(70), "fire")
    planner.close("P", day(0), day(100), "fire")
    return root


@pytest.fixture(scope="module")
def page(browser, yard):
    with running_desk(yard) as desk, watched_tab(window_on(desk, browser), desk) as page:
        yield page


def visit_on(screen, page, path):
    page.set_viewport_size(screen)
    visit(page, path)


def test_the_first_screen_answers_three_questions(page):
    visit_on(LAPTOP, page, "/")

    expect(page.locator(".answer")).to_contain_text("of 2 open packages will be late.")
    expect(page.locator(".blocks tbody tr").first).to_contain_text(
        re.compile(f"E11.*{day(10)}", re.S)
    )
    expect(page.locator(".chore .headline")).to_contain_text(
        [
            "Making: Work is held up at C",
            "Painting: Work is held up at P",
            re.compile(r"Move \d+ items to save"),
            "Issue 1 new order",
        ]
    )
    assert sorted(page.locator(".shop-tiles .troubled b").all_inner_texts()) == ["C", "P"]
    expect(page.locator(".shops")).to_contain_text("4 more shops")
    for name in (".blocks", ".today", ".shops"):
        box = page.locator(name).bounding_box()
        assert box["y"] + box["height"] <= LAPTOP["height"]
    assert not re.search("(?i)slot filling|spread|virtual", page.locator(".page").inner_text())
    expect(page.locator("nav a")).to_have_count(9)


def test_each_line_leads_to_where_it_is_done(page):
    visit_on(LAPTOP, page, "/en/overview")
    for link, address in (
        ("Painting: Work is held up", "/en/rescue?family=paint"),
        ("Issue 1 new order", "/en/orders"),
        ("E11", "/en/packages?project=H1&package=E11"),
    ):
        expect(page.get_by_role("link", name=link)).to_have_attribute("href", address)


def test_the_slot_picture_is_one_click_away(page):
    visit_on(LAPTOP, page, "/en/overview")
    page.get_by_role("link", name="Loads and slots").click()
    expect(page.locator(".card", has_text="Slots (m/day)").locator(".chart")).to_be_visible()
    expect(page.locator(".page")).to_contain_text("The plan beside slot filling")


@pytest.mark.parametrize("language", ["en", "ko"])
def test_no_page_overflows_a_phone(page, language):
    others = ("overview?show=loads", "packages?project=H1&package=E11", f"find?q={LONG}23")
    drawn_last = {"items": ".ag-row", "inputs": "table"}
    widths = {}
    for name in (*PAGES, *others):
        visit_on(PHONE, page, f"/{language}/{name}")
        page.wait_for_selector(drawn_last.get(name, ".page"))
        widths[name] = page.evaluate("document.documentElement.scrollWidth")
    page.goto(f"/files/{NIGHT}/report.html")
    widths["report"] = page.evaluate("document.documentElement.scrollWidth")
    assert {name: width for name, width in widths.items() if width > PHONE["width"]} == {}
