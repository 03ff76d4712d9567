"""Running a CVXPY model on HiGHS within the time limit, for every objective."""

import warnings

import cvxpy as cp

from yardload.tasks.allocation.deadline import Deadline

# The callers read each solve's status.
warnings.filterwarnings("ignore", "Solution may be inaccurate")

_RESERVE = 0.2  # of the time left, for building the model and for handing back HiGHS's plan


def run_highs(problem: cp.Problem, deadline: Deadline, **options: object) -> bool:
    """Whether HiGHS ended with a status that can be read."""
    if deadline.passed():
        return False
    reserve = _RESERVE * deadline.left
    try:
        problem.solve(cp.HIGHS, time_limit=deadline.left - reserve, **options)
    except (cp.SolverError, ValueError):  # the latter for a status that CVXPY does not know
        return False
    finally:
        deadline.passed(reserve)
    return True
