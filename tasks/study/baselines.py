"""What the engine is compared with in a backfill: the shops really chosen, and slot filling."""

import numpy as np

from yardload.tasks.allocation.problem import NONE, Ints
from yardload.tasks.allocation.scoring import score
from yardload.tasks.allocation.slot_filling import fill_slots
from yardload.tasks.forecast.load import load_outlook
from yardload.tasks.placing.load import KEY, NightPlan, families, load_plan
from yardload.tasks.placing.store import store_scorecards
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import append, select


def score_baselines(night: Night, *, on_own_state: bool) -> None:
    """Score both baselines for a night that the engine has decided.

    With `on_own_state` each lives with its own earlier choices. Scoring them on the loads that the
    engine has levelled would credit them with its work, or blame them for not knowing of it.
    """
    for name, choose in (("history", _history), ("slot_filling", _slot_filling)):
        if on_own_state:
            night.run("study/follow_baseline", plan=name)
            night.run("shops/open_work", "shops/booked_days", "placing/book")
            night.outlook = load_outlook(night)
        for family in families(night.db, night.date):
            plan = load_plan(night, family)
            if plan is None:
                continue
            chosen = choose(night, plan)
            is_chosen = chosen != NONE
            if is_chosen.any():
                shop = np.where(is_chosen, chosen, plan.shop)
                store_scorecards(night.db, plan, **{name: score(plan.problem, shop)})
                rows = plan.placed(shop).filter(is_chosen)
                labels = {"run_date": night.date, "family": family, "plan": name}
                append(night.db, "baseline_allocations", rows, **labels)


def _history(night: Night, plan: NightPlan) -> Ints:
    """The real shops; NONE where none is recorded, or the calendar has it closed throughout."""
    recorded = select(
        night.db,
        "select project_id, item_id, historical_partner_id from item_states where family = ?",
        plan.family,
    )
    rows = plan.items.select(KEY).join(recorded, on=KEY, how="left", maintain_order="left")
    shop, items = plan.shop_indexes(rows["historical_partner_id"]), plan.problem.items
    worked = np.pad(np.cumsum(plan.problem.shops.day_factor > 0, axis=1), ((0, 0), (1, 0)))
    return np.where(worked[shop, items.end] > worked[shop, items.start], shop, NONE)


def _slot_filling(night: Night, plan: NightPlan) -> Ints:
    return fill_slots(plan.problem)
