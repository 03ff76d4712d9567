"""Placing the night's items: makers first, each with a painter in view, and then the painters."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import NONE, Problem
from yardload.tasks.painting.pairing import Pairing
from yardload.tasks.placing.load import KEY, PLAN_TABLES, NightPlan, families, load_plan
from yardload.tasks.placing.step import (
    PLACING_TABLES,
    solved,
    store_solution,
    with_earlier_choices_pinned,
)
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import create_temporary, select

_NO_PAIRS = pl.DataFrame(schema=dict.fromkeys((*KEY, "partner_id", "found_by"), pl.String))


@uses(reads=PLAN_TABLES, writes=[*PLACING_TABLES, "paired_painters"])
def place_makers(night: Night) -> str:
    pairing, said = pairing_of(night), []
    for plan, problem in makers_problems(night, pairing):
        solution = solved(night, problem)
        if pairing:
            pairing.book(plan, solution)
        said.append(store_solution(night, plan, solution))
    create_temporary(night.db, "paired_painters", pairing.pairs if pairing else _NO_PAIRS)
    return "; ".join(said)


@uses(reads=[*PLAN_TABLES, "paired_painters"], writes=PLACING_TABLES)
def place_painters(night: Night) -> str | None:
    if not (found := painters_problem(night)):
        return None
    plan, problem = found
    solution, pairs = solved(night, problem), select(night.db, "from paired_painters")
    if pairs.height and (problem.items.pin != NONE).all():
        solution = replace(solution, found_by=pairs["found_by"][0])
    return store_solution(night, plan, solution)


def makers_problems(night: Night, pairing: Pairing | None) -> Iterator[tuple[NightPlan, Problem]]:
    for family in families(night.db, night.date):
        if family != night.settings.paint_family and (plan := load_plan(night, family)):
            problem = with_earlier_choices_pinned(plan)
            yield plan, pairing.with_painting(plan, problem) if pairing else problem


def painters_problem(night: Night) -> tuple[NightPlan, Problem] | None:
    """A painter who was chosen with the maker stays, if the item's real days allow it."""
    if PAINT not in families(night.db, night.date) or not (plan := load_plan(night, PAINT)):
        return None
    pairs, problem = select(night.db, "from paired_painters"), with_earlier_choices_pinned(plan)
    paired = plan.items.select(KEY).join(pairs, on=KEY, how="left", maintain_order="left")
    painter, items = plan.shop_indexes(paired["partner_id"]), problem.items
    stays = (items.pin == NONE) & (painter != NONE)
    stays &= items.eligible[np.arange(len(painter)), painter]
    return plan, replace(problem, items=replace(items, pin=np.where(stays, painter, items.pin)))


def pairing_of(night: Night) -> Pairing | None:
    """Only `due` chooses maker and painter together."""
    waiting = select(night.db, "from jobs where is_painting and state = 'unallocated'")
    if night.settings.allocation.objective != "due" or waiting.is_empty():
        return None
    painters = load_plan(night, PAINT, waiting) if PAINT in families(night.db, night.date) else None
    return Pairing(night.outlook, painters) if painters else None
