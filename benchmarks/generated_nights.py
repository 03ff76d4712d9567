"""Seeded nights for the engine's benchmark, as arrays. The data is generated, not a yard's."""

from dataclasses import replace

import numpy as np

from yardload.tasks.allocation.problem import NONE, Items, Painting, Problem, Shops

# Carbon steel, stainless, copper-nickel and duplex: share of the spools, and of the shops.
MATERIALS = np.array([(0.58, 1.0), (0.27, 0.55), (0.1, 0.3), (0.05, 0.25)])
BORES = np.array([1, 2, 3, 4, 6, 8, 12, 16, 24])  # inches
BORE_SHARES = np.array([22, 26, 15, 13, 10, 7, 4, 2, 1]) / 100
URGENCY_SHARES, CYCLE_DAYS = (0.78, 0.14, 0.08), np.array([21, 13, 7])
PAINT_DAYS = 14


def generated_night(count: int, shops: int, start_days: int, peak: float, seed: int) -> Problem:
    """Spools whose weld length is heavy-tailed, for shops that differ in size and in skills.

    `peak` is the load ratio of the whole family on the day with the most new work.
    """
    random = np.random.default_rng(seed)
    bore = random.choice(BORES, count, p=BORE_SHARES)
    material = random.choice(len(MATERIALS), count, p=MATERIALS[:, 0])
    work = 0.08 * bore * random.geometric(0.3, count) * np.maximum(bore / 12, 1)
    urgency = random.choice(3, count, p=URGENCY_SHARES)
    start = random.integers(0, start_days, count)
    start -= start.min()
    cycle = np.rint(CYCLE_DAYS[urgency] * random.uniform(0.75, 1.25, count)).astype(int)
    days = int((start + cycle).max())

    size = np.sort(random.lognormal(0, 0.6, shops))
    takes = random.random((len(MATERIALS), shops)) < MATERIALS[:, 1:]
    takes[:, -2:] = True  # the two largest shops can make anything
    largest_bore = np.append(random.choice([6, 12, 24], shops - 2), [24, 24])
    eligible = takes[material] & (bore[:, None] <= largest_bore)

    rate = work / cycle
    daily = np.cumsum(np.bincount(start, rate, days + 1) - np.bincount(start + cycle, rate))
    running_out = np.maximum(1 - np.arange(days) / random.uniform(10, 28, (shops, 1)), 0)
    booked_ratio = random.uniform(0.15, 0.55, (shops, 1)) * running_out
    share = size / size.sum()
    capacity = share * daily.max() / (peak - share @ booked_ratio[:, daily.argmax()])
    booked = capacity[:, None] * booked_ratio

    nothing = np.full(count, NONE)
    return Problem(
        Items(work, start, start + cycle, urgency, eligible, nothing, nothing, nothing),
        Shops(
            capacity=capacity,
            virtual_share=np.where(np.arange(shops) % 4 == 1, 0.2, 0),
            day_factor=np.ones((shops, days)),
            booked=booked,
            booked_mix=booked.sum(axis=1)[:, None] * random.dirichlet([16, 3, 2], shops),
            load_factor=np.ones(shops),
            max_load=np.full(shops, np.inf),
            min_share=np.zeros(shops),
            max_share=np.ones(shops),
        ),
    )


def with_painting(night: Problem, seed: int, painters: int = 7) -> Problem:
    """Every item is painted too. A maker sends to two or three painters; some have their own."""
    random, items = np.random.default_rng(seed), night.items
    count, makers = items.eligible.shape
    second = generated_night(count, painters, int(items.start.max()) + 1, 0.8, seed + 1)
    days = int(items.end.max()) + 2 * PAINT_DAYS
    booked = np.pad(second.shops.booked, ((0, 0), (0, days)))[:, :days]
    jobs = replace(
        items,
        work=second.items.work,
        start=items.end,
        end=items.end + PAINT_DAYS,
        eligible=np.ones((count, painters), bool),
    )
    shops = replace(second.shops, day_factor=np.ones((painters, days)), booked=booked)

    turn = random.permuted(np.tile(np.arange(painters), (makers, 1)), axis=1)
    transit = np.where(turn < random.integers(2, 4, (makers, 1)), 1, NONE)
    own = np.where(np.arange(makers) < painters // 2, np.arange(makers), NONE)
    transit[own != NONE, own[own != NONE]] = 0
    painting = Painting(Problem(jobs, shops, night.objective), np.arange(count), transit, own)
    return replace(night, painting=painting)
