"""How far off a date is, as a distribution that has a say on jobs that are still open.

A residual is the workday of shipping less the workday foreseen, over some measure of spread.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats, Ints

GRID = np.sinh(np.linspace(-8, 8, 321)) / 2  # fine in the middle, and far into the tails
PRIOR_JOBS = 10  # what is assumed before any residual is known counts like this many
PRIOR_SPREAD = 0.6  # nine jobs in ten that should take 19 days then take no more than 24


def _prior_hazard() -> Floats:
    """Student's t with two degrees of freedom: the later a job is, the longer it will yet take."""
    residual = GRID / PRIOR_SPREAD
    return np.asarray(-np.log(0.5 - residual / (2 * np.sqrt(2 + residual**2))))


@dataclass(frozen=True)
class ResidualDistribution:
    """One distribution, or one for each `kind` of job, such as those of each shop."""

    # -log P(above each point of GRID); with several kinds, a row for each.
    hazard: Floats = field(default_factory=_prior_hazard)

    @classmethod
    def exact(cls) -> "ResidualDistribution":
        """That of forecasts which always come true."""
        return cls(np.cumsum(np.where(GRID > 0, 10, 1e-9)))

    @classmethod
    def seen(
        cls,
        entered: Floats,
        left: Floats,
        has_shipped: Bools,
        prior: "ResidualDistribution | None" = None,
    ) -> "ResidualDistribution":
        """The Kaplan-Meier estimate from jobs that were each watched from one residual to another.

        A job that has not shipped counts for as long as it is known not to have. Where few jobs
        were watched, the `prior` has its say.
        """

        def counts(residuals: Floats) -> Ints:
            return np.bincount(np.searchsorted(GRID[:-1], residuals), minlength=len(GRID))

        shipped, lost = counts(left[has_shipped]), counts(left[~has_shipped])
        watched = (counts(entered) - shipped - lost).cumsum() + shipped + lost / 2
        assumed = -np.expm1(-np.diff((prior or cls()).hazard, prepend=0))
        chance = (shipped + PRIOR_JOBS * assumed) / (watched + PRIOR_JOBS)
        return cls(-np.log1p(-chance).cumsum())

    def quantile(self, share: float, above: Floats, kind: Ints | int = 0) -> Floats:
        """The residual that this share of jobs stay within, of those whose residual is `above`."""
        return np.asarray(self.quantiles(np.array([share]), above, kind)[0])

    def quantiles(self, shares: Floats, above: Floats, kind: Ints | int = 0) -> Floats:
        """The same for several shares, a row each."""
        grid, hazard = self._in_one_line
        last = (np.asarray(kind) % (len(grid) // len(GRID)) + 1) * len(GRID) - 1
        shift = grid[last] - GRID[-1]
        reached = np.interp(above.clip(GRID[0], GRID[-1]) + shift, grid, hazard)
        wanted = np.minimum(reached - np.log1p(-shares)[:, None], hazard[last])
        return np.asarray(np.maximum(np.interp(wanted, hazard, grid) - shift, above))

    @property
    def median(self) -> float:
        return float(self.quantile(0.5, GRID[:1])[0])

    def with_median(self, median: float) -> "ResidualDistribution":
        """The same shape, moved along."""
        return ResidualDistribution(np.interp(GRID + self.median - median, GRID, self.hazard))

    def safety(self, share: float) -> float:
        """How far this quantile lies beyond the median; with several kinds, for the last."""
        median, safe = self.quantiles(np.array([0.5, share]), GRID[:1], kind=-1)[:, 0]
        return float(safe - median)

    def chance(self, beyond: Floats, above: Floats) -> Floats:
        """P(residual > beyond | residual > above); with several kinds, for the last."""
        last = np.atleast_2d(self.hazard)[-1]
        hazard = np.interp(beyond, GRID, last) - np.interp(above, GRID, last)
        return np.asarray(np.exp(-np.maximum(hazard, 0)))

    @cached_property
    def _in_one_line(self) -> tuple[Floats, Floats]:
        """The kinds' curves end to end as one rising curve, so that one look-up serves all jobs."""
        hazard = np.atleast_2d(self.hazard)
        kinds = np.arange(len(hazard))[:, None]
        return (GRID + kinds * 4 * GRID[-1]).ravel(), (hazard + kinds * (hazard.max() + 1)).ravel()
