"""The term of `due` that counts days late by package. A package waits for its last item."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy import sparse

from yardload.tasks.allocation.problem import Floats, Ints
from yardload.tasks.outlook.jobs import Columns


@dataclass(frozen=True)
class Delays(Columns):
    """An entry for each placing that would hold up a package. Many placings have none."""

    column: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    package: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    cost: Floats = field(default_factory=lambda: np.zeros(0))  # if nothing held it up for longer
    # The item's part in its package; a package's parts add up to 1. Its greatest cost is no less
    # than their mean by these parts, which gives the relaxation and the bound a linear term.
    share: Floats = field(default_factory=lambda: np.zeros(0))

    def worst(self, packages: int) -> Floats:
        """By package: what it costs if all these placings are made."""
        worst = np.zeros(packages)
        np.maximum.at(worst, self.package, self.cost)
        return worst

    def total(self, taken: Ints | None = None) -> float:
        """What the packages cost if these columns are taken; by default, all."""
        made = self if taken is None else self[np.isin(self.column, taken)]
        return float(made.worst(self.package.max(initial=0) + 1).sum())

    def beyond(self, others: "Delays") -> "Delays":
        """What is left to pay, if these other placings are made in any case."""
        paid = others.worst(np.append(self.package, others.package).max(initial=0) + 1)
        left = replace(self, cost=self.cost - paid[self.package])
        return left[left.cost > 0]

    def of_columns(self, column: Ints) -> "Delays":
        """With each placing in this column. Of its items in one package, the last one counts."""
        ordered = replace(self, column=column[self.column])[np.argsort(-self.cost, kind="stable")]
        pair = ordered.column * (self.package.max(initial=0) + 1) + ordered.package
        return ordered[np.unique(pair, return_index=True)[1]]

    def charged(self, columns: int, part: Floats | float = 1.0) -> Floats:
        """By column: this part of what it would cost its packages by itself."""
        return np.bincount(self.column, part * self.cost, columns).astype(float)

    def rows(self, group: Ints) -> tuple[sparse.csr_array, Ints]:
        """A row of costs by column for each group in each package, and that package's number."""
        count = (numbers := self.numbers).max() + 1
        pairs, row = np.unique(group[self.column] * count + numbers, return_inverse=True)
        costs = sparse.csr_array((self.cost, (row, self.column)), (len(pairs), len(group)))
        return costs, pairs % count

    @property
    def numbers(self) -> Ints:
        """Each entry's package, counted among those that have any."""
        return np.unique(self.package, return_inverse=True)[1]
