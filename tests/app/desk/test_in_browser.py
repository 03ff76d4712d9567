"""A planner's day at the desk, in Chromium. One desk serves all tests, each on a fresh yard."""

import re
import shutil

import openpyxl
import pytest
from playwright.sync_api import expect

from yardload.api import Planner, UsageError

from support.desk import press, running_desk, visit, watched_tab, window_on
from support.yards import NIGHT, TWO_SHOPS, day, item, lookup, plan_of, rows, run, write_yard

MARKUP = "<img src=x onerror=alert(1)>"
PAGES = (
    "overview",
    "overview?show=loads",
    "items",
    "shops",
    "what-if",
    "orders",
    "history",
    "packages",
    "rescue",
    "find?q=P1",
)
PINNED = {"P1": "A", "P2": "B"}


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    """A and B hold a pinned item each and share four like ones. Only C/1 works in stainless."""
    items = [item(name, material="CS") for name in ("I1", "I2", "I3", "I4", *PINNED)]
    root = write_yard(
        tmp_path_factory.mktemp("first_night"),
        partners=f"""
            partner_id,family,capacity_per_day,name
            A,spool,10,Anchor
            B,spool,10,{MARKUP}
            C/1,spool,10,Capstan
        """,
        capabilities="partner_id,material\nA,CS\nB,CS\nC/1,SS",
        items=[*items, item(MARKUP, work=30, material="SS"), item("T1", material="TI")],
        pins=[{"item_id": name, "partner_id": shop} for name, shop in PINNED.items()],
    )
    run(root)
    return root


@pytest.fixture(scope="module")
def desk(browser, tmp_path_factory):
    root = write_yard(tmp_path_factory.mktemp("yard"))
    with running_desk(root) as desk:
        desk.root = root
        yield desk


@pytest.fixture
def yard(desk, first_night):
    shutil.rmtree(desk.root / "inbox")
    shutil.copytree(first_night / "inbox", desk.root / "inbox")
    for name in ("warehouse.duckdb", "results.duckdb"):
        shutil.copy(first_night / name, desk.root / "copy").replace(desk.root / name)
    return desk.root


@pytest.fixture(scope="module")
def context(browser, desk):
    return window_on(desk, browser)


@pytest.fixture
def page(context, desk, yard):
    with watched_tab(context, desk) as page:
        yield page


def answer(page, name):
    press(page.get_by_role("dialog"), name)
    expect(page.get_by_role("dialog")).to_have_count(0)


def expect_notice(page, text):
    expect(page.locator(".notice")).to_contain_text(text)


def select(page, *names):
    for place, name in enumerate(names):
        cell = page.locator("[col-id=item_id]").get_by_text(name, exact=True)
        cell.click(modifiers=["ControlOrMeta"] if place else [])
    title = names[0] if len(names) == 1 else f"{len(names)} items"
    expect(page.locator("aside .heading")).to_have_text(title)


def expect_cell(page, name, column, text):
    line = page.locator(".ag-row", has=page.get_by_text(name, exact=True))
    expect(line.locator(f"[col-id={column}]")).to_have_text(text)


def choose(page, shop, reason):
    page.locator(f".option[data-shop='{shop}']").click()
    expect(page.locator("aside .q-btn").last).to_contain_text(f"to {shop}")
    page.get_by_label("Reason").fill(reason)


def free_items_at(yard, shop):
    return sorted(name for name, at in plan_of(yard).items() if at == shop and name not in PINNED)


def test_move_undo_reoptimize_issue_and_rerun(page, yard):
    before = plan_of(yard)
    moved = free_items_at(yard, "A")
    visit(page, "/en/items")
    page.locator(".who").click()
    page.get_by_label("Your name").fill("김 Planner")
    answer(page, "Save")

    select(page, *moved)
    # Each item is 1 a day at a capacity of 10: B goes from three items to five. C/1 cannot.
    expect(page.locator(".option")).to_have_text(
        [re.compile("^A · Anchor.*here now"), re.compile("^B .*Expected 2026.*Peak 30% → 50%")]
    )
    choose(page, "B", "")
    press(page, "Move 2 items to B")
    expect(page.get_by_text("Give a reason")).to_be_visible()
    assert plan_of(yard) == before

    choose(page, "B", "=1+1")
    press(page, "Move 2 items to B")
    expect_notice(page, "Moved 2 items to B.")
    expect_cell(page, moved[0], "moved_from", "A")
    assert plan_of(yard) == before | dict.fromkeys(moved, "B")
    assert rows(yard, "select distinct who, reason from decisions") == [("김 Planner", "=1+1")]

    press(page, "Undo")
    expect_cell(page, moved[0], "partner_id", "A")
    assert plan_of(yard) == before

    select(page, moved[0])
    choose(page, "B", "crane")
    press(page, "Move 1 item to B")
    expect_notice(page, "Moved 1 item to B.")
    press(page, "Re-optimise")
    expect_notice(page, "Re-optimising moved 1 item.")
    amended = plan_of(yard)
    assert amended[moved[0]] == "B"
    assert len(free_items_at(yard, "A")) == 2

    visit(page, "/en/orders")
    press(page, "Issue all 7")
    answer(page, "Issue")
    expect_notice(page, "Issued the orders for 7 items.")
    with page.expect_download() as download:
        page.get_by_role("link", name="order_A.xlsx").click()
    with download.value.path().open("rb") as file:
        assert openpyxl.load_workbook(file)["order"]["A2"].value == "ISSUED: 3 items."

    write_yard(yard, items_late=[item("LATE", material="CS")])
    visit(page, "/en/overview")
    press(page, "Run the night again")
    answer(page, "Run")
    expect_notice(page, "has run")
    assert plan_of(yard).items() > amended.items()
    expect(page.get_by_text("Issue 1 new order")).to_be_visible()
    assert lookup(yard, "select action, who from decisions")["issue"] == "김 Planner"


def test_the_second_planner_gets_a_conflict(page, yard):
    name = free_items_at(yard, "A")[0]
    visit(page, "/en/items")
    select(page, name)
    choose(page, "B", "mine")
    Planner(yard, "Lee", write_files=False).pin(name)
    expect(page.get_by_text("The plan has changed since this page")).to_be_visible()

    press(page, "Move 1 item to B")

    expect(page.get_by_role("dialog")).to_contain_text("Someone else changed this first")
    expect(page.get_by_role("dialog")).to_contain_text("pin by Lee")
    assert plan_of(yard)[name] == "A"


def test_an_issued_item_can_be_recalled(page, yard):
    Planner(yard, write_files=False).issue(items="I1")
    visit(page, "/en/items")
    select(page, "I1")
    expect(page.locator("aside")).to_contain_text(
        "1 of them is issued. The move becomes a cancellation"
    )

    press(page, "Recall")
    page.get_by_role("dialog").get_by_label("Reason").fill("wrong shop")
    answer(page, "Recall")
    expect_cell(page, "I1", "state", "Draft")
    select(page, "I1")
    press(page, "Pin")
    expect_notice(page, "Pinned 1 item.")

    state = rows(yard, "select is_pinned, issued_at from allocations where item_id = 'I1'")
    assert state == [(True, None)]


def worklist(page, shop):
    """Each item of the shop's downloaded worklist, with its mark."""
    with page.expect_download() as download:
        page.get_by_role("link", name=f"worklist_{shop}.xlsx").click()
    with download.value.path().open("rb") as file:
        header, *body = openpyxl.load_workbook(file).active.iter_rows(min_row=5, values_only=True)
    return {line[header.index("Item")]: line[header.index("Change")] for line in body}


def test_a_breakdown_is_recorded_rescued_and_sent_to_both_shops(page, yard):
    started, waiting = free_items_at(yard, "A")
    at_b = [*free_items_at(yard, "B"), "P2"]
    Planner(yard, write_files=False).issue()
    write_yard(yard, progress=f"item_id,report_date,stage\n{started},{day(1)},cut")
    run(yard, day(1))

    visit(page, "/en/rescue")
    expect(page.locator(".proposal")).to_contain_text("No move is needed")
    page.get_by_label("Shop that is closed").click()
    page.get_by_role("option", name="Anchor").click()
    page.get_by_label("To", exact=True).fill(str(day(30)))
    page.get_by_label("Reason").fill("crane down")
    press(page, "Record the closure")
    expect_notice(page, "The closure of A is recorded.")
    assert plan_of(yard)[waiting] == "A"

    visit(page, "/ko/overview")
    alarm = page.locator(".concern", has_text=f"A: {day(1)} ~ {day(30)} 휴무, 미착수 품목 2건")
    expect(page.locator(".page")).to_contain_text("제안된 2건을 옮겨")
    alarm.get_by_role("link").click()
    page.get_by_role("link", name="English").click()
    expect(page.locator(".proposal")).to_contain_text("A → B (2)")
    page.get_by_role("checkbox", name="P1").click()
    expect(page.locator(".proposal")).to_contain_text("A → B (1)")
    expect(page.get_by_role("button", name="Move the 1 ticked")).to_be_enabled()
    page.get_by_role("checkbox", name="P1").click()
    press(page, "Move all 2")
    answer(page, "Move")
    expect_notice(page, "Moved 2 items.")
    assert [name for name, shop in plan_of(yard).items() if shop == "A"] == [started]

    page.get_by_role("link", name="Go to Orders").click()
    expect(page.locator(".page")).to_contain_text("To issue: 2 drafts and 2 amendments")
    page.wait_for_function("window.did_handshake")
    press(page, "Issue all 4")
    answer(page, "Issue")
    expect(page.locator(".page")).to_contain_text("Nothing waits to be issued")
    assert worklist(page, "A") == {started: None, waiting: "Cancelled", "P1": "Cancelled"}
    assert worklist(page, "B") == dict.fromkeys(at_b) | {waiting: "New", "P1": "New"}

    page.get_by_label("Find an item").fill(waiting.lower())
    page.keyboard.press("Enter")
    events = page.locator(".story td:nth-child(2)")
    expect(events).to_contain_text(["Released", "Placed", "Issued", "Moved", "Issued"])


def test_work_is_held_let_go_on_and_refused(page, yard):
    def act(verb, done):
        select(page, name)
        press(page.locator("aside"), verb)
        page.get_by_role("dialog").get_by_label("Reason").fill("drawing in doubt")
        answer(page, verb)
        expect_notice(page, done)

    name = free_items_at(yard, "A")[0]
    visit(page, "/en/items")
    act("Hold", "Put 1 item on hold.")
    expect_cell(page, name, "state", "On hold")
    act("End hold", "Ended the hold of 1 item.")
    act("Refuse", "Recorded the refusal of 1 item.")
    expect_cell(page, name, "partner_id", "B")
    select(page, name)
    expect(page.locator("aside")).to_contain_text("No other shop can take all of this.")


def test_orders_that_the_page_never_showed_are_not_issued(page, yard):
    visit(page, "/en/orders")
    Planner(yard, "Lee", write_files=False).reassign(free_items_at(yard, "A"), "B", "crane")
    press(page, "Issue all 7")
    press(page.get_by_role("dialog"), "Issue")

    expect(page.get_by_text("Someone else changed this first")).to_be_visible()
    assert rows(yard, "select count(issued_at) from allocations") == [(0,)]


def test_finding_items_and_asking_why(page):
    visit(page, "/en/overview")
    page.locator(".chore", has_text="1 item has no shop").click()
    select(page, "T1")
    press(page, "Why here?")
    expect(page.get_by_role("dialog")).to_contain_text("A, B, C/1does not")

    visit(page, "/en/items")
    page.get_by_label("Search").fill("i3, P1")
    expect(page.locator(".ag-row [col-id=item_id]")).to_have_count(2)
    page.get_by_label("Search").fill("ss")
    expect(page.locator(".ag-row [col-id=item_id]")).to_have_text([MARKUP])
    select(page, MARKUP)
    press(page, "Why here?")
    expect(page.get_by_role("dialog")).to_contain_text("C/1 is the only shop that can take it.")


def test_a_policy_is_saved_and_undone_from_the_history(page, yard):
    policy = "select partner_id, max_share from partner_capacities"
    visit(page, "/en/shops?shop=B")
    page.get_by_label("Greatest share").fill("25")
    page.get_by_label("Reason").fill(MARKUP)
    press(page, "Save")
    expect_notice(page, "The policy of B is saved")
    assert lookup(yard, policy)["B"] == 0.25

    visit(page, "/en/history")
    expect(page.locator(".page")).to_contain_text(MARKUP)
    press(page, "Undo")
    expect_notice(page, "undone")
    assert lookup(yard, policy)["B"] is None


def test_a_what_if_changes_nothing_live(page, yard):
    before = plan_of(yard)
    visit(page, "/en/what-if")
    page.get_by_label("To", exact=True).fill(str(day(30)))
    page.get_by_label("Shops to close").click()
    page.get_by_role("option", name="Capstan").click()
    page.keyboard.press("Escape")
    press(page, "Compare with the live plan")

    expect(page.locator(".page")).to_contain_text("1 item would find no shop.")
    expect(page.locator(".page")).to_contain_text(re.compile(r"If nothing moves, it adds \d+ days"))
    assert plan_of(yard) == before


def test_a_plan_edited_in_excel_is_imported(page, yard, tmp_path):
    name = free_items_at(yard, "A")[0]
    visit(page, "/en/orders")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the plan").click()
    path = tmp_path / download.value.suggested_filename
    download.value.save_as(path)
    book = openpyxl.load_workbook(path)
    [line] = (line for line in book["plan"] if line[1].value == name)
    line[2].value = "B"
    book.save(path)

    with page.expect_file_chooser() as chooser:
        press(page, "Import an edited plan")
    chooser.value.set_files(path)

    expect_notice(page, "The workbook moved 1 item.")
    assert plan_of(yard)[name] == "B"


def test_an_open_desk_does_not_hold_up_the_next_night(page, yard):
    visit(page, "/en/items")
    select(page, "I1")
    write_yard(yard, items_next=[item("NEXT", start=1, material="CS")])

    run(yard, day(1))

    press(page, "Reload")
    expect(page.locator(".ag-row [col-id=item_id]")).to_contain_text(["T1", "NEXT", "I1"])
    visit(page, f"/en/overview?night={NIGHT}")
    expect(page.locator(".page")).to_contain_text("This is the earlier night")


def test_a_failed_night_and_a_file_that_cannot_be_written_are_told(page, yard):
    write_yard(yard, partners="partner_id,family,capacity_per_day\nA,spool,lots")
    with pytest.raises(UsageError):
        run(yard, day(1))
    visit(page, "/en/items")
    expect(page.locator(".page")).to_contain_text(f"The last run, for {day(1)}, did not finish.")

    page.request.get(f"/files/{NIGHT}/plan.xlsx")  # returns once no writer is at work
    obstacle = yard / "out" / str(NIGHT) / "report.html"
    obstacle.unlink()
    obstacle.mkdir()
    select(page, "I2")
    press(page, "Pin")
    expect(page.get_by_role("dialog")).to_contain_text(re.compile("change is saved.*report.html"))
    obstacle.rmdir()


def test_every_page_speaks_korean_and_shows_text_as_text(page):
    visit(page, "/en/overview")
    page.get_by_role("link", name="한국어").click()
    expect(page.locator(".page")).to_contain_text("미배정 품목 1건")
    expect(page.locator(".page")).to_contain_text(MARKUP)
    for name in PAGES:
        visit(page, f"/ko/{name}")
        text = page.locator(".page").inner_text().replace(MARKUP, "")
        known = {"Anchor", "Capstan", "Shift", "level", "paper", "partner_id", "inbox", "xlsx"}
        assert (
            set(
                re.findall(
                    r"\b(?!order_|worklist_|arrow_|keyboard_|add_box)[A-Za-z][a-z_]{3,}", text
                )
            )
            <= known
        )
        expect(page.locator("main img[onerror]")).to_have_count(0)


def test_a_strange_export_leads_to_a_first_night(page, yard, tmp_path):
    for name in ("warehouse.duckdb", "results.duckdb"):
        (yard / name).unlink()
    shutil.rmtree(yard / "inbox")
    write_yard(yard, "# Ask Kim first\n", partners=TWO_SHOPS)
    export = tmp_path / "강재.csv"
    export.write_text(f"Tag,Lead days,X1,Priority\nT-1,9,4,hot\n{MARKUP},9,2.5,normal\n", "utf-8")
    try:
        visit(page, "/")
        press(page, "Add or check files")
        expect(page.locator(".page")).to_contain_text("Add a list of spools or steel")
        page.locator("input[type=file]").set_input_files(export)
        expect(page.locator(".settings")).to_contain_text('items.cycle_days = "Lead days"')
        for label, option in (("X1", "Work"), ("hot", "Urgent")):
            page.get_by_label(label, exact=True).click()
            page.get_by_role("option", name=re.compile(f"^{option}$", re.IGNORECASE)).click()
            expect(page.locator(".settings")).to_contain_text(label)
        expect(page.locator(".totals")).to_contain_text("2 items, 2 pieces, 6.5 m")
        assert not (yard / "inbox" / export.name).exists()

        press(page, "Save")
        press(page, "Run tonight's plan")

        expect(page.locator(".page")).to_contain_text("What needs me today?")
        assert lookup(yard, "select item_id, work from allocations") == {"T-1": 4, MARKUP: 2.5}
        assert (yard / "yardload.toml").read_text("utf-8").splitlines() == [
            "# Ask Kim first",
            'inputs.columns.items.item_id = "Tag"',
            'inputs.columns.items.cycle_days = "Lead days"',
            'inputs.columns.items.work = "X1"',
            'inputs.values.items.urgency.hot = "urgent"',
        ]
    finally:
        (yard / "yardload.toml").unlink()


def test_a_quotation_is_asked_about_and_the_answer_is_saved(page, yard):
    write_yard(yard, quotation="Item No,Supplier,Price,Lead Time\nP1,B,9,30")
    try:
        run(yard)
        visit(page, "/en/overview")
        page.get_by_role("link", name="held back from quotation.csv").click()
        expect(page.locator(".page")).to_contain_text("the shop changes for 1 item (P1)")
        press(page, "No, leave it out")
        expect(page.locator(".settings")).to_contain_text("quotation.csv")
        press(page, "Save")
        expect(page.locator(".page")).not_to_contain_text("Not saved yet")
        assert '= "no"' in (yard / "yardload.toml").read_text("utf-8")
        expect(page.locator(".page")).not_to_contain_text("the shop changes")
        visit(page, "/en/overview")
        expect(page.locator(".today")).not_to_contain_text("held back")
    finally:
        (yard / "yardload.toml").unlink(missing_ok=True)


def test_a_yard_without_a_plan_says_what_to_do(page, yard):
    for name in ("warehouse.duckdb", "results.duckdb"):
        (yard / name).unlink()
    write_yard(yard, items="item_id,work,cycle_days,material\nP1,10,10,CS\nP2,10,10,CS")
    visit(page, "/")
    expect(page.locator(".page")).to_contain_text("There is no plan yet")

    press(page, "Run tonight's plan")

    expect(page.locator(".page")).to_contain_text("What needs me today?")
    assert plan_of(yard) == PINNED
