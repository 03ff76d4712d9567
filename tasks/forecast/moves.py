"""The days late that moving jobs would save, found by forecasting with the jobs moved.

A move is a job's key with a shop, `to`. In here, `place` is the job's row in the outlook.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.forecast.outlook import JOB, Outlook
from yardload.tasks.forecast.projection import project
from yardload.tasks.outlook.queues import URGENT, Floats
from yardload.tasks.settings.forecast import Forecast

JOBS_PER_MOVE = 4  # tried, for each move that may be proposed
SHOPS_PER_JOB = 3
MOST_TRIAL_JOBS = 20_000  # in all the queues that are played to choose one move


def best_moves(outlook: Outlook, allowed: pl.DataFrame, settings: Forecast) -> pl.DataFrame:
    """The few `allowed` moves that save the most, each with its days_saved after those before."""
    moves = _promising(outlook, allowed, settings).with_columns(days_saved=0.0)
    chosen = moves.clear()
    while len(moves) and len(chosen) < settings.rescue_moves:
        moves = (
            moves.with_columns(days_saved=_saved_by_each(outlook, moves, settings).round(1))
            .filter(pl.col("days_saved") >= settings.least_days_saved)
            .sort("days_saved", descending=True, maintain_order=True)
        )
        best = moves.head(1)
        chosen = chosen.vstack(best)
        moves = moves.join(best, on="place", how="anti", maintain_order="left")
        moves = moves.head(SHOPS_PER_JOB * (settings.rescue_moves - len(chosen)))
        if len(moves):
            shops = pl.concat([best, moves]).select(pl.col("from").append(pl.col("to")))
            outlook = after(outlook.at(shops.to_series()), best, settings)
            moves = _placed(outlook, moves).with_columns(moves["days_saved"])
    return chosen.select(*JOB, "from", "to", "days_saved")


def after(outlook: Outlook, moves: pl.DataFrame, settings: Forecast) -> Outlook:
    """The outlook once the moves are made."""
    moves = _placed(outlook, moves)
    stayed = _jobs(outlook).join(moves, on="place", how="anti")
    return _replayed(outlook, stayed, _moved(outlook, moves, settings))


def shared_savings(before: Outlook, moved: Outlook, moves: pl.DataFrame) -> pl.DataFrame:
    """The moves that were made between two outlooks, with what they save together shared out.

    Each gets its own job's days, and by its work a part of what the other jobs at its two shops
    gain or lose.
    """
    moves = _placed(before, moves)
    jobs = _jobs(before).with_columns(saved=before.days_late - moved.days_late)
    others = jobs.join(moves, on="place", how="anti").group_by("partner_id").agg(pl.sum("saved"))
    ends = pl.DataFrame(
        {
            "partner_id": pl.concat([moves["from"], moves["to"]]),
            "work": pl.concat([moves["work"].clip(1e-9)] * 2),
        }
    ).join(others, on="partner_id", how="left", maintain_order="left")
    parts = ends.select(
        pl.col("saved").fill_null(0) * pl.col("work") / pl.sum("work").over("partner_id")
    )
    saved = jobs["saved"].to_numpy()[moves["place"]] + parts.to_numpy().reshape(2, -1).sum(axis=0)
    return moves.select(*JOB, days_saved=saved.round(1))


def _promising(outlook: Outlook, allowed: pl.DataFrame, settings: Forecast) -> pl.DataFrame:
    """The moves of jobs that are late or hold up late ones, to the least busy shops."""
    jobs, late = _jobs(outlook), pl.col("days_late")
    turn = (pl.col("urgency") != URGENT, "due", "place")
    late_behind = late.clip(0, 1).cum_sum(reverse=True).over("shop", order_by=turn)
    days_of_work = pl.col("remaining_work") / pl.col("pace") / pl.col("stall_factor")
    stakes = (
        jobs.select(*JOB, "place", "work", at_stake=late + late_behind * days_of_work)
        .join(allowed, on=JOB, how="semi")
        .filter(pl.col("at_stake") >= settings.least_days_saved / 2)
        .sort("at_stake", "place", descending=(True, False))
        .head(JOBS_PER_MOVE * settings.rescue_moves)
    )
    held = jobs.group_by(to="partner_id").agg(held=pl.sum("remaining_work").round(6))
    shops = outlook.shops.habits.filter(urgency=0).rename({"partner_id": "to"})
    queue_days = (pl.col("held").fill_null(0) + 2 * pl.col("work")) / pl.col("pace")
    jobs_a_trial = 2 * len(jobs) // len(held) + 1
    moves = (
        stakes.join(allowed.select(*JOB, "to"), on=JOB)
        .join(shops, on="to")
        .join(held, on="to", how="left")
        .with_columns(days=queue_days + pl.col("days_before") + pl.col("days_after"))
        .sort("at_stake", "place", "days", "to", descending=(True, False, False, False))
        .filter(pl.int_range(pl.len()).over("place") < SHOPS_PER_JOB)
        .head(max(MOST_TRIAL_JOBS // jobs_a_trial, SHOPS_PER_JOB))
    )
    return _placed(outlook, moves)


def _saved_by_each(outlook: Outlook, moves: pl.DataFrame, settings: Forecast) -> Floats:
    """What each move would save at its two shops, if it were the only one."""
    trials = moves.with_columns(trial=pl.int_range(pl.len()))
    ends = trials.select("trial", moved="place", partner_id=pl.concat_list("from", "to"))
    jobs = ends.explode("partner_id").join(
        _jobs(outlook), on="partner_id", maintain_order="left_right"
    )
    stayed = jobs.filter(pl.col("place") != pl.col("moved"))
    moved = _moved(outlook, trials, settings).with_columns(trials["trial"])
    tried = _replayed(outlook, stayed, moved)
    return np.asarray(
        np.bincount(jobs["trial"], jobs["days_late"], len(moves))
        - np.bincount(tried.jobs["trial"], tried.days_late, len(moves))
    )


def _jobs(outlook: Outlook) -> pl.DataFrame:
    return outlook.jobs.with_columns(
        place=pl.int_range(pl.len()), by_trees=outlook.by_trees, days_late=outlook.days_late
    )


def _placed(outlook: Outlook, moves: pl.DataFrame) -> pl.DataFrame:
    jobs = outlook.jobs.select(*JOB, "work", place=pl.int_range(pl.len()), **{"from": "partner_id"})
    return moves.select(*JOB, "to").join(jobs, on=JOB, maintain_order="left")


def _moved(outlook: Outlook, moves: pl.DataFrame, settings: Forecast) -> pl.DataFrame:
    """The jobs as they would stand at their new shops."""
    shop_columns = set(outlook.shops.habits.columns) - {"partner_id", "urgency"}
    jobs = _jobs(outlook)[moves["place"]].drop(shop_columns)
    jobs = outlook.shops.beside(
        jobs.with_columns(
            partner_id=moves["to"],
            remaining_work="work",
            # Painting is moved only before it has left its maker.
            delayed_until=pl.when(~pl.col("is_painting")).then(
                pl.max_horizontal("delayed_until", settings.transfer_days)
            ),
        )
    )
    return jobs.with_columns(by_trees=outlook.model.by_trees(jobs))


def _replayed(outlook: Outlook, stayed: pl.DataFrame, moved: pl.DataFrame) -> Outlook:
    jobs = pl.concat([stayed.select(moved.columns), moved], how="vertical_relaxed")
    jobs = jobs.sort("place", maintain_order=True)
    projection = project(jobs, outlook.shops)
    return replace(outlook, jobs=jobs, projection=projection, by_trees=jobs["by_trees"].to_numpy())
