"""The days late that moving jobs would save, found by forecasting with the jobs moved.

A move is a row of `place` (the job's among the family's open jobs) and `to` (a shop).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from yardload.tasks.allocation.queues import Floats
from yardload.tasks.forecast.outlook import Outlook
from yardload.tasks.forecast.projection import project
from yardload.tasks.settings.forecast import Forecast

JOBS_PER_MOVE = 4  # tried, for each move that may be proposed
SHOPS_PER_JOB = 3
MOST_TRIAL_JOBS = 60_000  # in all the queues that are played to choose one move


@dataclass(frozen=True)
class Floor:
    """A family's open jobs where they are, or where some moves would put them."""

    outlook: Outlook
    transfer_days: int

    @cached_property
    def jobs(self) -> pl.DataFrame:
        return self.outlook.jobs.with_columns(
            place=pl.int_range(pl.len()),
            by_trees=self.outlook.by_trees,
            days_late=self.outlook.days_late(),
        )

    def after(self, moves: pl.DataFrame) -> "Floor":
        stayed = self.jobs.join(moves, on="place", how="anti")
        return replace(self, outlook=self._outlook(stayed, self._moved(moves)))

    def saved_by_each(self, moves: pl.DataFrame) -> Floats:
        """What each move would save at its two shops, if it were the only one."""
        trials = moves.select("place", "to", trial=pl.int_range(pl.len()))
        ends = trials.select(
            "trial",
            moved="place",
            partner_id=pl.concat_list("to", self.jobs["partner_id"].gather(moves["place"])),
        ).explode("partner_id")
        before = ends.join(self.jobs, on="partner_id", maintain_order="left_right")
        stayed = before.filter(pl.col("place") != pl.col("moved"))
        after = self._outlook(stayed, self._moved(trials))
        return np.asarray(
            np.bincount(before["trial"], before["days_late"], len(moves))
            - np.bincount(after.jobs["trial"], after.days_late(), len(moves))
        )

    def saved_by_all(self, moves: pl.DataFrame) -> Floats:
        """What the moves save together, shared out among them.

        Each gets its own job's days, and by its work a part of what the others at its two shops
        gain or lose.
        """
        saved = self.jobs["days_late"] - self.after(moves).jobs["days_late"]
        jobs = self.jobs.select("place", "partner_id", "work", saved=saved)
        others = dict(
            jobs.join(moves, on="place", how="anti")
            .group_by("partner_id")
            .agg(pl.sum("saved"))
            .rows()
        )
        moved = jobs[moves["place"]]
        ends = pl.DataFrame(
            {
                "shop": pl.concat([moved["partner_id"], moves["to"]]),
                "work": pl.concat([moved["work"]] * 2).clip(1e-9),
            }
        )
        parts = ends.select(
            pl.col("shop").replace_strict(others, default=0.0, return_dtype=pl.Float64)
            * pl.col("work")
            / pl.sum("work").over("shop")
        )
        return np.asarray(moved["saved"].to_numpy() + parts.to_numpy().reshape(2, -1).sum(axis=0))

    def _moved(self, moves: pl.DataFrame) -> pl.DataFrame:
        shops = self.outlook.shops
        shop_columns = set(shops.habits.columns) - {"partner_id", "urgency"}
        jobs = self.jobs[moves["place"]].drop(shop_columns)
        jobs = jobs.hstack(moves.select(pl.selectors.by_name("trial", require_all=False)))
        jobs = shops.beside(
            jobs.with_columns(
                partner_id=moves["to"],
                remaining_work="work",
                delayed_until=pl.max_horizontal("delayed_until", self.transfer_days),
            )
        )
        return jobs.with_columns(by_trees=self.outlook.model.by_trees(jobs))

    def _outlook(self, stayed: pl.DataFrame, moved: pl.DataFrame) -> Outlook:
        jobs = pl.concat([stayed.select(moved.columns), moved], how="vertical_relaxed")
        jobs = jobs.sort("place", maintain_order=True)
        projection = project(jobs, self.outlook.shops)
        by_trees = jobs["by_trees"].to_numpy()
        return replace(self.outlook, jobs=jobs, projection=projection, by_trees=by_trees)


def best_moves(floor: Floor, allowed: pl.DataFrame, settings: Forecast) -> pl.DataFrame:
    """The few `allowed` moves that save the most, each with its days_saved after those before."""
    moves = _promising(floor, allowed, settings).with_columns(days_saved=0.0)
    chosen = moves.clear()
    while len(moves) and len(chosen) < settings.rescue_moves:
        moves = (
            moves.with_columns(days_saved=floor.saved_by_each(moves).round(1))
            .filter(pl.col("days_saved") >= settings.least_days_saved)
            .sort("days_saved", descending=True, maintain_order=True)
        )
        best = moves.head(1)
        chosen, moves = (
            chosen.vstack(best),
            moves.join(best, "place", "anti", maintain_order="left"),
        )
        if len(moves):
            floor = floor.after(best)
    return chosen


def _promising(floor: Floor, allowed: pl.DataFrame, settings: Forecast) -> pl.DataFrame:
    """Jobs that are late or hold up late ones, each with the least busy shops."""
    late, days_of_work = pl.col("days_late"), pl.col("remaining_work") / pl.col("pace")
    behind = late.clip(0, 1).cum_sum(reverse=True).over("shop", order_by=("due", "place"))
    jobs = floor.jobs.select(
        "place", "work", at_stake=late + behind * days_of_work / pl.col("stall_factor")
    )
    jobs = (
        jobs.join(allowed, on="place", how="semi")
        .filter(pl.col("at_stake") >= settings.least_days_saved / 2)
        .sort("at_stake", "place", descending=(True, False))
        .head(JOBS_PER_MOVE * settings.rescue_moves)
    )
    held = floor.jobs.group_by(to="partner_id").agg(held=pl.sum("remaining_work").round(6))
    shops = floor.outlook.shops.habits.filter(urgency=0).rename({"partner_id": "to"})
    queue_days = (pl.col("held").fill_null(0) + 2 * pl.col("work")) / pl.col("pace")
    moves = (
        jobs.join(allowed, on="place")
        .join(shops, on="to")
        .join(held, on="to", how="left")
        .with_columns(days=queue_days + pl.col("days_before") + pl.col("days_after"))
        .sort("at_stake", "place", "days", "to", descending=(True, False, False, False))
        .filter(pl.int_range(pl.len()).over("place") < SHOPS_PER_JOB)
    )
    jobs_a_trial = 2 * len(floor.jobs) // max(len(held), 1) + 1
    return moves.select("place", "to").head(max(MOST_TRIAL_JOBS // jobs_a_trial, SHOPS_PER_JOB))
