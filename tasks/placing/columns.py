"""A table's columns as the engine's arrays."""

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import NONE, Floats, Ints


def floats(column: pl.Series) -> Floats:
    return np.array(column.to_numpy(), dtype=np.float64)


def ints(column: pl.Series) -> Ints:
    return np.array(column.to_numpy(), dtype=np.int64)


def indexes(names: pl.Series, known: tuple[str, ...]) -> Ints:
    """Each name's place among the known ones, or NONE."""
    return ints(names.replace_strict(known, range(len(known)), default=NONE, return_dtype=pl.Int64))
