"""What a family's history says about its queues' projections, and how that is learnt.

The workday of shipping is the sum of the unhindered day, the weighted wait in the queue, any
setback, what was learnt (an offset and trees), and a miss.
"""

import json
from dataclasses import dataclass, field, replace

import numpy as np
import polars as pl

from yardload.tasks.forecast import trees
from yardload.tasks.forecast.misses import Misses
from yardload.tasks.forecast.projection import Projection, project
from yardload.tasks.forecast.shops import Shops
from yardload.tasks.forecast.trees import Outcomes
from yardload.tasks.outlook.queues import Bools, Floats, Ints

SHIPMENTS_TO_LEARN = 20
SHIPMENTS_FOR_TREES = 300  # with fewer, the library is not even imported
MOST_LESSONS = 12_000
HELD_OUT = 0.25
QUEUE_WEIGHTS = (1.0, 0.5, 0.0)
_CYCLE = (pl.col("due") - pl.col("start")).alias("cycle")
CATEGORIES = {name: pl.col(name) for name in ("partner_id", "project_id", "material", "schedule")}
# Jobs that go to one shop with the same days allowed were mostly ordered as one kind of work.
CATEGORIES["kind"] = pl.format("{} {}", "partner_id", _CYCLE)
SIZES = ("work", "size", "wall_mm", "shop_welds", "weight_kg", "length_mm")


@dataclass(frozen=True)
class Model:
    is_learnt: bool = False
    queue_weight: float = 1.0  # how much of a projected wait has come true
    longest_wait: float = 0.0  # history says nothing of longer ones, so the excess counts in full
    offset: float = 0.0
    trees: str | None = None
    names: dict[str, list[str]] = field(default_factory=dict)  # those of each of CATEGORIES
    misses: Misses = field(default_factory=Misses)

    @classmethod
    def from_json(cls, text: str) -> "Model":
        values = json.loads(text)
        return cls(**values | {"misses": Misses(np.array(values["misses"]))})

    def to_json(self) -> str:
        return json.dumps(vars(self) | {"misses": self.misses.hazard.tolist()})

    def wait(self, projection: Projection) -> Floats:
        doubted = np.minimum(projection.wait, self.longest_wait)
        return np.asarray(projection.wait - (1 - self.queue_weight) * doubted)

    def foreseen(self, projection: Projection, by_trees: Floats | float = 0.0) -> Floats:
        """The workday of shipping, but for the miss."""
        learnt = self.offset + by_trees
        # A job of a slow kind spends its extra days looking idle. They are not to count twice.
        idle = self.queue_weight * np.maximum(projection.idle - np.maximum(learnt, 0), 0)
        queued = projection.unhindered + self.wait(projection) + projection.setback
        return np.asarray(queued + idle + learnt)

    def by_trees(self, sightings: pl.DataFrame) -> Floats:
        if self.trees is None or not trees.can_grow():
            return np.zeros(len(sightings))
        return trees.foresee(self.trees, self.features(sightings))

    def features(self, sightings: pl.DataFrame) -> Floats:
        codes = (
            value.cast(pl.Enum(self.names[name]), strict=False).to_physical().alias(name)
            for name, value in CATEGORIES.items()
        )
        return (
            sightings.select(*codes, *SIZES, _CYCLE, "urgency", "done_share")
            .cast(pl.Float64)
            .to_numpy()
        )


def spread(projection: Projection, foreseen: Floats) -> Floats:
    """The days that a miss of 1 stands for."""
    return np.asarray(np.sqrt(np.maximum(foreseen - projection.began, 0) + 1))


def learn(history: pl.DataFrame, shops: Shops) -> Model:
    """From the jobs that were open on past nights, oldest night first, and what came of them."""
    sightings = shops.beside(history)
    is_lesson = _lessons(sightings)
    lessons = sightings.filter(is_lesson)
    shipments = lessons.drop_nulls("shipped")["job"].n_unique()
    if shipments < SHIPMENTS_TO_LEARN:
        return Model()
    projection, outcomes = project(sightings, shops)[is_lesson], _outcomes(lessons, shops)

    model, by_trees = Model(), np.zeros(len(lessons))
    is_trial = np.ones(len(lessons), bool)
    if shipments >= SHIPMENTS_FOR_TREES and trees.can_grow():
        model = _weigh_queue(lessons, projection, outcomes)
        seen = lessons.select(**CATEGORIES)
        names = {each.name: each.drop_nulls().unique().sort().to_list() for each in seen}
        model = replace(model, names=names)
        is_trial = _scattered(lessons["job"].to_numpy(), 5) < HELD_OUT
        unexplained = outcomes - model.foreseen(projection)
        grown, by_trees[is_trial] = trees.grow(
            model.features(lessons), len(CATEGORIES), unexplained, is_trial
        )
        model = replace(model, trees=grown)
        is_trial |= grown is None

    foreseen = model.foreseen(projection, by_trees)
    missed, days = (outcomes - foreseen)[is_trial], spread(projection, foreseen)[is_trial]
    misses = Misses.seen(missed.entered / days, missed.left / days, missed.has_shipped)
    return replace(model, is_learnt=True, misses=misses)


def _lessons(sightings: pl.DataFrame) -> Bools:
    """The first sighting of each job in each stage, so that a slow job counts like any other."""
    is_first = pl.struct("job", "done_share").is_first_distinct()
    is_lesson = sightings.select(is_first).to_series().to_numpy()
    is_drawn = _scattered(sightings["job"].to_numpy(), 2) * is_lesson.sum() < MOST_LESSONS
    return np.asarray(is_lesson & is_drawn)


def _scattered(numbers: Ints, prime: int) -> Floats:
    """Evenly over 0 to 1, as if at random, but the same on every run."""
    return np.asarray(numbers * np.sqrt(prime) % 1)


def _outcomes(lessons: pl.DataFrame, shops: Shops) -> Outcomes:
    def workday(day: pl.Expr) -> Floats:
        days = lessons.select(day).to_series().to_numpy()
        return shops.workdays.of(lessons["shop"].to_numpy(), days).astype(float)

    has_shipped = lessons["shipped"].is_not_null().to_numpy()
    left = workday(pl.col("shipped").fill_null(pl.col("known_through") + 1))
    # Days are whole. Spreading each day's jobs evenly over it keeps the misses from bunching.
    within_day = _scattered(np.arange(1, len(lessons) + 1), 3)
    entered = workday(pl.col("seen") + pl.col("known_through") + 1)
    return Outcomes(entered - 0.5, left - 0.5 + has_shipped * within_day, has_shipped)


def _weigh_queue(lessons: pl.DataFrame, projection: Projection, outcomes: Outcomes) -> Model:
    """The weight on the queue that fits best, each shop being free to differ by a fixed time."""
    shop = lessons["shop"].to_numpy()

    def fit(weight: float) -> tuple[float, Model]:
        model = Model(queue_weight=weight, longest_wait=float(np.quantile(projection.wait, 0.99)))
        unexplained = outcomes - model.foreseen(projection)
        offsets = np.full(len(shop), np.median(unexplained.left[unexplained.has_shipped]))
        for _ in range(8):
            slope, curvature = (unexplained - offsets).slopes()
            offsets -= np.bincount(shop, slope)[shop] / (np.bincount(shop, curvature)[shop] + 1)
        return (unexplained - offsets).loss(), replace(model, offset=float(np.median(offsets)))

    return min(map(fit, QUEUE_WEIGHTS), key=lambda fitted: fitted[0])[1]
