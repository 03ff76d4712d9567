"""The lower bound, as a planner is told it."""

import math
from collections.abc import Mapping
from typing import Any


def room_percent(solve: Mapping[str, Any]) -> int:
    """For a row of `solves`: the most that any plan could cut its cost by; 0 if proven best."""
    cost, bound = solve["objective_value"], solve["lower_bound"]
    if solve["status"] == "optimal" or cost <= max(bound, 0):
        return 0
    return math.ceil(100 * float(1 - max(bound, 0) / cost))
