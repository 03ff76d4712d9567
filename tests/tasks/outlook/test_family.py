"""The outlook on arrays. Shop 0 does 10 a day, and so does shop 1."""

from dataclasses import replace

import numpy as np
import pytest

from yardload.tasks.outlook.causes import cause_codes
from yardload.tasks.outlook.family import FamilyOutlook
from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.learnt import Learnt
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.shops import ShopHabits
from yardload.tasks.outlook.workdays import Workdays

JOB = {"shop": 0, "work": 5.0, "start": 0, "due": 30, "stage_day": 0, "done_share": 0.0}


def open_jobs(jobs):
    jobs = [JOB | job for job in jobs]
    return OpenJobs.of(**{name: np.array([job[name] for job in jobs]) for name in jobs[0]})


def outlook(jobs, days=(), model=(), **habits):
    """`days` maps a day to the part of it that shop 0 works. `habits` are that shop's."""
    factor = np.ones((3, 400))
    for day, part in dict(days).items():
        factor[0, 50 + day] = part
    shops = ShopHabits.steady(np.full(3, 10.0), *np.zeros((2, 3, 3)), Workdays(-50, factor))
    shops = replace(shops, worked_share=0.8, setback_days=4, stall_factor=np.ones(3))
    for name, value in habits.items():
        getattr(shops, name)[0] = value
    # A yard whose forecasts have always come true, so that the dates are the queue's.
    learnt = Learnt(is_learnt=True, residuals=ResidualDistribution.exact(), **dict(model))
    return FamilyOutlook.of(open_jobs(jobs), shops, learnt)


def expected(*arguments, **options):
    return outlook(*arguments, **options).expected.tolist()


def last_cause(*arguments, **options):
    return cause_codes(outlook(*arguments, **options))[-1]


def test_the_days_before_and_after_the_work_stand_around_the_queue():
    assert expected([{}] * 4, days_before=2.0, days_after=3.0) == [5, 5, 6, 6]
    assert last_cause([{"due": 4}], days_before=2.0, days_after=3.0) == "short_lead"


def test_a_job_whose_work_is_over_only_waits_to_be_shipped():
    welded, inspected = {"done_share": 0.8, "stage_day": -2}, {"done_share": 0.9, "stage_day": -1}
    assert expected([welded, inspected, {}], days_after=6.0) == [-2 + 6, -1 + 3, 6]


def test_a_shop_that_reports_only_shipments_has_worked_on_unseen():
    # Its reports reach day -3, and tell of work done 4 days before: the queue runs from day -6.
    shop = {"known_through": -3, "days_after": 4.0, "blind_days": 4.0}
    assert expected([{"start": -10}] * 12, **shop)[-4:] == [2, 2, 3, 3]


def test_a_stall_is_taken_to_last_for_the_setback_days():
    # 4 days at 2.5 finish two jobs; the other four take days 4 and 5.
    assert expected([{}] * 6, stall_factor=0.25)[2:] == [4, 4, 5, 5]
    assert last_cause([{"due": 3}] * 6, stall_factor=0.25) == "stalled"


def test_closed_days_and_half_days():
    assert expected([{}] * 6, days={1: 0, 2: 0}, days_after=1.0) == [3, 3, 4, 4, 5, 5]
    assert expected([{}] * 6, days={0: 0.5, 1: 0.5}) == [1, 1, 2, 2, 3, 3]


def test_one_job_takes_at_most_half_a_shop():
    assert expected([{"work": 40.0}]) == [7]
    assert last_cause([{"work": 40.0, "due": 5}]) == "large"


def test_a_queue_longer_than_any_seen_counts_even_if_queues_have_not_mattered():
    # Waits of up to 3 days have not come true, so 85% of the days beyond them are believed.
    doubting = {"queue_weight": 0.0, "longest_wait": 3.0, "offset": 10.0}
    assert expected([{}] * 12, model=doubting)[::2] == [10, 10, 10, 10, 11, 12]


def test_a_queue_does_not_run_away_where_long_ones_have_come_to_nothing():
    # The last job would wait for 130 days. That is 100 more than any seen, and a tenth counts.
    doubting = {"queue_weight": 0.0, "longest_wait": 30.0, "offset": 10.0}
    assert expected([{}] * 262, model=doubting)[-1] == 20


# Its shops always ship on the due date, which is day 30.
TO_THE_DAY = {"slips": ResidualDistribution.exact(), "longest_wait": 99.0}


@pytest.mark.parametrize(("weight", "days"), [(0, [0, 10]), (0.5, [15, 20]), (1, [30, 30])])
def test_the_forecast_lies_between_the_queue_and_slip(weight, days):
    assert expected([{}] * 21, model=TO_THE_DAY | {"slip_weight": weight})[::20] == days


def test_a_shop_that_works_to_the_due_date_is_still_put_off_by_a_closure_and_a_hold():
    shop = {"model": TO_THE_DAY | {"slip_weight": 1.0}, "days_before": 5.0, "days_after": 3.0}
    assert expected([{}], days={3: 0, 4: 0}, **shop) == [32]
    holds = [{"is_held": True, "held_until": day} for day in (10, 40)]
    assert expected(holds, **shop) == [30, 40 + 5 + 3]


@pytest.mark.parametrize(("transfer_days", "day"), [(0, 0), (1, 1), (5, 5)])
def test_moved_work_waits_for_its_truck_and_the_queue_behind_it_moves_up(transfer_days, day):
    # The large one takes half of the shop for 4 days, so the four others end on days 0 to 3.
    jobs = [{"work": 20.0, "due": 0, "material_at": 0}] + [{"due": 1, "material_at": 0}] * 4
    before = outlook(jobs)
    before = replace(before, shops=replace(before.shops, transfer_days=transfer_days))
    assert before.expected.tolist() == [3, 0, 1, 2, 3]
    after = before.changed(before.jobs.at(np.array([0]), np.array([1])))
    assert after.expected.tolist() == [day + 3, 0, 0, 1, 1]


def random_jobs(random, count):
    return [
        {
            "shop": random.integers(2),
            "work": random.uniform(0.1, 1.5),
            "urgency": random.integers(3),
        }
        | {"start": random.integers(-3, 6), "due": random.integers(5, 25)}
        for _ in range(count)
    ]


@pytest.mark.parametrize("seed", range(3))
def test_a_quote_is_within_a_day_of_playing_the_queue_with_the_job_in_it(seed):
    random = np.random.default_rng(seed)
    held, further = random_jobs(random, 400), random_jobs(random, 12)
    further = [job | {"work": 1.6} for job in further]  # a quote puts it last of its rank
    shop = {"days": {2: 0, 3: 0.5}, "stall_factor": 0.5, "days_after": 2.0}
    further_jobs = replace(open_jobs(further), row=len(held) + np.arange(len(further)))
    quoted = outlook(held, **shop).quote(further_jobs).leaves
    played = [expected([*held, job], **shop)[-1] for job in further]
    assert np.ptp(played) > 5
    assert np.abs(quoted - played).max() <= 1


@pytest.mark.parametrize("seed", range(3))
def test_playing_only_the_touched_queues_gives_the_dates_of_playing_all(seed):
    random = np.random.default_rng(seed)
    jobs = [job | {"work": 12 * job["work"]} for job in random_jobs(random, 400)]
    jobs[7]["start"] = 120  # beyond the days that are played one by one
    before = outlook(jobs, stall_factor=0.3)
    changed = before.jobs.with_values(np.flatnonzero(before.jobs.shop == 1)[:5], start=9)
    afresh = FamilyOutlook.of(changed, before.shops, before.learnt)
    assert before.changed(changed).expected.tolist() == afresh.expected.tolist()


def test_a_job_is_quoted_at_its_own_shop_as_it_stands_there():
    held = outlook(random_jobs(np.random.default_rng(0), 400))
    assert held.quote(held.jobs).leaves.tolist() == held.expected.tolist()
