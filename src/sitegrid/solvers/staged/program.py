"""A linear program as one period's pattern, with every number a series over the periods.

A *staged* row or column stands for one in each period. Any other is *global*, and its series have length 1.
Where a staged column does not exist it is fixed at zero, and where a staged row does not exist it is free.
Time is cyclic: the period before the first is the last, so a row may tie the end of the horizon to its start.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class UnsuitableModelError(Exception):
    """The staged method does not fit this model. The message says why."""


class InfeasibleBoundsError(Exception):
    """The bounds alone show that the program is infeasible."""


class Term(NamedTuple):
    """A column as it appears in a row."""

    column: int
    lag: int = 0
    """How many periods before its row the column lies."""


@dataclass(frozen=True)
class Column:
    """A variable, with its cost and bounds in each period."""

    staged: bool
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


@dataclass(frozen=True)
class Row:
    """A constraint, which holds the sum of its terms between two bounds in each period."""

    staged: bool
    terms: dict[Term, np.ndarray]
    """The coefficients, by the row's period. A global row sums a staged column over that column's periods."""
    lower: np.ndarray
    upper: np.ndarray

    @property
    def is_bounded(self) -> np.ndarray:
        """For each period, whether the row has a finite bound."""
        return np.isfinite(self.lower) | np.isfinite(self.upper)


@dataclass(frozen=True)
class StagedProgram:
    """A program that minimises the cost of its columns. Columns and rows are looked up by integer keys."""

    periods: int
    columns: dict[int, Column]
    rows: dict[int, Row]


class Solution(NamedTuple):
    """A series for each column and each row, by their keys."""

    x: dict[int, np.ndarray]
    """The values of the columns."""
    y: dict[int, np.ndarray]
    """The duals of the rows."""


Restore = Callable[[Solution, bool], Solution]
"""Converts a solution of a presolved program to a solution of the program that it came from.

The second argument is false for duals that prove infeasibility, in which the costs play no part.
"""


def lagged(series: np.ndarray, lag: int) -> np.ndarray:
    """Shift a column's series to the periods of a row that lies ``lag`` periods later. A negative lag shifts back."""
    return np.roll(series, lag) if lag and series.strides != (0,) else series


def sum_if_global(series: np.ndarray, staged: bool) -> np.ndarray:
    """Return the series itself for a staged row or column, and its sum over the periods for a global one."""
    return series if staged else series.sum(keepdims=True)


def next_key(table: dict[int, Row] | dict[int, Column]) -> int:
    """Return a key that the table does not use yet."""
    return max(table, default=-1) + 1


def compact(series: np.ndarray) -> np.ndarray:
    """Return a series that keeps no larger array alive. Most are constant, and are then stored as a single value."""
    if series.strides == (0,):
        return series
    if (series == series[0]).all():
        return np.ndarray(series.shape, series.dtype, series[:1].tobytes(), strides=(0,))
    return series if series.base is None else series.copy()


def require_feasible(lower: np.ndarray, upper: np.ndarray, size: np.ndarray | float) -> None:
    """Raise if no value lies between the bounds. The tolerance grows with the ``size`` of the numbers involved."""
    if (lower > upper + 1e-9 * (1 + size)).any() or np.isposinf(lower).any() or np.isneginf(upper).any():
        raise InfeasibleBoundsError
