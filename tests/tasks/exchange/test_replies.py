"""Worklists and mails that come back."""

from email.message import EmailMessage
from zipfile import ZipFile

import pytest

from yardload.api import ConflictError
from yardload.tasks.exchange import reading
from yardload.tasks.warehouse.backups import back_up
from yardload.tasks.yard import Yard

from support.exchange import filled_in
from support.yards import day, lookup, rows, run, write_yard, yardload


@pytest.fixture
def worklist(planner, tmp_path):
    """Writes A's worklist, filled in, and returns the file."""
    with ZipFile(planner.pack(tmp_path / "lists.zip")) as zip_:
        sent = zip_.read("worklist_A.xlsx")

    def fill(name="worklist_A.xlsx", **cells):
        (tmp_path / name).write_bytes(filled_in(sent, **cells))
        return tmp_path / name

    return fill


def mail_from(sender, text, workbook=None):
    mail = EmailMessage()
    mail["From"], mail["Subject"] = sender, "Re: Worklist"
    mail.set_content(f"{text}\n\n-----Original Message-----\nA has 6 items in hand.")
    if workbook:
        mail.add_attachment(workbook.read_bytes(), "application", "xlsx", filename=workbook.name)
    return mail.as_bytes()


def test_a_returned_sheet_is_summed_up_and_a_newer_one_clears_its_errors(root, planner, worklist):
    said = {
        "a1": {"Remark": "Cannot make 16 Jan. We promise 30 Jan."},
        "a3": {"Shipped": "03-02"},
        "a4": {"Refuse": "Yes", "Remark": "too long"},
    }
    first = worklist(**said, a5={"Cut": "soon"})
    told = yardload("replies", root, first, first).stdout
    assert told.count("A, worklist_A.xlsx: 1 shipped, 1 refused, 1 remark\n") == 1
    assert [each.kind for each in planner.questions()] == ["refusal", "bad_reply", "remark"]
    assert rows(root, "select item_id, because from rescues") == [("a4", "refused")]
    assert rows(root, "from jobs where partner_id = 'A' and acknowledged_at is null") == []

    [counts] = planner.take_replies([worklist(**said, a5={"Cut": "3월 2일"})])["counts"].to_list()
    assert counts == [{"what": "cut", "lines": 1}]
    refusal, _ = planner.questions()
    planner.answer_shops(refusal.question_id, "dismissed")
    with pytest.raises(ConflictError):
        planner.answer_shops(refusal.question_id, "accepted")
    run(root, day(1))
    assert [each.kind for each in planner.questions()] == ["remark"]
    assert rows(root, "from rescues where because = 'refused'") == []


def test_a_dropped_mail_counts_for_the_shop_that_sent_it(root, planner, worklist):
    workbook = worklist(a3={"Welded": day(0)})
    mails = {
        "own": mail_from("Boss@A.example", "Please find it attached.", workbook),
        "other": mail_from("b@b.example", "", worklist("x.xlsx", a4={"Shipped": day(0)})),
        "text": mail_from("b@b.example", "Our crane is down."),
    }
    for name, content in mails.items():
        (root / "inbox" / f"{name}.eml").write_bytes(content)
    run(root, day(1))
    assert lookup(root, "select item_id, stage from reports") == {"a3": "welded"}
    assert rows(root, "from input_problems where file like '%.eml'") == []
    bad, remark = planner.questions()
    assert (bad.partner_id, "not on the shop's list" in bad.text) == ("B", True)
    assert remark.text == "B: “Our crane is down.”"


def test_a_reply_that_breaks_the_reader_holds_up_no_other(root, planner, worklist, monkeypatch):
    monkeypatch.setattr(reading.Mail, "read", lambda _: 1 / 0)
    (mail := root / "odd.eml").write_bytes(b"odd")
    (damaged := root / "damaged.xlsx").write_bytes(b"PK\x03\x04")
    replies = planner.take_replies([mail, damaged, worklist(a3={"Cut": day(0)})])
    assert replies["problems"].list.len().to_list() == [1, 1, 0]
    assert lookup(root, "select item_id, stage from reports") == {"a3": "cut"}


def test_in_the_inbox_too_a_worklist_counts_at_once_and_clears_an_older_one(
    root, planner, worklist
):
    write_yard(root, "painting.enabled = true\ninputs.settle_seconds = 0")
    worklist(a3={"Cut": "soon"}, a4={"Cut": day(0)}).rename(root / "inbox/worklist_A 1.xlsx")
    worklist(a3={"Cut": day(0)}, a4={"Cut": day(0)}).rename(root / "inbox/worklist_A 2.xlsx")
    planner.take_replies()
    assert lookup(root, "select item_id, stage from reports") == {"a3": "cut", "a4": "cut"}
    run(root, day(1), strict=True)
    assert rows(root, "select count(*) from reports") == [(2,)]
    assert planner.questions() == []


def test_replies_that_came_after_a_backup_are_taken_again(root, planner, worklist):
    backup = back_up(Yard.open(root))
    planner.take_replies([worklist(a3={"Cut": day(0)})])
    assert yardload("restore", root, backup).returncode == 0
    assert rows(root, "from reports") == []
    planner.take_replies()
    assert lookup(root, "select item_id, stage from reports") == {"a3": "cut"}
