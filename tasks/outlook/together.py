"""When the last of several jobs will ship, allowing for jobs that slip together.

Multiplying the jobs' chances would be too gloomy, since one cause often holds up many. Taking the
least of them would be too hopeful. Gumbel's copula lies between the two, and has one parameter.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yardload.tasks.outlook.queues import Floats, Ints

# Kendall's tau between the misses of two jobs of one package, until the yard's history says more.
USUAL_TOGETHERNESS = 0.3
_LEAST_CHANCE = 1e-12


def chance_of_all(group: Ints, chance: Floats, togetherness: float) -> Floats:
    """By group: the chance that all its jobs have shipped, from the `chance` of each."""
    doubt, apart = -np.log(chance.clip(_LEAST_CHANCE, 1)), 1 - togetherness
    return np.asarray(np.exp(-(np.bincount(group, doubt ** (1 / apart)) ** apart)))


@dataclass(frozen=True)
class Groups:
    """Jobs in groups, which are numbered from 0 without a gap."""

    group: Ints  # by job
    chance_by: Callable[[Ints], Floats]  # that each job ships by its day
    togetherness: float = USUAL_TOGETHERNESS  # 0 if jobs slip each on its own, near 1 if as one

    def chance(self, day: Ints) -> Floats:
        """By group: the chance that all its jobs have shipped by its day."""
        return chance_of_all(self.group, self.chance_by(day[self.group]), self.togetherness)

    def day(self, share: float, soonest: Ints, reach: int) -> Ints:
        """By group: the first day with this chance, from `soonest` to `reach` days after it."""
        low, high = soonest, soonest + reach
        while (low < high).any():
            middle = (low + high) // 2
            holds = self.chance(middle) >= share - 1e-9
            low, high = (
                np.where(holds, low, np.minimum(middle + 1, high)),
                np.where(holds, middle, high),
            )
        return low
