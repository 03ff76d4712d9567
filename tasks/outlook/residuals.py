"""How far off forecasts are, as a distribution that has a say on jobs that are still open.

A residual is the day of shipping less the day foreseen, over the square root of the days that were
foreseen for the job's stage: waits add up, and so their spread grows like that.
"""

from dataclasses import dataclass, field

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats

GRID = np.sinh(np.linspace(-8, 8, 321)) / 2  # fine in the middle, and far into the tails
PRIOR_JOBS = 10  # what is assumed before any residual is known counts like this many
PRIOR_SPREAD = 0.6  # nine jobs in ten that should take 19 days then take no more than 24


def _prior_hazard() -> Floats:
    """Student's t with two degrees of freedom: the later a job is, the longer it will yet take."""
    residual = GRID / PRIOR_SPREAD
    return np.asarray(-np.log(0.5 - residual / (2 * np.sqrt(2 + residual**2))))


@dataclass(frozen=True)
class ResidualDistribution:
    hazard: Floats = field(default_factory=_prior_hazard)  # -log P(above each point of GRID)

    @classmethod
    def exact(cls) -> "ResidualDistribution":
        """That of forecasts which always come true."""
        return cls(np.cumsum(np.where(GRID > 0, 10, 1e-9)))

    @classmethod
    def seen(cls, entered: Floats, left: Floats, has_shipped: Bools) -> "ResidualDistribution":
        """The Kaplan-Meier estimate from jobs that were each watched from one residual to another.

        A job that has not shipped counts for as long as it is known not to have.
        """

        def counts(residuals: Floats) -> Floats:
            return np.bincount(np.searchsorted(GRID[:-1], residuals), minlength=len(GRID)).astype(
                float
            )

        shipped, lost = counts(left[has_shipped]), counts(left[~has_shipped])
        watched = (counts(entered) - shipped - lost).cumsum() + shipped + lost / 2
        prior = -np.expm1(-np.diff(_prior_hazard(), prepend=0))
        chance = (shipped + PRIOR_JOBS * prior) / (watched + PRIOR_JOBS)
        return cls(-np.log1p(-chance).cumsum())

    def quantile(self, share: float, above: Floats) -> Floats:
        """The residual that this share of jobs stay within, of those whose residual is `above`."""
        hazard = np.interp(above, GRID, self.hazard) - np.log1p(-share)
        return np.asarray(np.maximum(np.interp(hazard, self.hazard, GRID), above))

    def safety(self, share: float) -> float:
        """How far this quantile lies beyond the median."""
        median, safe = (self.quantile(each, GRID[:1])[0] for each in (0.5, share))
        return float(safe - median)

    def chance(self, beyond: Floats, above: Floats) -> Floats:
        """P(residual > beyond | residual > above)."""
        hazard = np.interp(beyond, GRID, self.hazard) - np.interp(above, GRID, self.hazard)
        return np.asarray(np.exp(-np.maximum(hazard, 0)))
