"""In Chromium: will this block be ready on the 20th, and what would it take?"""

import pytest
from playwright.sync_api import expect

from support.desk import press, running_desk, visit, watched_tab, window_on
from support.yards import day, item, rows, run, write_yard

TWENTIETH = str(day(18))
BLOCK = "<b>E11 & 기관실"


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    """The block is 24 days' work for A, which has 30. B is idle."""
    at_a = {"project_id": "H1", "package_id": BLOCK, "partner_id": "A"}
    other = {"project_id": "H1", "package_id": "E12", "partner_id": "C"}
    coming = {"project_id": "H2", "package_id": "F1", "release_date": day(35)}
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        "[painting]\nenabled = true\nstandard_cycle_days = 3",
        partners="partner_id,family,capacity_per_day\nA,spool,10\nB,spool,10\nC,spool,1\nP,paint,50",
        items=[
            *(item(f"S{n}", 10, due=30, **at_a) for n in range(24)),
            item("short", 1, material_date=day(40), needs_painting="yes", surface_m2=2, **other),
            item("next", 200, 35, 42, **coming),
        ],
    )
    run(root)
    return root


@pytest.fixture(scope="module")
def desk(browser, yard):
    with running_desk(yard) as desk:
        yield desk


@pytest.fixture(scope="module")
def context(browser, desk):
    return window_on(desk, browser)


@pytest.fixture
def page(context, desk):
    with watched_tab(context, desk) as page:
        yield page


def give_day(page, button, label, value):
    press(page, button)
    dialog = page.get_by_role("dialog")
    dialog.get_by_label(label).fill(value)
    press(dialog, "Save")
    expect(dialog).to_have_count(0)


def fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("document.documentElement.scrollWidth <= 375")


def test_will_the_block_be_ready_on_the_twentieth_and_what_would_it_take(page, yard):
    visit(page, "/en/deliveries")  # the page's former address
    expect(page.locator(".packages tbody tr")).to_have_count(3)
    page.get_by_label("Search").fill("e11")
    expect(page.locator(".packages tbody tr")).to_have_count(1)
    page.get_by_role("link", name=BLOCK).click()
    expect(page.locator(".verdict")).to_contain_text(f"be ready on {day(30)}")
    visit(page)
    expect(page.locator(".track")).to_have_count(24)

    give_day(page, "Change the need date", "Needed", TWENTIETH)
    expect(page.locator(".verdict")).to_contain_text(f"It is unlikely to be ready on {TWENTIETH}")
    expect(page.locator(".card", has_text="What holds it up")).to_contain_text("ahead of it · A")

    panel = page.locator(".card", has_text="What would it take?")
    panel.get_by_label("Ready by").fill(str(day(5)))
    press(panel, "Work it out")
    expect(panel).to_contain_text(f"No way was found to have {BLOCK} ready by {day(5)}")
    panel.get_by_label("Ready by").fill("")
    press(panel, "Work it out")
    expect(panel).to_contain_text(f"{BLOCK} can be ready on {TWENTIETH}")
    expect(panel).to_contain_text("from A to B")
    fits_a_phone(page)
    press(panel, "Apply")
    press(page.get_by_role("dialog"), "Apply")
    expect(page.locator(".verdict")).not_to_contain_text("unlikely")
    # A has done 19 of the 24 by the end of day 18.
    assert rows(yard, "select count(*) from jobs where partner_id = 'B'") == [(5,)]
    press(page.locator(".notice"), "Undo")
    expect(page.locator(".verdict")).to_contain_text(f"It is unlikely to be ready on {TWENTIETH}")


def test_material_that_comes_sooner_mends_a_block(page):
    visit(page, "/en/find?q=e12")
    page.get_by_role("link", name="Will H1 E12 be ready?").click()
    expect(page.locator(".timeline")).to_contain_text(f"Material comes {day(40)}")
    visit(page)
    give_day(page, "Material date", "Material comes on", str(day(0)))
    expect(page.locator(".verdict")).to_contain_text(f"be ready on {day(13)}")
    expect(page.locator(".verdict")).not_to_contain_text("unlikely")


def test_a_hold_is_given_an_end(page, yard):
    visit(page, "/en/items?q=short")
    page.locator("[col-id=item_id]").get_by_text("short", exact=True).click()
    press(page, "Hold")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Until").fill(str(day(3)))
    dialog.get_by_label("Reason").fill("redesign")
    press(dialog, "Hold")
    expect(page.locator(".notice")).to_contain_text("Put 1 item on hold.")
    assert rows(yard, "select distinct held_until from jobs where state = 'on_hold'") == [(day(3),)]


def test_the_months_ahead_name_the_week_that_is_short_and_a_what_if_adds_to_it(page, tmp_path):
    visit(page, "/en/packages")
    short = f"Spools is first short in the week of {day(35)}, by"
    expect(page.locator(".months-ahead")).to_contain_text(f"{short} 53.0 m")  # 200 less 7 times 21
    fits_a_phone(page)

    ship = write_yard(tmp_path, ship=[item("more", 100, 35, 42, release_date=day(35))])
    visit(page, "/en/what-if")
    with page.expect_file_chooser() as chooser:
        press(page, "Choose a file")
    chooser.value.set_files(ship / "inbox" / "ship.csv")
    expect(page.get_by_role("button", name="Leave it out")).to_be_visible()
    page.get_by_label("Its id").fill("N")
    page.get_by_label("Work a day").fill("10")
    press(page, "Compare with the live plan")
    expect(page.locator(".months-ahead")).to_contain_text(f"{short} 83.0 m")  # 100 more, 70 less
    fits_a_phone(page)
