"""What a shop's word is worth, and shops that come, change their code or merge."""

import pytest

from yardload.api import Planner

from support.yards import TWO_SHOPS, day, item, lookup, rows, run, write_yard

HEADER = "partner_id,family,capacity_per_day,former_id\n"


def test_a_promise_counts_as_far_as_the_shop_has_kept_its_word(tmp_path):
    """A has kept three promises and B has broken three. Each now promises 10 days sooner."""
    old = [item(f"{s}{n}", 100, -20, -2, partner_id=s) for s in "AB" for n in range(3)]
    new = [item(f"{s}{n}", 1, 0, 30, partner_id=s) for s in "AB" for n in ("soon", "late", "same")]
    said = "item_id,report_date,stage,promised_date\n" + "".join(
        f"{s}{n},{day(-10)},,{day(promised)}\n{s}{n},{day(-2)},shipped,\n"
        for s, promised in (("A", -2), ("B", -5))
        for n in range(3)
    )
    said += "".join(f"{s}soon,{day(0)},,{day(20)}\n{s}late,{day(0)},,{day(45)}\n" for s in "AB")
    settings = "capacity.minimum_items = 3"
    run(write_yard(tmp_path, settings, partners=TWO_SHOPS, items=old + new, progress=said))
    assert lookup(tmp_path, "select item_id, expected_date from forecasts") == {
        "Asame": day(30),
        "Bsame": day(30),
        "Asoon": day(22),  # (3 + 1) / (3 + 2) of the way
        "Bsoon": day(28),  # (0 + 1) / (3 + 2)
        "Alate": day(45),
        "Blate": day(45),
    }
    record = "select true_report_rate, reporting_factor from partner_capacities order by partner_id"
    assert rows(tmp_path, record) == [(1, 1), (0.4, pytest.approx(1 - 0.1 * 0.6))]
    planner = Planner(tmp_path, write_files=False)
    before = planner.query("select days_late from outlook").item()
    [option] = [each for each in planner.preview("Alate") if each.partner_id == "B"]
    planner.reassign("Alate", "B", "sooner")  # the promise stays behind
    assert option.days_late_change == planner.query("select days_late from outlook").item() - before
    assert option.days_late_change < 0


def test_a_report_that_is_taken_back_after_a_night_counts_against_the_shop(tmp_path):
    sheet = "Item,Shop,Refuse,Cut\nx,A,,{}\ny,A,,03-02"
    items = [item(name, partner_id="A") for name in "xy"]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items, worklist_A=sheet.format("03-02")))
    run(write_yard(tmp_path, worklist_A=sheet.format("")), day(1))
    rates = "select run_date, true_report_rate from partner_capacities where partner_id = 'A'"
    assert lookup(tmp_path, rates) == {day(0): 1, day(1): 0.5}


def test_shops_keep_their_work_under_a_new_code_and_a_newcomer_is_on_trial(tmp_path):
    held = [item(name, 50, 0, 20, partner_id=name.upper()) for name in "abc"]
    root = write_yard(tmp_path, partners=TWO_SHOPS + "C,spool,10", items=held)
    run(root)
    shops = HEADER + "V100,spool,100,\nB,spool,10,\nC,spool,10,"
    run(write_yard(root, partners=shops, items_2=[item(f"n{n}", 5) for n in range(20)]), day(1))
    shares = "select count(*) from allocations where partner_id = 'V100'"
    assert rows(root, shares)[0][0] <= 2  # a tenth of the work
    assert "V100 is new and A has gone" in str(rows(root, "select message from input_problems"))
    planner = Planner(root, write_files=False)
    [question] = planner.questions()
    assert "Is V100 the same shop?" in question.text

    planner.answer_shops(question.question_id, "accepted")
    run(write_yard(root, partners=HEADER + 'V100,spool,100,\nM,spool,20,"B, C"'), day(2))
    holders = "select item_id, partner_id from jobs where item_id in ('a', 'b', 'c')"
    assert lookup(root, holders) == {"a": "V100", "b": "M", "c": "M"}
    assert rows(root, "from order_changes where item_id in ('a', 'b', 'c')") == []
    assert rows(root, "from partner_capacities where run_date = ? and max_share < 1", day(2)) == []
    assert planner.questions() == []
