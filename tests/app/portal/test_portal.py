"""A shop's page, used as a shop would, and with what it should refuse."""

import re
import time
from datetime import timedelta
from urllib.parse import urlsplit

import httpx

from yardload.app.portal import limits
from yardload.tasks.exchange import links
from yardload.tasks.exchange.arrivals import waiting
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import Yard

from support.exchange import Visitor, filled_in, running_portal, ticks
from support.yards import day, lookup, rows, run, write_yard


def test_what_a_shop_says_counts_without_a_night_and_outlasts_the_next(root, planner):
    a, painter = Visitor(root, "A"), Visitor(root, "P")
    assert "6 new, 0 changed" in a.page()
    a.acknowledge()
    a.say("welded", "a1", "a3")
    a.say("pieces", "a2", pieces=10)
    a.say("promise", "a4", promised_date=day(30), promise_reason="no plate")
    a.say("refuse", "a5", refuse_text="too long")
    a.say("remark", "a6", remark_text="<script>=1+1")
    painter.say("promise", "a1", promised_date=planner.query("from jobs")["due_date"].max())
    assert "We have seen" not in a.page()
    assert a.say("shipped", "a3").status_code == 200
    planner.take_replies()

    def book():
        query = "select item_id, state, stage, pieces_shipped, promised_date from jobs"
        return {item: rest for item, *rest in rows(root, f"{query} where partner_id = 'A'")}

    expected = {
        "a1": ["started", "welded", 0, None],
        "a2": ["started", None, 10, None],
        "a3": ["shipped", "shipped", 1, None],
        "a4": ["issued", None, 0, day(30)],
        "a5": ["issued", None, 0, None],
        "a6": ["issued", None, 0, None],
    }
    assert book() == expected
    assert rows(root, "select count(promised_date) from jobs where is_painting") == [(1,)]
    assert rows(
        root, "select distinct partner_id from jobs where acknowledged_at > '2000-01-01'"
    ) == [("A",)]
    # The painter's promise is for the due date, and needs no click.
    asked = {each.item_id: each for each in planner.questions()}
    kinds = {"a5": "refusal", "a4": "late_promise", "a6": "remark"}
    assert {item: each.kind for item, each in asked.items()} == kinds
    assert re.findall(r"<b>(a\d)</b>\s*<mark[^>]*>Refused", a.page()) == ["a5"]
    assert lookup(root, "select item_id, cause_code from item_outlook")["a4"] == "promised"
    promised = "select detail from item_events where item_id = 'a4' and event = 'promised'"
    assert rows(root, promised) == [(f"{day(30)}: no plate",)]
    run(root, day(1))
    assert book() == expected
    assert planner.questions() == list(asked.values())

    planner.answer_shops(asked["a6"].question_id, "answered", "Use <b>rev 2</b>")
    planner.answer_shops([asked["a4"].question_id, asked["a5"].question_id], "accepted")
    assert planner.questions() == []
    assert lookup(root, "select item_id, partner_id from jobs")["a5"] == "B"
    page = a.page()
    assert "&lt;script&gt;=1+1” → Use &lt;b&gt;rev 2" in page
    assert f"your promise of {day(30)} is accepted" in page
    assert "a5" not in ticks(Visitor(root, "B").page())  # it is a draft there


def test_a_slip_is_taken_back_and_an_older_workbook_erases_nothing(root, planner):
    a = Visitor(root, "A")
    morning = a.workbook()
    a.say("cut", "a3")
    a.say("shipped", "a4")
    planner.take_replies()
    a.say("take_back", "a4")
    a.upload(filled_in(morning, a5={"Cut": "03-02"}))
    replies = planner.take_replies()
    assert replies["problems"].to_list() == [[], []]
    stages = "select item_id, stage from jobs where stage is not null"
    assert lookup(root, stages) == {"a3": "cut", "a5": "cut"}


def test_an_amended_line_needs_a_new_acknowledgement(root, planner):
    a = Visitor(root, "A")
    seen = a.page()
    planner.hold("a3", "design query")
    assert "On hold" not in a.page()  # until it is issued
    planner.issue()
    a.acknowledge(seen)
    planner.take_replies()
    unseen = "select item_id from jobs where partner_id = 'A' and acknowledged_at is null"
    assert rows(root, unseen) == [("a3",)]
    assert list(ticks(a.page("?changes=1"))) == ["a3"]


def test_a_shop_neither_sees_nor_reports_on_the_work_of_another(root, planner):
    a, b, painter = (Visitor(root, shop) for shop in "ABP")
    assert "b1" not in ticks(a.page("?find=b1&shop=B"))
    assert "작업 품목 2건" in b.page()
    assert a.say("shipped", "a3", ticks(b.page())["b1"]).status_code == 403
    assert a.say("painted", ticks(painter.page())["a1"]).status_code == 403
    assert painter.say("shipped", ticks(a.page())["a1"]).status_code == 403
    foreign = {"Shipped": day(0), "Refuse": "Yes", "Shop": "B"}
    a.upload(filled_in(a.workbook(), b1=foreign, a3={"Cut": day(0), "Shop": "B"}))
    a.upload(b"item_id,due_date,weight_kg\nb2,2026-04-01,9", "items.csv")
    a.upload(b"Item,Shop,Refuse,Started,Cancelled\na4,A,,,2026-03-02", "worklist.csv")
    first, *others = planner.take_replies()["problems"].to_list()
    assert "'b1': This item is not on the shop's list" in first[0]
    assert all("is not a worklist" in problems[0] for problems in others)
    assert rows(root, "select item_id, partner_id, stage from reports") == [("a3", "A", "cut")]


def test_a_link_expires_can_be_withdrawn_and_is_stored_nowhere(root, planner, monkeypatch):
    a, b = Visitor(root, "A"), Visitor(root, "B")
    secret = a.path.rpartition("/")[2]
    assert len(secret) >= 32
    assert not any(secret.encode() in f.read_bytes() for f in root.rglob("*") if f.is_file())
    for path in (a.path[:-1], "/", "/s/", "/en/overview"):
        assert a.client.get(path).status_code == 404
    assert planner.withdraw_links("a") == 1
    assert [it.client.get(it.path).status_code for it in (a, b)] == [404, 200]
    later = links.now() + timedelta(31)
    monkeypatch.setattr(links, "now", lambda: later)
    assert b.client.post(b.path, data={"what": "acknowledge"}).status_code == 404


def test_what_is_beyond_a_limit_is_refused_whole_and_a_get_changes_nothing(root):
    a = Visitor(root, "A")
    a.page("?what=acknowledge&version=1")
    refused = [
        (a.say("cut"), 400, "Tick at least one"),
        (a.say("pieces", "a2", pieces=41), 400, "from 0 to 40"),
        (a.say("promise", "a2", promised_date=day(-1)), 400, "Promise a day from"),
        (a.say("refuse", "a2"), 400, "Write the reason"),
        (a.say("cancelled", "a2"), 400, "cannot be said"),
        (a.say("remark", "a2", remark_text="x" * 501), 413, "at most 500"),
        (a.say("cut", *["a2"] * 2100), 413, "at most 2,000"),
        (a.upload(bytes(6 * 2**20)), 413, "at most 5 MiB"),
        (a.upload(b"MZ", "list.exe"), 400, "not a worklist"),
    ]
    for response, status, text in refused:
        assert (response.status_code, text in response.text) == (status, True), text
    assert waiting(Yard.open(root), None) == []
    *_, last = (a.client.post(a.path) for _ in range(limits.RATES["reply"][0]))
    assert (last.status_code, "Retry-After" in last.headers) == (429, True)
    assert a.client.get(a.path).status_code == 200


def test_a_reply_survives_a_night_and_a_kill_and_counts_once(root, planner):
    path = urlsplit(planner.link("A")).path
    with yard_lock(Yard.open(root), "a night"), running_portal(root) as portal:
        with httpx.Client(base_url=portal.address, trust_env=False, timeout=60) as client:
            form = {"what": "cut", "job": ticks(client.get(path).text)["a3"], "form_id": "1"}
            assert [client.post(path, data=form).status_code for _ in range(2)] == [303, 303]
        portal.kill()
        assert path not in portal.stdout.read()
    assert rows(root, "from replies") == []
    with running_portal(root):
        give_up = time.monotonic() + 90
        while not rows(root, "from replies") and time.monotonic() < give_up:
            time.sleep(0.5)
    assert rows(root, "select counts from replies") == [([{"what": "cut", "lines": 1}],)]


def test_a_report_of_the_day_after_the_night_counts_at_once(root, planner, monkeypatch):
    monkeypatch.setattr(Yard, "date_at", lambda *_: day(1))
    Visitor(root, "A").say("shipped", "a1")
    planner.take_replies()
    shipped = "select item_id, shipped_on from jobs where shipped_on is not null"
    assert rows(root, shipped) == [("a1", day(1))]
    run(write_yard(root), day(2))
    assert rows(root, shipped) == [("a1", day(1))]
