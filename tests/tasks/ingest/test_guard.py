"""A file changes known items only as far as it is meant to."""

import pytest

from yardload.tasks.report.words import Words

from support.inboxes import day

DUE = day(20)


def spools(*rows, header="Spool No,Size,Joints,Due Date"):
    return "\n".join([header, *(f"{row},{DUE}" for row in rows)])


def effects(inbox):
    said = [effect for question in inbox.intake.questions for effect in question.effects]
    assert not any(Words("ko").message(effect).isascii() for effect in said)
    return said


def cancelled(inbox):
    return [item for item, stage in inbox.known("progress", "item_id, stage") if stage]


@pytest.fixture
def yard(inbox):
    return inbox.write("design.csv", spools("K1,4,8", "K2,4,8")).read()


@pytest.mark.parametrize(
    ("name", "text", "effect"),
    [
        ("fitup.csv", "Spool No,Joint No,Size\nK1,3,4\nK1,4,4", "1 item falls by about 75% (K1)"),
        ("용접일보.csv", "스풀번호,용접번호,관경\nK2,1,4\nK2,2,4\nK2,3,4", "falls by about 62%"),
        ("spool_quote.csv", "Item No,Supplier,Qty,Price,Lead Time\nK1,B,2,9,30", "about 2 times"),
        ("견적.csv", "품번,업체,단가\nK1,B,900", "the shop changes for 1 item (K1)"),
        ("payments.csv", f"Item No,Date,Status\nK1,{day(1)},Complete", "it ships 1 item"),
        ("issues.csv", f"Item No,Due,Status\nK2,{DUE},Void", "it cancels 1 item (K2)"),
        ("meeting.csv", f"Spool,Deadline\nK1,{day(3)}", "it revises due_date of 1 item"),
    ],
)
def test_a_strange_table_changes_nothing_until_a_person_says_yes(yard, name, text, effect):
    def state():
        items = yard.known("items", "item_id, due_date, quantity, partner_id")
        return items, yard.known("welds", "item_id"), cancelled(yard), yard.known("pins", "item_id")

    before = state()
    for night in (1, 2):
        yard.write(name, text).read(night)
        assert effect in " ".join(effects(yard))
        assert (state(), yard.intake.stops) == (before, [])
        assert "held back" in yard.said()
    assert yard.answer("yes").read(3).intake.questions == []
    assert state() != before


def test_the_answer_holds_for_the_layout(yard):
    quote = "Item No,Supplier,Price,Lead Time\n{},B,9,30"
    yard.write("q1.csv", quote.format("K1")).read(1).answer("no")
    assert yard.write("q2.csv", quote.format("K9")).read(2).is_clean
    assert yard.known("items", "item_id, partner_id") == [("K1", None), ("K2", None)]
    yard.write("m1.csv", f"Spool,Deadline\nK1,{day(3)}").read(3).answer("yes").read(3)
    assert yard.write("m2.csv", f"Spool,Deadline\nK2,{day(4)}").read(4).is_clean
    assert yard.known("items", "due_date") == [day(3), day(4)]


@pytest.mark.parametrize(("answer", "shops"), [("no", [None, None]), ("yes", ["B", None, "B"])])
def test_a_doubted_table_orders_no_new_item_either(yard, answer, shops):
    yard.write("q.csv", "Item No,Supplier,Price,Lead Time\nK1,B,9,30\nK9,B,9,30").read(1)
    assert "it adds 1 item as already ordered from a shop (K9)" in effects(yard)
    assert yard.known("items", "item_id") == ["K1", "K2"]
    known = yard.answer(answer).read(2).known("items", "item_id, partner_id")
    assert [shop for _, shop in known] == shops


def test_a_days_weld_report_is_told_how_to_count_as_progress(yard):
    yard.write("daily weld.csv", f"Spool No,Joint No,Size,Weld Date\nK1,3,4,{day(1)}").read(1)
    [question] = yard.intake.questions
    assert "set its kind to progress" in question.doubt
    assert yard.configure('inputs.files.progress = ["daily weld*"]').read(2).is_clean
    assert yard.known("welds", "item_id") == []
    assert ("K1", "3", "welded") in yard.known("joints", "item_id, weld_id, stage")


def test_a_doubted_layout_stays_doubted_when_its_file_is_gone(yard):
    quote = "Item No,Supplier,Price,Lead Time\n{},B,9,30"
    yard.write("q.csv", quote.format("K1")).read(1).write("q.csv", quote.format("K8")).read(2)
    assert effects(yard.write("q.csv", quote.format("K2")).read(3))


def test_a_strange_table_is_held_on_the_first_night_too(inbox):
    inbox.write("a_quote.csv", "Item No,Supplier,Price,Lead Time\nK1,B,9,30")
    inbox.write("items.csv", spools("K1,4,8")).read()
    assert inbox.known("items", "due_date, partner_id") == [(DUE, None)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("design_2.csv", spools("K1,4,11", "K2,6,8", "K3,2,1")),
        ("other.csv", f"item_id,joint_count,due_date\nK1,900,{day(2)}"),
        ("실적_0303.csv", f"품번,일자,상태\nK1,{day(1)},출하"),
        ("joints of H1.csv", "Spool,Weld No,Size\n" + "".join(f"K1,{n},4\n" for n in range(8))),
        ("new.csv", f"Mark No,Weight,Deadline\nB1,20,{DUE}"),
    ],
)
def test_routine_files_never_ask(yard, name, text):
    assert yard.write(name, text).read(1).is_clean


def test_a_setting_turns_the_guard_off(yard):
    yard.configure("inputs.guard = false").write("m.csv", f"Spool,Deadline\nK1,{day(3)}")
    assert yard.read(1).known("items", "due_date") == [day(3), DUE]


def test_a_known_layout_asks_about_each_implausible_change(yard):
    yard.write("design.csv", spools("K1,4,2", "K2,4,2", "K3,4,5")).read(1)
    assert effects(yard)[0] == "the work of 2 items falls by about 75% (K1 and K2)"
    assert yard.known("items", "joint_count") == [5, 8, 8]
    yard.answer("yes").write("design.csv", spools("K1,4,2", "K2,4,2", "K3,4,6")).read(2)
    assert yard.known("items", "joint_count") == [2, 2, 6]
    yard.write("design.csv", spools("K1,4,2", "K2,4,200", "K3,4,7")).read(3)
    assert effects(yard)[0] == "the work of 1 item grows to about 100 times as much (K2)"
    assert yard.answer("no").read(4).is_clean
    assert yard.known("items", "joint_count") == [2, 2, 7]


@pytest.mark.parametrize("header", ["발주번호", "Reference"])
def test_a_second_order_does_not_erase_the_first(inbox, header):
    header += ",Item No,Supplier,Qty,Unit Weight,Due Date"
    inbox.write("items_1.csv", spools("P1,B7,A,30,5", header=header))
    inbox.write("items_2.csv", spools("P2,B7,B,20,5", header=header)).read()
    assert effects(inbox)[0] == "a second order erases the first for 1 item (B7)"
    assert inbox.known("items", "partner_id, total_weight_kg") == [("A", 150)]


def numbered(*numbers):
    return spools(*(f"K{n},4,8" for n in numbers))


def test_what_is_gone_from_a_complete_list_is_cancelled_until_it_returns(inbox):
    inbox.configure('inputs.complete_lists = ["all_*"]').write("items.csv", numbered(50))
    inbox.write("all_1.csv", numbered(*range(8))).read()
    inbox.write("progress.csv", f"item_id,shipped\nK0,{day(1)}")
    assert inbox.write("all_2.csv", numbered(*range(2, 8))).read(1).is_clean
    assert inbox.known("progress", "item_id, stage") == [("K0", "shipped"), ("K1", "cancelled")]
    inbox.write("all_3.csv", numbered(*range(1, 8))).read(2)
    assert inbox.known("progress", "item_id, stage") == [("K0", "shipped")]
    assert cancelled(inbox.on(1)) == ["K0", "K1"]


@pytest.mark.parametrize("left", [0, 5])
def test_an_export_that_is_cut_short_cancels_nothing_unasked(inbox, left):
    inbox.configure('inputs.complete_lists = ["items.csv"]')
    inbox.write("items.csv", numbered(*range(9))).read()
    inbox.write("items.csv", numbered(*range(left))).read(1).read(2)
    assert cancelled(inbox) == []
    assert len(cancelled(inbox.answer("yes").read(3))) == 9 - left


def test_a_list_that_looks_complete_names_what_is_gone(yard):
    yard.write("design.csv", spools("K1,4,8", "K2A,4,5", "K2B,4,3")).read(1)
    assert (effects(yard), cancelled(yard)) == (["it cancels 1 item (K2)"], [])
    assert "K2" in yard.said("warning")
    assert cancelled(yard.answer("yes").read(2)) == ["K2"]
    assert yard.is_clean


def test_a_list_of_news_or_of_another_ship_loses_nothing(inbox):
    header = "Hull,Spool No,Size,Joints,Due Date"
    inbox.configure('inputs.complete_lists = ["items_H*"]')
    inbox.write("items_H1.csv", spools("H1,K1,4,8", "H1,K2,4,8", header=header)).read()
    inbox.write("items_H2.csv", spools("H2,K1,4,8", header=header)).read(1)
    assert inbox.write("news.csv", spools("H1,K1,4,9", header=header)).read(2).is_clean
    assert cancelled(inbox) == []


def test_a_renumbered_item_keeps_its_reports_and_answers_to_its_old_number(yard):
    yard.write("progress_1.csv", f"item_id,cut\nK1,{day(0)}").read(1)
    yard.write("items.csv", spools("N1,K1,4,8", header="품번,변경전품번,관경,조인트수,납기"))
    yard.read(2).write("progress_2.csv", f"item_id,welded\nk1,{day(2)}")
    assert yard.configure('inputs.size_unit = "inch"').read(3).is_clean
    assert yard.known("items", "item_id, release_date") == [("K2", day(0)), ("N1", day(0))]
    assert yard.known("progress", "item_id, stage") == [("N1", "cut"), ("N1", "welded")]


def test_the_bad_rows_of_a_strange_table_do_not_stop_the_night(yard):
    parts = "".join(f"K1,{n},{n},{DUE}\n" for n in range(1, 7))
    yard.write("bom.csv", f"Spool,Size,Qty,Required Date\n{parts}").read(1)
    assert (len(yard.intake.questions), yard.intake.stops) == (1, [])


def test_a_log_that_lacks_some_of_the_counted_joints_is_asked_about(yard):
    joints = "".join(f"K1,{n},4,{day(1)}\n" for n in range(6))
    yard.write("welds.csv", f"Spool,Joint No,Size,Weld Date\n{joints}").read(1)
    assert effects(yard) == ["the work of 1 item falls by about 25% (K1)"]
