"""The one way from facts to figures: every step, in order.

A night runs them all, and so does each night of a backfill. A planner's change stores a fact and
runs the steps downstream of it. A what-if is such a change, on a copy that is not kept.
docs/reference/pipeline.md is drawn from this list.
"""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from yardload.tasks.forecast.packages import forecast_packages
from yardload.tasks.forecast.step import forecast, judge_forecasts, learn_models
from yardload.tasks.ingest.known import unsettled_items
from yardload.tasks.moves.proposing import propose_moves
from yardload.tasks.orders.missed_nights import warn_of_missed_nights
from yardload.tasks.orders.step import count_as_issued, rewind
from yardload.tasks.painting.step import place_makers, place_painters
from yardload.tasks.placing.step import score_plan
from yardload.tasks.shops.step import measure_shops
from yardload.tasks.verify.step import verify
from yardload.tasks.warehouse.night import OUTLOOK, Night
from yardload.tasks.warehouse.steps import Step, nightly, step
from yardload.tasks.work_rates.step import declare_families


def _is_live(night: Night) -> bool:
    return night.replay is None


def _learns(night: Night) -> bool:
    return night.replay is None or night.replay.learns


def _paints(night: Night) -> bool:
    return night.settings.painting.enabled


def _again(steps: Iterable[Step], when: str, *, only_if_painting: bool = False) -> Iterator[Step]:
    for each in steps:
        applies = _paints if only_if_painting else each.applies
        yield replace(each, name=f"{each.name}_{when}", title="", applies=applies)


ORDER_BOOK = step("order_book", "orders/item_states", "orders/jobs", "shops/remaining_work")
COMING_JOBS = step("coming_jobs", "orders/coming_jobs")
# From the order book to the dates, the verdicts and the booked loads. Placing needs them, and
# changes them, so a night takes these steps before it and after it.
STANDING = (
    step("forecast", forecast, "painting/windows", "orders/follow_jobs", title="Forecasting"),
    step(
        "eligibility",
        *("painting/off_route", "eligibility/closures", "eligibility/eligibility"),
        "eligibility/own_verdicts",
        title="Finding who can make what",
    ),
    step(
        "bookings",
        *("shops/apply_policies", "shops/open_work", "shops/booked_days", "shops/backlog_days"),
        *("placing/empty_loads", "placing/book"),
    ),
)
PROPOSE_MOVES = step("propose_moves", propose_moves, title="Proposing moves", applies=_is_live)

PIPELINE: tuple[Step, ...] = (
    # What the inputs and the planner say.
    step("known_shops", declare_families, "night/macros", "ingest/known_shops"),
    nightly(
        "known_items",
        unsettled_items,
        "ingest/known_reports",
        title="Measuring the work",
        follows_replies=True,
    ),
    nightly("rewind", rewind, count_as_issued),
    nightly(
        "item_work",
        *("work_rates/night_items", "work_rates/item_span", "work_rates/making_work"),
        *("work_rates/item_work", "painting/routes"),
        follows_replies=True,
    ),
    step("calendar", "work_rates/calendar", "forecast/short_days"),
    step("policies", "eligibility/shop_policies"),
    step("decided", "orders/decided"),
    nightly(
        "job_facts",
        *("orders/attributed_progress", "orders/reports", "orders/item_progress"),
        *("orders/job_facts", "eligibility/spec_fit", "orders/shop_reports"),
        title="Following the orders",
        follows_replies=True,
    ),
    step("job_dates", "orders/need_dates", "orders/job_dates"),
    nightly("refusals", "orders/item_states", "orders/reported_refusals", follows_replies=True),
    nightly("review", "orders/review", "orders/withdraw"),
    ORDER_BOOK,
    nightly("work_rates", "work_rates/work_rates"),
    nightly("news", "orders/news", warn_of_missed_nights, applies=_is_live),
    # What the history says of the shops.
    nightly(
        "measure_shops",
        *("shops/history", measure_shops, "shops/remaining_work"),
        *("shops/open_work", "shops/booked_days"),
        title="Finding what the shops hold",
    ),
    nightly(
        "capacities",
        *("shops/shop_records", "shops/truthfulness", "shops/partner_capacities"),
        *("shops/working_weeks", "orders/drop_finished"),
        title="Evaluating capacities",
    ),
    step("weekly_capacity", "shops/weekly_capacity"),
    COMING_JOBS,
    nightly("priorities", "forecast/priorities"),
    nightly("learn", learn_models, title="Learning from the yard's history", applies=_learns),
    *STANDING,
    # Tonight's decisions.
    nightly("draft", "placing/draft", "night/warnings", title="Drafting the plan"),
    nightly("place_makers", place_makers, title="Allocating"),
    *_again((ORDER_BOOK, *STANDING), "with_makers", only_if_painting=True),
    nightly("draft_painting", "painting/draft", applies=_paints),
    nightly("place_painters", place_painters, applies=_paints),
    # All that follows from them.
    *_again((ORDER_BOOK, COMING_JOBS, *STANDING), "as_placed"),
    step("package_forecasts", forecast_packages, applies=_is_live),
    step("months_ahead", "shops/capacity_outlook", applies=_is_live),
    step("score", "orders/unallocated", score_plan, title="Scoring the plan"),
    step(
        "amendments",
        *("orders/order_changes", "orders/alarms", "moves/outdate"),
        title="Finding what the shops must be told",
        applies=_is_live,
    ),
    step("exchange", "exchange/lists", "exchange/questions", applies=_is_live),
    nightly("verify", verify, title="Checking the plan"),
    nightly("remember", "night/note_rules", "forecast/record", judge_forecasts, applies=_is_live),
    PROPOSE_MOVES,
)


def steps_of(night: Night, *, until: str | None = None) -> Iterator[Step]:
    """The steps of a whole night, or those before the one that is named."""
    for each in PIPELINE:
        if each.name == until:
            return
        if each.applies(night):
            yield each


def run_steps(night: Night, steps: Iterable[Step]) -> None:
    for each in steps:
        each.run(night)


def downstream(night: Night, written: Collection[str] | None) -> list[Step]:
    """The steps that bring the figures in line after these tables were written; with None, all.

    Nightly steps are left out, since what they measured and decided stands; only a shop's reply
    has the reports read again. But any step is taken
    if it makes a working table that the others need, and that this connection does not have.
    """
    last_time = {each.parts: each for each in steps_of(night) if not each.is_nightly}
    chosen, stale = set(), set(written or ())
    for each in PIPELINE:
        is_outdated = last_time.get(each.parts) is each and (written is None or each.reads & stale)
        if is_outdated or (each.follows_replies and "input_progress" in stale):
            chosen.add(each)
            stale |= each.writes
    present = _tables(night)
    while missing := _first_missing(chosen, present):
        chosen.add(next(each for each in PIPELINE if missing in each.writes))
    return [each for each in PIPELINE if each in chosen]


def upstream(steps: Iterable[Step]) -> dict[str, list[str]]:
    """For each step, the earlier ones that last wrote the tables it reads."""
    writer: dict[str, str] = {}
    found = {}
    for each in steps:
        found[each.name] = sorted({writer[table] for table in each.reads if table in writer})
        writer |= dict.fromkeys(each.writes, each.name)
    return found


def _first_missing(chosen: set[Step], present: set[str]) -> str | None:
    there = set(present)
    for action in (action for each in PIPELINE if each in chosen for action in each.actions):
        if missing := action.reads - action.writes - there:
            return min(missing)
        there |= action.writes
    return None


def _tables(night: Night) -> set[str]:
    names = night.db.execute(
        "select table_name from duckdb_tables() where database_name in ('temp', current_database())"
    ).fetchall()
    return {name for (name,) in names} | ({OUTLOOK} if hasattr(night, "outlook") else set())
