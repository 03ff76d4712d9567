"""Convex costs made of straight pieces, each a function of one sum over a plan's items.

The MILP holds such a cost exactly, with one row for each sum and one variable for each piece.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from yardload.tasks.allocation.problem import Floats, Ints


@dataclass(frozen=True)
class Curves:
    """A curve for each row. A row's pieces lie side by side, with rising slopes."""

    at_zero: Floats  # each curve's value
    row: Ints  # the rest is by piece
    low: Floats
    high: Floats
    slope: Floats

    @classmethod
    def of(cls, knots: Floats, slopes: Floats, at_zero: Floats | None = None) -> "Curves":
        """From row x knot, where the pieces begin and end, and row x piece."""
        low, high = knots[:, :-1], knots[:, 1:]
        real = high > low
        at_zero = np.zeros(len(knots)) if at_zero is None else at_zero
        slopes = np.broadcast_to(slopes, real.shape)
        return cls(at_zero, real.nonzero()[0], low[real], high[real], slopes[real])

    @classmethod
    def stacked(cls, parts: Sequence["Curves"]) -> "Curves":
        firsts = np.cumsum([0, *map(len, parts)])
        return cls(
            np.concatenate([part.at_zero for part in parts]),
            np.concatenate([part.row + first for part, first in zip(parts, firsts, strict=False)]),
            np.concatenate([part.low for part in parts]),
            np.concatenate([part.high for part in parts]),
            np.concatenate([part.slope for part in parts]),
        )

    def __len__(self) -> int:
        return len(self.at_zero)

    @cached_property
    def reach(self) -> tuple[Floats, Floats]:
        """The least and the most of each piece that a sum can cover, going out from zero."""
        origin = np.clip(0, self.low, self.high)
        return self.low - origin, self.high - origin

    def covered(self, sums: Floats) -> Floats:
        """How much of each piece lies between zero and its row's sum; negative below zero."""
        return np.asarray(
            np.clip(sums[self.row], self.low, self.high) - np.clip(0, self.low, self.high)
        )

    def values(self, sums: Floats) -> Floats:
        return self.at_zero + np.bincount(self.row, self.slope * self.covered(sums), len(self))

    def slopes(self, sums: Floats) -> Floats:
        """Each curve's slope at its row's sum."""
        return self.slope[self._piece(np.arange(len(self)), sums)]

    def rise(self, row: Ints, before: Floats, added: Floats) -> Floats:
        """How much the curves of these rows rise when so much is added to their sums."""
        old, new, height = (
            self._piece(row, before),
            self._piece(row, before + added),
            self._lines[1],
        )
        turn = height[new] - height[old] + (self.slope[new] - self.slope[old]) * before
        return np.asarray(turn + self.slope[new] * added)

    def possible(self, prices: Floats) -> Floats:
        """The nearest prices at which no curve would rather run off along an endless piece."""
        least, most = np.full(len(self), -np.inf), np.full(len(self), np.inf)
        least[self.row[np.isinf(self.low)]] = self.slope[np.isinf(self.low)]
        most[self.row[np.isinf(self.high)]] = self.slope[np.isinf(self.high)]
        return np.clip(prices, least, most)

    def _piece(self, row: Ints, sums: Floats) -> Ints:
        """The piece in which each sum lies. Complex numbers sort by row first, and then by sum."""
        return np.searchsorted(self._lines[0], row + 1j * sums, "right") - 1

    @cached_property
    def _lines(self) -> tuple[NDArray[np.complex128], Floats]:
        """Where each piece begins, and its line's height at zero, up to a constant for each row."""
        is_first = np.diff(self.row, prepend=-1) > 0
        begins = self.row.astype(complex)
        begins.imag = np.where(is_first, -np.inf, self.low)
        return begins, -(np.diff(self.slope, prepend=0) * np.where(is_first, 0, self.low)).cumsum()
