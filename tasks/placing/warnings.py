"""What a planner should be told about a plan: overload, and rules that it does not keep."""

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import Clash, Ints
from yardload.tasks.allocation.rules import clashes
from yardload.tasks.common.phrases import counted, listed
from yardload.tasks.placing.load import NightPlan
from yardload.tasks.placing.rounds import ROUNDS

PLAN_WARNINGS = ["overload", "lot", "max_load", "min_share", "max_share"]


def plan_warnings(plan: NightPlan, shop: Ints, rounds: Ints) -> pl.DataFrame:
    overloaded = np.bincount(shop[rounds == ROUNDS.index("overload")])
    rows = [
        (
            "overload",
            plan.partner_ids[i],
            f"{plan.partner_ids[i]} is given {counted(overloaded[i], 'item')} beyond its slots.",
        )
        for i in np.flatnonzero(overloaded)
    ]
    rows += [
        (clash.rule, plan.partner_ids[clash.shops[0]], _sentence(plan, clash))
        for clash in clashes(plan.problem, shop)
    ]
    return pl.DataFrame(rows, schema=["kind", "partner_id", "message"], orient="row")


def _sentence(plan: NightPlan, clash: Clash) -> str:
    shops = listed([plan.partner_ids[i] for i in clash.shops])
    if clash.rule == "lot":
        broken = f"Lot {plan.items['lot_id'][clash.items[0]]} is split over {shops}"
    else:
        broken = f"{clash.rule} {clash.limit:.0%} of {shops} is not kept ({clash.reached:.1%})"
    against = f": it clashes with {listed(clash.against)}" if clash.against else ""
    return f"{broken}{against}."
