"""From an issue at the desk to a shop's phone and back, in Chromium at a phone's width."""

import re

import pytest
from playwright.sync_api import expect

from support.desk import PHONE, press, running_desk, visit, window_on
from support.exchange import filled_in, free_port, mail_server, running_portal, text_of
from support.yards import day, item, lookup, run, write_yard


@pytest.fixture(scope="module")
def yard(browser, tmp_path_factory):
    smtp_port, portal_port = free_port(), free_port()
    root = write_yard(
        tmp_path_factory.mktemp("yard"),
        f"""
        mail.smtp_url = "smtp://127.0.0.1:{smtp_port}"
        mail.sender = "plan@yard.example"
        portal.url = "http://127.0.0.1:{portal_port}"
        """,
        partners="partner_id,family,capacity_per_day,name,email\nA,spool,10,Anchor,a@a.example",
        items=[item(f"SP-{n}", package_id="B1", material="CS") for n in (1, 2, 3)],
    )
    run(root)
    with (
        mail_server(smtp_port) as box,
        running_portal(root, portal_port),
        running_desk(root) as desk,
    ):
        yield root, box, window_on(desk, browser, PHONE).new_page()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_from_an_issue_through_the_mail_to_a_promise_and_the_forecast(yard, tmp_path):
    root, box, page = yard
    visit(page, "/en/orders")
    press(page, "Issue all 3")
    press(page.get_by_role("dialog"), "Issue")
    expect(page.get_by_text("Mailed 1 shop.")).to_be_visible()

    [mail] = box.mails
    link = re.search(r"http://\S+", text_of(mail))[0]
    page.goto(link)
    assert fits(page)
    press(page, "We have seen this list")
    page.get_by_label("SP-2").check()
    page.get_by_text("Promise, remark, refuse").click()
    page.get_by_label("Promised date").fill(str(day(23)))
    page.get_by_label("Reason", exact=True).fill("The bender is down")
    assert fits(page)
    press(page, "Promise")
    expect(page.get_by_role("status")).to_contain_text("Received")

    visit(page, "/en/orders")
    expect(page.get_by_text(f"A promises SP-2 for {day(23)}")).to_be_visible()
    expect(page.get_by_text("Sent · acknowledged")).to_be_visible()
    assert fits(page)
    press(page, "Accept")
    expect(page.get_by_text("nothing needs an answer")).to_be_visible()
    visit(page, "/en/packages")
    expect(page.get_by_text(str(day(23))).first).to_be_attached()
    assert lookup(root, "select item_id, expected_date from forecasts")["SP-2"] == day(23)
    page.goto(link)
    expect(page.get_by_text(f"your promise of {day(23)} is accepted")).to_be_visible()

    # A returned sheet needs no looking over, wherever it is dropped.
    said = {"SP-1": {"Shipped": "03-02"}, "SP-3": {"Remark": "Which gasket?"}}
    sheet = tmp_path / "from Anchor.xlsx"
    sheet.write_bytes(filled_in(next(mail.iter_attachments()).get_content(), **said))
    for name in ("inputs", "orders"):
        visit(page, f"/en/{name}")
        expect(page.locator(".busy")).to_be_hidden()
        page.locator(".drop input").set_input_files(sheet)
        expect(page.get_by_role("status")).to_contain_text("A: 1 shipped, 1 remark")


def test_a_planner_enters_a_call_takes_the_zip_and_adds_a_shop(yard):
    root, _, page = yard
    page.goto("/shop-page/A")
    page.get_by_label("SP-3").check()
    press(page, "Welded")
    visit(page, "/en/orders")
    page.get_by_text("The latest replies").click()
    expect(page.get_by_text("A: 1 welded (by phone)")).to_be_attached()
    with page.expect_download() as download:
        press(page, "Download all the lists")
    assert download.value.suggested_filename == f"lists_{day(0)}.zip"

    visit(page, "/en/shops")
    press(page, "Add a shop")
    form = page.get_by_role("dialog").first
    form.get_by_label("Code").fill("N")
    form.get_by_label("Materials").fill("SS")
    press(form, "Save")
    expect(page.get_by_text("partners_N_spool.csv")).to_be_visible()  # it has no capacity
    press(page, "Close")
    form.get_by_label("Capacity a day").fill("50")
    assert fits(page)
    press(form, "Save")
    expect(page.get_by_text("N gets work from the next night.")).to_be_visible()
    run(write_yard(root, items_2=[item("SP-4", material="CS")]), day(1))
    shares = "select partner_id, max_share from partner_capacities where run_date = ?"
    assert lookup(root, shares, day(1)) == {"A": None, "N": 0.1}
    assert lookup(root, "select item_id, partner_id from jobs")["SP-4"] == "A"
