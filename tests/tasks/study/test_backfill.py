import shutil
from functools import cache

import pytest

from yardload.tasks.common.announcing import watched_by
from yardload.tasks.errors import UsageError
from yardload.tasks.study import backfill as backfilling
from yardload.tasks.study.backfill import Request, run_backfill
from yardload.tasks.study.stretch import play
from yardload.tasks.yard import Yard

from support.history import past_items, past_yard, studied
from support.yards import NIGHT, day, item, lookup, plan_of, rows, run, write_yard


def backfill(root, mode="replay", name="s", last=2, **more):
    return run_backfill(Yard.open(root), Request(NIGHT, day(last), mode=mode, name=name), **more)


def peaks(root, night):
    query = "select plan, peak_load from study.scorecards where run_date = ?"
    return pytest.approx(lookup(root, query, day(night)))


@pytest.fixture(scope="module")
def copy_played(tmp_path_factory):
    """Copies the past yard with a study of three nights, called whole. Each is played once."""

    @cache
    def played(mode, column):
        root = past_yard(tmp_path_factory.mktemp(mode), items=past_items(column=column))
        backfill(root, mode, "whole")
        return root

    def copy(to, mode="replay", column="historical_partner_id"):
        shutil.copytree(played(mode, column), to, dirs_exist_ok=True)

    return copy


@pytest.mark.parametrize("column", ["historical_partner_id", "partner_id"])
def test_in_a_replay_each_plan_lives_with_its_own_choices(tmp_path, copy_played, column):
    copy_played(tmp_path, column=column)
    assert peaks(tmp_path, 2) == {"engine": 0.3, "slot_filling": 0.3, "history": 0.6}
    assert rows(tmp_path, "select count(*) from study.allocations") == [(6,)]


def test_a_shadow_night_starts_from_what_really_happened(tmp_path, copy_played):
    copy_played(tmp_path, "shadow")
    # A really holds 0.4 by then, so the engine gives both new items to B.
    assert peaks(tmp_path, 2) == {"engine": 0.2, "slot_filling": 0.2, "history": 0.6}


def test_a_replay_credits_shipments_to_the_shop_that_made_them(tmp_path):
    shipped = [
        {"item_id": row["item_id"], "report_date": day(1), "stage": "shipped", "partner_id": "A"}
        for row in past_items(1)
    ]
    backfill(past_yard(tmp_path, items=past_items(1), progress=shipped), last=1)
    query = "select partner_id, items_judged from study.partner_capacities where run_date = ?"
    assert lookup(tmp_path, query, day(1)) == {"A": 2, "B": 0}
    assert rows(tmp_path, "select count(*) from study.allocations where partner_id = 'B'") == [(1,)]


@pytest.mark.parametrize("mode", ["replay", "shadow"])
def test_a_later_fact_cannot_change_an_earlier_night(tmp_path, copy_played, mode):
    copy_played(tmp_path, mode)
    write_yard(
        tmp_path,
        items_2=[item("huge", 900, 0, 20, release_date=day(2), historical_partner_id="B")],
        progress=[
            {"item_id": "n0a", "event_date": day(1), "report_date": day(2), "stage": "shipped"}
        ],
        quality=[{"inspection_date": day(2), "partner_id": "A", "passed": "no"}] * 6,
    )
    backfill(tmp_path, mode, "after")
    assert studied(tmp_path, "after", day(1)) == studied(tmp_path, "whole", day(1))
    assert studied(tmp_path, "after") != studied(tmp_path, "whole")


def test_a_project_is_placed_among_the_others_real_work(tmp_path):
    others = [
        item("other", 50, 0, 10, release_date=NIGHT, historical_partner_id="B", project_id="H2")
    ]
    past_yard(tmp_path, items=past_items(1, project_id="H1") + others)
    [study] = run_backfill(Yard.open(tmp_path), Request(projects=("H1",)))
    assert study == f"replay-{NIGHT}-{NIGHT}-H1"
    assert lookup(tmp_path, "select item_id, partner_id from study.allocations") == {
        "n0a": "A",
        "n0b": "A",
    }


def test_live_decisions_are_history_and_stay_untouched(tmp_path):
    run(past_yard(tmp_path, items=[item("x", 10), item("y", 30)]))
    live = plan_of(tmp_path)
    backfill(write_yard(tmp_path, items_2=[item("new", release_date=day(1))]), last=1)
    history = "select item_id, partner_id from study.baseline_allocations where plan = 'history'"
    assert lookup(tmp_path, history) == plan_of(tmp_path) == live
    assert rows(tmp_path, "select run_date from runs") == [(NIGHT,)]


def test_an_interrupted_backfill_resumes_to_the_same_result(tmp_path, copy_played, monkeypatch):
    copy_played(tmp_path)
    monkeypatch.setattr(backfilling, "SHORTEST_STRETCH", 2)  # so that two nights are saved

    def interrupt_on_the_last_night(doing):
        if "night 3 of 3" in doing:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), watched_by(interrupt_on_the_last_night):
        backfill(tmp_path)
    seen = []
    with watched_by(seen.append):
        backfill(tmp_path)
    assert [doing for doing in seen if " of 3" in doing] == [f"s: night 3 of 3, {day(2)}"]
    assert studied(tmp_path, "s") == studied(tmp_path, "whole")


def test_changed_inputs_start_the_study_afresh(tmp_path):
    backfill(past_yard(tmp_path), last=0)
    backfill(write_yard(tmp_path, items_2=[item("more", release_date=NIGHT)]), last=0)
    assert rows(tmp_path, "select count(*) from study.allocations") == [(3,)]


def test_a_live_night_can_run_while_a_backfill_plays(tmp_path):
    def with_a_live_night(stretches):
        run(tmp_path)
        return map(play, stretches)

    backfill(
        past_yard(tmp_path, settings="lock_wait_seconds = 0"), last=0, player=with_a_live_night
    )
    assert len(plan_of(tmp_path)) == 2
    assert rows(tmp_path, "select count(*) from study.allocations") == [(2,)]


@pytest.mark.parametrize(
    ("request_", "message"),
    [
        (Request(day(3), day(1)), "runs forward"),
        (Request(day(20), day(30)), "Nothing was released"),
        (Request(projects=("H9",)), "No item of project H9"),
    ],
)
def test_a_range_with_nothing_to_play_is_refused(tmp_path, request_, message):
    with pytest.raises(UsageError, match=message):
        run_backfill(Yard.open(past_yard(tmp_path)), request_)
