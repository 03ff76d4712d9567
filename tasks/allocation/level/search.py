"""Population annealing: a few plans cool side by side, and copies of the best replace the worst.

A large item settles while the plans are still hot, often in the wrong shop, and no single move
frees it later. So most copies get a kick: one large item is held in another shop for a round while
the rest adapt, and the copy lives on only if that pays.
"""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from yardload.tasks.allocation.bundles import Bundles
from yardload.tasks.allocation.candidate import Candidate, best
from yardload.tasks.allocation.deadline import Deadline
from yardload.tasks.allocation.level.landscape import Indexes
from yardload.tasks.allocation.level.walker import FIRM_PRICE, Walker
from yardload.tasks.allocation.problem import Floats, Problem

# The kernel's units at effort 1, by the number of free bundles; one takes 20 to 50 ns.
_EFFORT = {2: 1e6, 12: 8e6, 100: 9e7, 300: 3e8, 2_000: 4.5e8, 20_000: 7e8, 200_000: 1.2e9}
_GUIDE_EFFORT = 0.6  # spent on top, to find `paper` a start
_REHEATED_BUNDLES = 900  # among more, `paper` starts cooler so as to keep what the guide found
_WALK_PER_BUNDLE, _SHORTEST_WALK = 200, 1e5
_LONGEST_WALK = 5e6  # keeps a round short enough for the time limit
_ROUNDS = 120
_KICKED_SHARE = 0.7
_MOST_THREADS = 4
_KICK_PRICE = 1e4  # in starting heats


def search(
    problem: Problem, bundles: Bundles, start: Candidate, effort: float, deadline: Deadline
) -> Candidate:
    """The best plan met, which is `start` unless another beats it."""
    budget = effort * budget_for(bundles)
    walker = Walker(problem, bundles)
    walker.walk(start, walker.step(0, 0))  # Compiles the kernel, before the pace is judged.
    hot, cold = walker.heats(start)
    if problem.objective == "paper":
        start = best(start, _guide(problem, bundles, start, _GUIDE_EFFORT * budget, deadline))
        hot *= min(_REHEATED_BUNDLES / len(walker.work), 1) ** 1.5
        cold = min(cold, hot / 30)
    return _anneal(walker, start, (hot, cold), budget, deadline, time_share=0.75)


def _guide(
    problem: Problem, bundles: Bundles, start: Candidate, budget: float, deadline: Deadline
) -> Candidate:
    """A start for `paper`, on whose creases a search sticks: `level` is smooth, and lies close."""
    shops = replace(problem.shops, booked_mix=np.zeros_like(problem.shops.booked_mix))
    twin = replace(problem, shops=shops, objective="level")
    walker, first = Walker(twin, bundles), Candidate.of(twin, start.shop, start.found_by)
    smooth = _anneal(walker, first, walker.heats(first), budget, deadline, time_share=0.4)
    return Candidate.of(problem, smooth.shop, smooth.found_by)


def budget_for(bundles: Bundles) -> float:
    """The kernel's units that a search spends at effort 1."""
    sizes, efforts = np.log(list(_EFFORT.items())).T
    return float(np.exp(np.interp(np.log(bundles.free.sum()), sizes, efforts)))


def _anneal(
    walker: Walker,
    start: Candidate,
    heats: tuple[float, float],
    budget: float,
    deadline: Deadline,
    time_share: float,
) -> Candidate:
    """Cool from the first heat to the second, in at most this share of the time that is left."""
    size, rounds = _shape(len(walker.work), budget)
    heat = np.append(np.geomspace(*heats, rounds - 1), 0)
    breach_price = _breach_prices(heats[0] / walker.work.mean(), rounds)
    plans, found = [start] * size, start
    homes: list[Indexes | None] = [None] * size
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS), "yardload-search") as pool:
        for turn in _in_time(rounds, deadline, time_share):
            price, effort = breach_price[turn], budget / rounds / size
            kick_price = _KICK_PRICE * heats[0]
            steps = [walker.step(heat[turn], effort, price, home, kick_price) for home in homes]
            plans = walker.walk_each(plans, steps, pool)
            found = best(found, *plans)
            plans.sort(key=lambda plan: walker.merit(plan, price))
            copies = plans[: max(size // 8, 1)]
            plans = plans[: -len(copies)] + copies
            homes = [None] * (size - len(copies))
            for copy in copies:
                homes.append(walker.kick(copy) if walker.random.random() < _KICKED_SHARE else None)
    return found


def _shape(bundles: int, budget: float) -> tuple[int, int]:
    """How many plans and rounds: a walk should be long enough for the rest to adapt to a kick."""
    walks = budget / max(_WALK_PER_BUNDLE * bundles, _SHORTEST_WALK)
    size = int(np.clip(walks / _ROUNDS // 2 * 2, 8 if bundles <= 5_000 else 2, 32))
    rounds = np.clip(walks / size, 24 if bundles < 100 else 60, 2 * _ROUNDS)
    return size, int(max(rounds, budget / size / _LONGEST_WALK))


def _breach_prices(first: float, rounds: int) -> Floats:
    """Low at first, so that plans can pass through a policy's limit, and firm by the end."""
    prices = np.minimum([first, 1e4 * first, FIRM_PRICE], FIRM_PRICE)
    return np.exp(np.interp(np.linspace(0, 1, rounds), [0, 0.7, 0.85], np.log(prices)))


def _in_time(rounds: int, deadline: Deadline, share: float) -> Iterator[int]:
    """All the rounds, unless time is short: then as many, spread evenly, as still end cold."""
    reserve, began = (1 - share) * deadline.left, deadline.elapsed
    turn = done = 0
    while turn < rounds and not deadline.passed():
        yield turn
        done, to_come = done + 1, rounds - 1 - turn
        pace = (deadline.elapsed - began) / done
        # The first rounds are the slowest, so the pace is not trusted until some time has gone.
        judged = deadline.elapsed - began > 0.1 * deadline.left
        if to_come and judged and deadline.passed(reserve + pace * to_come):
            turn += int(to_come / max((deadline.left - reserve) / pace, 1))
        else:
            turn += 1
