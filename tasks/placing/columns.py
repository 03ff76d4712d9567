"""A table's columns as the engine's arrays."""

import numpy as np
import polars as pl

from yardload.tasks.allocation.problem import Floats, Ints


def floats(column: pl.Series) -> Floats:
    return np.array(column.to_numpy(), dtype=np.float64)


def ints(column: pl.Series) -> Ints:
    return np.array(column.to_numpy(), dtype=np.int64)
