"""How far off forecasts are, as a distribution that has a say on jobs that are still open.

A miss is the day of shipping less the day foreseen, over the square root of the days that were
foreseen for the job's stage: waits add up, and so their spread grows like that.
"""

from dataclasses import dataclass, field

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats

GRID = np.sinh(np.linspace(-8, 8, 321)) / 2  # fine in the middle, and far into the tails
PRIOR_JOBS = 10  # what is assumed before any miss is known counts like this many misses
PRIOR_SPREAD = 0.6  # nine jobs in ten that should take 19 days then take no more than 24


def _prior_hazard() -> Floats:
    """Student's t with two degrees of freedom: the later a job is, the longer it will yet take."""
    miss = GRID / PRIOR_SPREAD
    return np.asarray(-np.log(0.5 - miss / (2 * np.sqrt(2 + miss**2))))


@dataclass(frozen=True)
class Misses:
    hazard: Floats = field(default_factory=_prior_hazard)  # -log P(miss > each point of GRID)

    @classmethod
    def seen(cls, entered: Floats, left: Floats, has_shipped: Bools) -> "Misses":
        """The Kaplan-Meier estimate from jobs that were each watched from one miss to another.

        A job that has not shipped counts for as long as it is known not to have.
        """

        def counts(misses: Floats) -> Floats:
            return np.bincount(np.searchsorted(GRID[:-1], misses), minlength=len(GRID)).astype(
                float
            )

        shipped, lost = counts(left[has_shipped]), counts(left[~has_shipped])
        watched = (counts(entered) - shipped - lost).cumsum() + shipped + lost / 2
        prior = -np.expm1(-np.diff(_prior_hazard(), prepend=0))
        chance = (shipped + PRIOR_JOBS * prior) / (watched + PRIOR_JOBS)
        return cls(-np.log1p(-chance).cumsum())

    def quantile(self, share: float, above: Floats) -> Floats:
        """The miss that this share of jobs stay within, of those whose miss is `above`."""
        hazard = np.interp(above, GRID, self.hazard) - np.log1p(-share)
        return np.asarray(np.maximum(np.interp(hazard, self.hazard, GRID), above))

    def safety(self, share: float) -> float:
        """How far the miss that this share of all jobs stay within lies beyond the median."""
        median, safe = (self.quantile(each, GRID[:1])[0] for each in (0.5, share))
        return float(safe - median)

    def chance(self, beyond: Floats, above: Floats) -> Floats:
        """P(miss > beyond | miss > above)."""
        hazard = np.interp(beyond, GRID, self.hazard) - np.interp(above, GRID, self.hazard)
        return np.asarray(np.exp(-np.maximum(hazard, 0)))
