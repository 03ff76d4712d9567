"""What a family's history says about the projections of its queues.

The workday of shipping is the sum of the unhindered day, the weighted wait in the queue, any
setback, what was learnt of such jobs (an offset and extra days), and a residual.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.projection import Projection
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.outlook.residuals import ResidualDistribution


@dataclass(frozen=True)
class Learnt:
    is_learnt: bool = False
    queue_weight: float = 1.0  # how much of a projected wait has come true
    longest_wait: float = 0.0  # history says nothing of longer ones, so the excess counts in full
    offset: float = 0.0
    residuals: ResidualDistribution = field(default_factory=ResidualDistribution)
    # The workdays that such a job takes at such a shop beyond the rest. It depends on the job, its
    # shop and its start, and never on the other jobs, so that trials can reuse it.
    trees: Callable[[OpenJobs], Floats] | None = None

    def extra_days(self, jobs: OpenJobs) -> Floats:
        return self.trees(jobs) if self.trees and len(jobs) else np.zeros(len(jobs))

    def wait(self, projection: Projection) -> Floats:
        doubted = np.minimum(projection.wait, self.longest_wait)
        return np.asarray(projection.wait - (1 - self.queue_weight) * doubted)

    def foreseen(self, projection: Projection, extra_days: Floats | float = 0.0) -> Floats:
        """The workday of shipping, but for the residual."""
        learnt = self.offset + extra_days
        # A job of a slow kind spends its extra days looking idle. They are not to count twice.
        idle = self.queue_weight * np.maximum(projection.idle - np.maximum(learnt, 0), 0)
        queued = projection.unhindered + self.wait(projection) + projection.setback
        return np.asarray(queued + idle + learnt)


def spread(projection: Projection, foreseen: Floats) -> Floats:
    """The workdays that a residual of 1 stands for."""
    return np.asarray(np.sqrt(np.maximum(foreseen - projection.began, 0) + 1))
