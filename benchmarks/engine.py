"""The engine beside slot filling, HiGHS and CP-SAT, on generated nights.

    python benchmarks/engine.py            the comparison; about 10 minutes
    python benchmarks/engine.py --due      the default objective alone; about a minute
    python benchmarks/engine.py --stages   what each stage of `level` adds; about 2 minutes

All print the Markdown tables of docs/benchmarks.md. CP-SAT needs the `benchmarks` extra.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from importlib.util import find_spec
from multiprocessing.connection import Connection
from unittest.mock import patch

from generated_nights import generated_night, with_painting

from yardload.tasks.allocation.problem import Problem, Weights
from yardload.tasks.allocation.scoring import Scorecard, costs, score
from yardload.tasks.allocation.slot_filling import fill_slots

# Items, shops, days on which items start, peak load.
NIGHTS = {
    "30": (30, 5, 3, 0.8),
    "100": (100, 11, 3, 0.8),
    "300": (300, 11, 15, 0.8),
    "1,000, overloaded": (1_000, 11, 15, 1.1),
    "2,000": (2_000, 11, 20, 0.8),
    "20,000": (20_000, 11, 60, 0.8),
    "200,000": (200_000, 50, 120, 0.8),
}
DUE = ("100", "2,000", "20,000", "200,000")
COMPARED = ("300", "2,000", "20,000", "200,000")
ENGINE, FILLING, HIGHS, CP_SAT = "Engine", "Slot filling", "Printed model, HiGHS", "CP-SAT"
PEER_GRACE = 15  # seconds past its limit, for building the model, before a peer is stopped
MOST_MEMORY = 12 * 2**30


@dataclass(frozen=True)
class Result:
    cost: float
    bound: float | None
    card: Scorecard
    seconds: float
    megabytes: float
    found_by: str = ""
    processor_seconds: float = 0.0
    gap: float | None = None


def night_for(name: str, objective: str, seed: int) -> Problem:
    """The printed model has no slot cost, so under `paper` no contender has one."""
    night = replace(generated_night(*NIGHTS[name], seed), objective=objective)
    return replace(night, weights=Weights(slots=0)) if objective == "paper" else night


def painted_night_for(name: str, seed: int) -> Problem:
    return with_painting(night_for(name, "due", seed), seed)


def warm_engine(objective: str) -> Callable:
    """The engine with its libraries loaded, and its kernel as on every night but the first."""
    from yardload.tasks.allocation.engine import solve

    solve(replace(generated_night(50, 3, 3, 0.8, seed=0), objective=objective), effort=0.01)
    return solve


def contend(contender: str, make: Callable[[], Problem], seconds: float, pipe: Connection) -> None:
    import peers

    resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    night, solution = make(), None
    solve = warm_engine(night.objective) if contender == ENGINE else None
    began, processor_began = time.perf_counter(), time.process_time()
    if solve:
        solution = solve(night)
        shop = solution.shop
    elif contender == FILLING:
        shop = fill_slots(night)
    else:
        peer = peers.printed_on_highs if contender == HIGHS else peers.compact_on_cp_sat
        shop = peer(night, seconds)
    took, processor_took = time.perf_counter() - began, time.process_time() - processor_began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    if shop is None:
        pipe.send("no plan")
        return
    cost = solution.objective_value if solution else costs(night, shop).total
    bound, found_by = (solution.lower_bound, solution.found_by) if solution else (None, "")
    card, gap = score(night, shop), solution.gap if solution else None
    pipe.send(Result(cost, bound, card, took, megabytes, found_by, processor_took, gap))


def in_own_process(contender: str, make: Callable[[], Problem], seconds: float) -> Result | str:
    """The contender's result, or the reason why there is none."""
    if contender == CP_SAT and not find_spec("ortools"):
        return "not installed"
    context = multiprocessing.get_context("spawn")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=contend, args=(contender, make, seconds, sender))
    process.start()
    sender.close()
    patience = seconds + PEER_GRACE if contender in (HIGHS, CP_SAT) else None
    try:
        return receiver.recv() if receiver.poll(patience) else f"no answer in {patience:.0f} s"
    except EOFError:
        return "failed"
    finally:
        process.kill()
        process.join()


def heading(title: str, *columns: str, words: int) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * words, *["---:"] * (len(columns) - words))


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def figures(result: Result | str) -> list[str]:
    if isinstance(result, str):
        return [result, *[""] * 6]
    card = result.card
    return [
        f"{result.cost:.3g}",
        "" if result.bound is None else f"{result.bound / result.cost:.0%}",
        f"{card.load_spread:.4f}",
        f"{card.urgency_spread:.4f}",
        f"{card.peak_load:.0%}",
        f"{result.seconds:.1f}",
        f"{result.megabytes:,.0f}",
    ]


def due(names: list[str], seed: int) -> None:
    columns = "Gap", "Load spread", "Urgency spread", "Seconds", "Processor seconds", "MB"
    heading("Objective `due`:", "Items", "Found by", *columns, words=2)
    nights = [(name, partial(night_for, name, "due", seed)) for name in DUE if name in names]
    painted = [name for name in DUE[:2] if name in names]
    nights += [(f"{name}, painted", partial(painted_night_for, name, seed)) for name in painted]
    for name, make in nights:
        result = in_own_process(ENGINE, make, 0)
        if isinstance(result, str):
            row(name, result, *[""] * len(columns))
            continue
        row(
            name,
            result.found_by,
            "" if result.gap is None else f"{result.gap:.2%}",
            f"{result.card.load_spread:.4f}",
            f"{result.card.urgency_spread:.4f}",
            f"{result.seconds:.1f}",
            f"{result.processor_seconds:.2f}",
            f"{result.megabytes:,.0f}",
        )


def compare(names: list[str], seed: int, seconds: float) -> None:
    columns = "Cost", "Bound", "Load spread", "Urgency spread", "Peak load", "Seconds", "MB"
    for objective, contenders, nights in (
        ("level", (FILLING, ENGINE), names),
        ("paper", (FILLING, HIGHS, CP_SAT, ENGINE), [name for name in names if name in COMPARED]),
    ):
        heading(f"Objective `{objective}`:", "Items", "Method", *columns, words=2)
        for name in nights:
            make = partial(night_for, name, objective, seed)
            for contender in contenders:
                row(name, contender, *figures(in_own_process(contender, make, seconds)))


def stages(names: list[str], seed: int) -> None:
    """Every stage on its own, whatever the size; costs and bounds relative to the search's plan."""
    from yardload.tasks.allocation.bundles import bundle
    from yardload.tasks.allocation.candidate import Candidate
    from yardload.tasks.allocation.deadline import Deadline
    from yardload.tasks.allocation.level import search
    from yardload.tasks.allocation.level.decomposition import decomposed_bound
    from yardload.tasks.allocation.level.relaxation import relaxed_bound

    def timed(stage: Callable, *arguments: object) -> tuple[Candidate | float, float]:
        deadline = Deadline(600)
        return stage(*arguments, deadline), deadline.elapsed

    warm_engine("level")
    plans = "Slot filling", "Search, no kicks", "Search"
    heading("Stages:", "Items", *plans, "Relaxed bound", "Decomposed bound", words=1)
    for name in names:
        night = night_for(name, "level", seed)
        bundles, began = bundle(night.items), time.perf_counter()
        filled = Candidate.of(night, fill_slots(night), ""), time.perf_counter() - began
        with patch.object(search, "_KICKED_SHARE", 0):
            unkicked = timed(search.search, night, bundles, filled[0], 1)
        plan, _ = searched = timed(search.search, night, bundles, filled[0], 1)
        later = (relaxed_bound, 1), (decomposed_bound, 1)
        results = [filled, unkicked, searched]
        results += [timed(stage, night, bundles, plan, amount) for stage, amount in later]
        costs_and_times = ((getattr(found, "cost", found), took) for found, took in results)
        row(name, *(f"{cost / plan.cost:.3f} ({took:.1f} s)" for cost, took in costs_and_times))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--due", action="store_true", help="measure the default objective alone")
    parser.add_argument("--stages", action="store_true", help="measure the engine's stages instead")
    parser.add_argument("--most-items", type=int, help="leave out the larger nights")
    parser.add_argument("--peer-seconds", type=float, default=55, help="for HiGHS and CP-SAT")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    most = options.most_items or (20_000 if options.stages else 200_000)
    names = [name for name, (count, *_) in NIGHTS.items() if count <= most]
    if options.stages:
        stages(names, options.seed)
        return
    due(names, options.seed)
    if not options.due:
        compare(names, options.seed, options.peer_seconds)


if __name__ == "__main__":
    main()
