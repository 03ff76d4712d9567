"""Problems for the engine's tests: written out by hand, or drawn at random and enumerated."""

from dataclasses import replace
from itertools import product

import numpy as np

from yardload.tasks.allocation.problem import NONE, Items, Painting, Problem, Shops, Weights
from yardload.tasks.outlook.queues import Jobs


def problem(work, capacity, *, days=1, objective="level", weights=None, **given):
    """Items that any shop can make, on all `days`, in idle shops; any field can be `given`."""
    count, shops = len(work), len(capacity)

    def field(name, default, shape, kind=float):
        return np.broadcast_to(np.array(given.pop(name, default), kind), shape).copy()

    items = Items(
        work=np.array(work, float),
        start=field("start", 0, count, int),
        end=field("end", days, count, int),
        urgency=field("urgency", 0, count, int),
        eligible=field("eligible", True, (count, shops), bool),
        pin=field("pin", NONE, count, int),
        lot=field("lot", NONE, count, int),
        lot_home=field("lot_home", NONE, count, int),
    )
    state = Shops(
        capacity=np.array(capacity, float),
        virtual_share=field("virtual_share", 0, shops),
        day_factor=field("day_factor", 1, (shops, items.end.max(initial=days))),
        booked=field("booked", 0, (shops, days)),
        booked_mix=field("booked_mix", 0, (shops, 3)),
        load_factor=field("load_factor", 1, shops),
        max_load=field("max_load", np.inf, shops),
        min_share=field("min_share", 0, shops),
        max_share=field("max_share", 1, shops),
    )
    assert not given, f"no such field: {list(given)}"
    return Problem(items, state, objective, weights or Weights())


def timed(night, held=(), **given):
    """The night with queues: `held` lists (shop, work, due), and any field can be `given`."""
    shop, work, due = np.array(held, float).reshape(-1, 3).T
    zero = np.zeros(len(shop), int)
    jobs = Jobs(shop.astype(int), work, zero, due.astype(int), zero, zero > 0)
    shapes = {name: np.shape(getattr(night.times, name)) for name in given}
    given = {name: np.full(shapes[name], np.array(value)) for name, value in given.items()}
    return replace(night, timing=replace(night.times, held=jobs, held_are_items=True, **given))


def painted(makers, painters, transit, own=NONE, items=None):
    """Two nights as the stages of one; by default the makers' first items are the painted ones."""
    item = np.arange(len(painters.items.work)) if items is None else np.array(items)
    own = np.full(len(transit), own)
    return replace(makers, painting=Painting(painters, item, np.array(transit), own))


def evenly_divisible(shops, each):
    """The shuffled work of items that could give every shop `each` of them, and exactly 1,000."""
    random = np.random.default_rng(shops * each)
    return random.permutation(1000 * random.dirichlet(np.ones(each), shops).ravel())


def random_problem(
    seed, count=6, shops=3, *, days=6, objective="level", load=0.8, unit=1.0, messy=False
):
    """A lumpy night. A `messy` one adds calendars, pins, lots, policies and uneven weights."""
    random = np.random.default_rng(seed)
    work = random.lognormal(0, 1, count) * unit
    capacity = random.uniform(1, 4, shops)
    capacity *= work.sum() / days / load / capacity.sum()
    start = random.integers(0, days - 1, count)
    end = start + random.integers(1, days, count)
    eligible = random.random((count, shops)) < 0.7
    eligible[np.arange(count), random.integers(0, shops, count)] = True
    booked = capacity[:, None] * np.sort(random.uniform(0, 0.6, (shops, days)))[:, ::-1]
    given = {
        "urgency": random.choice(3, count, p=(0.6, 0.2, 0.2)),
        "virtual_share": random.choice([0, 0.2], shops),
        "booked_mix": booked.sum(axis=1)[:, None] * random.dirichlet([4, 1, 1], shops),
    }
    if messy:
        given |= _mess(random, eligible, start, max(end.max(), days))
    return problem(
        work,
        capacity,
        days=days,
        objective=objective,
        start=start,
        end=end,
        eligible=eligible,
        booked=booked,
        **given,
    )


def _mess(random, eligible, start, days):
    count, shops = eligible.shape

    def some(size, chance, values, otherwise):
        return np.where(random.random(size) < chance, values, otherwise)

    day_factor = random.choice([0, 0.5, 1], (shops, days), p=(0.15, 0.1, 0.75))
    item, shop = eligible.nonzero()
    day_factor[shop, start[item]] += day_factor[shop, start[item]] == 0
    lot = some(count, 0.4, random.integers(0, count // 4 + 1, count), NONE)
    homes = some(count // 4 + 1, 0.3, random.integers(0, shops, count // 4 + 1), NONE)
    return {
        "day_factor": day_factor,
        "pin": some(count, 0.1, (random.random(eligible.shape) * eligible).argmax(axis=1), NONE),
        "lot": lot,
        "lot_home": np.where(lot == NONE, NONE, homes[lot]),
        "load_factor": random.choice([0.3, 1, 1, 1.3], shops),
        "max_load": some(shops, 0.3, random.uniform(0.6, 1.5, shops), np.inf),
        "min_share": some(shops, 0.25, random.uniform(0, 1.2 / shops, shops), 0),
        "max_share": some(shops, 0.25, random.uniform(0.5 / shops, 1, shops), 1),
        "weights": Weights(
            random.uniform(0.5, 2), tuple(random.choice([0, 1, 3.0], 3)), random.uniform(0, 2)
        ),
    }


def all_plans(problem):
    """Every plan that keeps eligibility and pins, and spreads the lots over the fewest shops."""
    items = problem.items
    choices = [
        np.flatnonzero(row) if pin == NONE else [pin]
        for row, pin in zip(items.eligible, items.pin, strict=True)
    ]
    plans = [np.array(plan) for plan in product(*choices)]
    spreads = [lot_spread(problem, plan) for plan in plans]
    fewest = min(spreads)
    return [plan for plan, spread in zip(plans, spreads, strict=True) if spread == fewest]


def lot_spread(problem, shop):
    """The shops that hold part of a lot, beyond one for each lot."""
    lot, home = problem.items.lot, problem.items.lot_home
    return sum(
        len({*shop[lot == number], *home[lot == number]} - {NONE}) - 1
        for number in set(lot) - {NONE}
    )
