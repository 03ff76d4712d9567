from dataclasses import replace

import numpy as np
import pytest

from yardload.tasks.allocation.bundles import bundle
from yardload.tasks.allocation.candidate import Candidate
from yardload.tasks.allocation.level.kernel import walk
from yardload.tasks.allocation.level.walker import Walker
from yardload.tasks.allocation.loads import mean_load
from yardload.tasks.allocation.slot_filling import fill_slots

from support.problems import random_problem


def begin(night):
    return Walker(night, bundle(night.items)), Candidate.of(
        night, fill_slots(night), "slot_filling"
    )


@pytest.mark.parametrize("objective", ["level", "paper"])
@pytest.mark.parametrize("seed", range(12))
def test_incremental_costs_equal_a_full_recomputation(seed, objective):
    night = random_problem(seed, 40, 5, days=12, objective=objective, messy=True)
    walker, before = begin(night)
    layout, price = walker.layout, 3.0
    position = layout.position(before)
    change = walk(layout.pieces, layout.landscape, position, walker.step(0.05, 20_000, price))
    after = layout.plan(position, "search")

    # The kernel measures from the mean it began with, which shifts where calendars differ.
    shift = mean_load(night, after.new) - position.mean
    held_still = (objective == "level") * night.weights.load * (shift**2).sum() / night.open_days
    assert (after.shop != before.shop).any()
    assert change == pytest.approx(
        walker.merit(after, price) + held_still - walker.merit(before, price), abs=1e-8
    )
    is_open = night.slots > 0
    assert position.load[is_open] == pytest.approx(layout.position(after).load[is_open])
    assert position.mix == pytest.approx(layout.position(after).mix)


@pytest.mark.parametrize("seed", range(8))
def test_the_quick_estimate_refuses_no_move_that_gains(seed):
    night = random_problem(seed, 20, 4, days=10, load=0.5 + seed / 10)
    night = replace(night, shops=replace(night.shops, max_load=np.array([0.9, *[np.inf] * 3])))
    walker, plan = begin(night)
    plan = walker.walk(plan, walker.step(0, 200_000, 2.0))
    for item, shop in zip(*night.items.eligible.nonzero(), strict=True):
        moved = Candidate.of(night, np.where(np.arange(20) == item, shop, plan.shop), "")
        assert walker.merit(moved, 2.0) >= walker.merit(plan, 2.0) - 1e-10
