"""The lower bound, as a planner is told it."""

import math
from collections.abc import Mapping
from typing import Any


def proof_phrase(solve: Mapping[str, Any]) -> tuple[str, int]:
    """For a row of `solves`: the name of the phrase that says what is proven, and its percentage.

    That is the gap. For a solve without one it is the share of the cost that the bound leaves open.
    """
    cost, bound, gap = solve["objective_value"], max(solve["lower_bound"], 0), solve.get("gap")
    if solve["status"] == "optimal" or cost <= bound or gap == 0:
        return "proven", 0
    if gap is None:
        return "room", math.ceil(100 * (1 - bound / cost))
    return "gap", math.ceil(100 * gap)
