"""Small array tools that several layers share."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def run_starts(values: Array) -> Array:
    """True at each element that differs from the one before it."""
    starts = np.ones(len(values), dtype=bool)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts


def group_sums(groups: Array, values: Array) -> Array:
    """The sum in each group, in their order. Unlike bincount, it keeps its digits over millions."""
    order = np.argsort(groups, kind="stable")
    sums: Array = np.add.reduceat(values[order], np.flatnonzero(run_starts(groups[order])))
    return sums


def spread(starts: Array, lengths: Array) -> Array:
    """The ranges from each of `starts`, of the given lengths, joined into one array."""
    shifts: Array = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    shifts += np.arange(len(shifts))
    return shifts
