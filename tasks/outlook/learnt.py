"""What a family's history says about its jobs' dates. There are two opinions of each.

By the *queue*, the workday of shipping is the sum of the unhindered day, a pull towards the plan,
the weighted wait, any setback, what was learnt of such jobs (an offset and extra days), and a
residual. By *slip*, it is the plan's day plus what the shop's jobs have slipped. The forecast lies
between the two, nearer to the one that has lately been right.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from yardload.tasks.outlook.jobs import OpenJobs
from yardload.tasks.outlook.projection import Projection
from yardload.tasks.outlook.queues import Floats
from yardload.tasks.outlook.residuals import ResidualDistribution
from yardload.tasks.outlook.together import USUAL_TOGETHERNESS

SLIP_SPREAD = 5.0  # the workdays in a residual of slip; it only sets what is assumed at first
# A shop that has been seen to work off a queue of this many workdays without the wait is taken to
# cope with a longer one too. Where no such queue was ever seen, a long one is believed.
TELLING_WAIT = 20.0
LEAST_BELIEF = 0.1  # in a wait beyond any that was seen


@dataclass(frozen=True)
class Learnt:
    is_learnt: bool = False
    queue_weight: float = 1.0  # how much of a projected wait has come true
    plan_weight: float = 0.0  # how far shops work to the plan, and not as soon as they can
    longest_wait: float = 0.0  # history says nothing of longer ones
    offset: float = 0.0
    residuals: ResidualDistribution = field(default_factory=ResidualDistribution)
    # The workdays that such a job takes at such a shop beyond the rest. It depends on the job, its
    # shop and its start, and never on the other jobs, so that trials can reuse it.
    trees: Callable[[OpenJobs], Floats] | None = None
    slips: ResidualDistribution = field(default_factory=ResidualDistribution)  # a kind a shop
    slip_weight: float = 0.0  # slip's part in the forecast
    soonest_day: int = 0  # 1 if the night's own shipments are reported by the time that it runs
    caution: float = 1.0  # stretches the days from the median to any later quantile
    togetherness: float = USUAL_TOGETHERNESS  # of the jobs of one package

    @property
    def wait_share(self) -> float:
        """The part of a day's more wait in the queue by which a forecast moves."""
        return self.queue_weight * (1 - self.slip_weight)

    def extra_days(self, jobs: OpenJobs) -> Floats:
        return self.trees(jobs) if self.trees and len(jobs) else np.zeros(len(jobs))

    def wait(self, projection: Projection) -> Floats:
        """The workdays that the queue adds to the forecast."""
        seen = np.minimum(projection.wait, self.longest_wait)
        return np.asarray(self.wait_share * seen + self._unheard_of(projection))

    def by_queue(
        self, projection: Projection, planned: Floats, extra_days: Floats | float = 0.0
    ) -> Floats:
        """The workday of shipping, but for the residual."""
        usual = self.offset + self.plan_weight * (planned - projection.unhindered)
        # A job spends those usual days looking idle. They are not to count twice.
        idle = np.maximum(projection.idle - np.maximum(usual, 0), 0)
        queued = self.queue_weight * (idle + np.minimum(projection.wait, self.longest_wait))
        return np.asarray(
            projection.unhindered + usual + queued + self.news(projection) + extra_days
        )

    def news(self, projection: Projection) -> Floats:
        """The workdays that history cannot speak of, which both opinions add."""
        return projection.setback + self._unheard_of(projection)

    def _unheard_of(self, projection: Projection) -> Floats:
        belief = max(self.wait_share, 1 - self.longest_wait / TELLING_WAIT, LEAST_BELIEF)
        return np.asarray(belief * np.maximum(projection.wait - self.longest_wait, 0))


def spread(projection: Projection, foreseen: Floats) -> Floats:
    """The workdays that a residual of 1 stands for. Waits add up, hence the square root."""
    return np.asarray(np.sqrt(np.maximum(foreseen - projection.began, 0) + 1))
