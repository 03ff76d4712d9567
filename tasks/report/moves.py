"""Moves as a planner counts them: one an item, whether its maker changes, its painter, or both."""

import polars as pl

from yardload.tasks.vocabulary.kinds import PAINT

ITEM = ("project_id", "item_id")


def count_items(jobs: pl.DataFrame) -> int:
    return jobs.n_unique(ITEM)


def by_item(moves: pl.DataFrame) -> pl.DataFrame:
    """Each item's first row of a rescue, with `maker` and `painter` as `A → B` if they change."""
    route, is_painting = pl.format("{} → {}", "from", "to"), pl.col("family") == PAINT
    return moves.group_by(ITEM, maintain_order=True).agg(
        pl.exclude("days_saved").first(),
        days_saved=pl.sum("days_saved").round().cast(pl.Int64),
        maker=route.filter(~is_painting).first(),
        painter=route.filter(is_painting).first(),
    )
