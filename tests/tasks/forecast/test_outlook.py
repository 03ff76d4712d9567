"""Forecasts and moves on frames. Shop A does 10 a day, and so does B."""

import numpy as np
import polars as pl
import pytest

from yardload.tasks.forecast.misses import GRID, Misses
from yardload.tasks.forecast.model import Model
from yardload.tasks.forecast.moves import after, best_moves, shared_savings
from yardload.tasks.forecast.outlook import Outlook
from yardload.tasks.forecast.shops import Shops
from yardload.tasks.forecast.workdays import Workdays
from yardload.tasks.settings.forecast import Forecast

# A yard whose forecasts have always come true, so that the dates are the queue's.
EXACT = {"is_learnt": True, "misses": Misses(np.cumsum(np.where(GRID > 0, 10, 1e-9)))}
HABITS = {"urgency": 0, "pace": 10.0, "stall_factor": 1.0, "reports": True, "known_through": -1}
HABITS |= {"days_before": 0.0, "days_after": 0.0, "blind_days": 0.0}
JOB = {"family": "spool", "project_id": "", "partner_id": "A", "urgency": 0, "seen": 0}
JOB |= {"work": 5.0, "start": 0, "due": 30, "stage_day": 0, "done_share": 0.0, "is_held": False}
JOB |= {"is_painting": False, "start_doubt": 0}


def outlook(jobs, days=(), model=(), **habits):
    """`days` maps a day to the part of it that A works. `habits` are A's."""
    factor = np.ones((3, 200))
    for day, part in dict(days).items():
        factor[0, 50 + day] = part
    both = [
        HABITS | {"partner_id": "A", "shop": 0} | habits,
        HABITS | {"partner_id": "B", "shop": 1},
    ]
    shops = Shops(pl.DataFrame(both), Workdays(-50, factor), worked_share=0.8, setback_days=4)
    jobs = pl.DataFrame([JOB | {"item_id": str(n)} | job for n, job in enumerate(jobs)])
    jobs = jobs.with_columns(remaining_work="work", delayed_until=pl.lit(None, pl.Int64))
    return Outlook.of(jobs.with_columns(planned="due"), shops, Model(**EXACT | dict(model)))


def expected(*arguments, **options):
    return outlook(*arguments, **options).day(0.5).tolist()


def last_cause(*arguments, **options):
    return outlook(*arguments, **options).forecasts()["cause_code"][-1]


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
    doubting = {"queue_weight": 0.0, "longest_wait": 3.0, "offset": 10.0}
    assert expected([{}] * 12, model=doubting)[::2] == [10, 10, 10, 10, 11, 12]


def to_b(*item_ids):
    return pl.DataFrame(
        [{"family": "spool", "project_id": "", "item_id": each, "to": "B"} for each in item_ids]
    )


@pytest.mark.parametrize(
    ("transfer_days", "moves"),
    [(0, [("7", 3.0), ("6", 3.0)]), (1, [("7", 2.0), ("6", 2.0)]), (2, [])],
)
def test_a_move_must_save_more_than_its_truck_costs(transfer_days, moves):
    # All are due tonight, and the last two are done on day 3.
    late = outlook([{"due": 0}] * 8)
    found = best_moves(late, to_b("7", "6"), Forecast(transfer_days=transfer_days))
    assert sorted(found["item_id", "days_saved"].rows(), reverse=True) == moves


def test_a_job_is_moved_for_the_sake_of_those_behind_it():
    # The large one takes half of A for 4 days, so the four others end on days 0 to 3, not 0 and 1.
    before = outlook([{"work": 20.0, "due": 0}] + [{"due": 1}] * 4)
    at_once = Forecast(transfer_days=0)
    assert best_moves(before, to_b("0"), at_once)["days_saved"].to_list() == [1 + 2]
    moved = after(before, to_b("0"), at_once)
    assert shared_savings(before, moved, to_b("0"))["days_saved"].to_list() == [1 + 2]


def test_no_move_makes_more_lateness_at_the_other_shop_than_it_saves():
    # Each shop ends its last job on day 3, and a ninth job would end on day 4.
    both = outlook([{"due": 0}] * 8 + [{"due": 0, "partner_id": "B"}] * 8)
    assert best_moves(both, to_b("7"), Forecast(transfer_days=0)).is_empty()
