"""The lower bound, in a planner's words."""

import math
from collections.abc import Mapping
from typing import Any


def room_percent(solve: Mapping[str, Any]) -> int:
    """For a row of `solves`: the most that any plan could cut its cost by; 0 if proven best."""
    cost, bound = solve["objective_value"], solve["lower_bound"]
    if solve["status"] == "optimal" or cost <= max(bound, 0):
        return 0
    return math.ceil(100 * float(1 - max(bound, 0) / cost))


def bound_sentence(solve: Mapping[str, Any]) -> str:
    """For a row of `solves`."""
    room = room_percent(solve)
    if not room:
        return f"Proven best: no plan has a lower {solve['objective']} cost."
    return (
        f"No plan could cut the {solve['objective']} cost by more than {room}% "
        f"(from {solve['objective_value']:.4g} to {solve['lower_bound']:.4g})."
    )
