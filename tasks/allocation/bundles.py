"""Pins and lots, settled before any search: a plan is then one shop for each bundle of items."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from math import comb

import numpy as np

from yardload.tasks.allocation.loads import NewWork, new_work
from yardload.tasks.allocation.problem import NONE, Bools, Floats, Ints, Items, Problem

_MOST_COVERS_TRIED = 2_000


@dataclass(frozen=True)
class Bundles:
    """Items that move together: a lot, a part of a lot that must be split, or a single item."""

    of_item: Ints
    eligible: Bools  # bundle x shop, after pins and lots
    split_lots: tuple[int, ...] = ()

    @cached_property
    def free(self) -> Bools:
        """The bundles that have a choice of shop."""
        choices: Ints = self.eligible.sum(axis=1)
        return choices > 1

    @cached_property
    def members(self) -> tuple[Ints, Ints]:
        """All items in the order of their bundles, and where each bundle begins among them."""
        sizes = np.bincount(self.of_item, minlength=len(self.eligible))
        return np.argsort(self.of_item, kind="stable"), np.append(0, sizes.cumsum())

    @cached_property
    def leader(self) -> Ints:
        """One item of each bundle."""
        order, first = self.members
        return order[first[:-1]]

    def work(self, problem: Problem) -> Floats:
        return np.bincount(self.of_item, problem.items.work).astype(float)

    def fixed_work(self, problem: Problem) -> NewWork:
        """The work of the bundles that have no choice."""
        items = np.flatnonzero(~self.free[self.of_item])
        return new_work(problem, self.eligible[self.of_item[items]].argmax(axis=1), items)

    def held(self, shop: Ints, loose: Ints) -> "Bundles":
        """These bundles with all but the `loose` ones fixed where the plan has them."""
        eligible = shop[self.leader, None] == np.arange(self.eligible.shape[1])
        eligible[loose] = self.eligible[loose]
        return replace(self, eligible=eligible)

    def as_kept(self, keep: Ints) -> "Bundles":
        """These bundles, each fixed where a plan has it if it may stay there."""
        return self.held(keep, loose=np.flatnonzero(~_may_stay(self.eligible, keep[self.leader])))


def bundle(items: Items) -> Bundles:
    """Group the items so that any choice of eligible shops keeps the pins and the lots."""
    eligible = _after_pins(items)
    leader = np.arange(len(items.work))
    split = []
    for lot in lots(items):
        parts = _parts(eligible[lot], items.pin[lot], int(items.lot_home[lot].max()))
        for part, shops in parts:
            leader[lot[part]] = lot[part][0]
            eligible[lot[part]] = shops
        if len(parts) > 1:
            split.append(int(items.lot[lot[0]]))
    leaders, of_item = np.unique(leader, return_inverse=True)
    return Bundles(of_item, eligible[leaders], tuple(split))


def bundle_as_kept(items: Items, keep: Ints) -> Bundles:
    """The bundles, with the lots that have to be split left in the shops that `keep` gives them."""
    bundles = bundle(items)
    stays = (
        np.isin(items.lot, bundles.split_lots)
        & (items.pin == NONE)
        & _may_stay(items.eligible, keep)
    )
    return bundle(replace(items, pin=np.where(stays, keep, items.pin))) if stays.any() else bundles


def _may_stay(eligible: Bools, shop: Ints) -> Bools:
    return np.asarray((shop != NONE) & eligible[np.arange(len(shop)), shop])


def without_lots(items: Items, numbers: tuple[int, ...]) -> Items:
    """The same items with these lots dissolved."""
    return replace(items, lot=np.where(np.isin(items.lot, numbers), NONE, items.lot))


def lots(items: Items) -> list[Ints]:
    """The items of each lot."""
    in_lot = np.flatnonzero(items.lot != NONE)
    in_lot = in_lot[np.argsort(items.lot[in_lot], kind="stable")]
    return np.split(in_lot, np.flatnonzero(np.diff(items.lot[in_lot])) + 1) if len(in_lot) else []


def alike(eligible: Bools) -> tuple[Ints, Bools]:
    """A number for each row, shared by equal rows, and the row that each number stands for."""
    packed = np.ascontiguousarray(np.packbits(eligible, axis=1))
    rows = packed.view(f"V{packed.shape[1]}").ravel()
    _, first, number = np.unique(rows, return_index=True, return_inverse=True)
    return number, eligible[first]


def common_shops(eligible: Bools) -> Bools:
    """The shops that can make all of these items."""
    return np.asarray(eligible.all(axis=0))


def _after_pins(items: Items) -> Bools:
    eligible, pinned = items.eligible.copy(), items.pin != NONE
    eligible[pinned] = items.pin[pinned, None] == np.arange(eligible.shape[1])
    return eligible


def _parts(eligible: Bools, pin: Ints, home: int) -> list[tuple[Bools, Bools]]:
    """One lot in as few shops as can be: the items and the eligible shops of each part."""
    if home == NONE and (common := common_shops(eligible)).any():
        return [(np.ones(len(eligible), bool), common)]
    given = [shop for shop in dict.fromkeys([home, *pin.tolist()]) if shop != NONE]
    left = np.ones(len(eligible), bool)
    parts = []
    for shop in given + _fewest_shops(eligible[~eligible[:, given].any(axis=1)]):
        part = left & eligible[:, shop]
        left &= ~part
        if part.any():
            only = np.arange(eligible.shape[1]) == shop
            parts.append((part, only if shop in given else common_shops(eligible[part])))
    return parts


def _fewest_shops(eligible: Bools) -> list[int]:
    """Shops that between them can make all these items: the fewest, unless that takes too long."""
    if not len(eligible):
        return []
    _, shops = np.unique(eligible, axis=1, return_index=True)
    shops = shops[np.argsort(-eligible[:, shops].sum(axis=0), kind="stable")]
    for count in range(1, len(shops) + 1):
        if comb(len(shops), count) > _MOST_COVERS_TRIED:
            break
        for cover in combinations(shops.tolist(), count):
            if eligible[:, cover].any(axis=1).all():
                return list(cover)
    widest = int(shops[0])
    return [widest, *_fewest_shops(eligible[~eligible[:, widest]])]
