"""A linear program as one period's pattern, with every number a series over the periods.

A *staged* row or column stands for one in each period. Any other is *global*, and its series have length 1.
Where a staged column does not exist it is fixed at zero, and where a staged row does not exist it is free.
Time is a ring: the period before the first is the last, which is how cyclic storage closes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Unsuitable(Exception):
    """The staged method does not fit this model. The message says why."""


class Contradiction(Exception):
    """Bounds alone show that the program is infeasible."""


class Term(NamedTuple):
    column: int
    lag: int = 0
    """How many periods before its row the column lies."""


@dataclass(frozen=True)
class Column:
    staged: bool
    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray


@dataclass(frozen=True)
class Row:
    staged: bool
    terms: dict[Term, np.ndarray]
    """Coefficients by the row's period. A global row sums a staged column over that column's periods."""
    lower: np.ndarray
    upper: np.ndarray

    @property
    def binds(self) -> np.ndarray:
        return np.isfinite(self.lower) | np.isfinite(self.upper)


@dataclass(frozen=True)
class Program:
    periods: int
    columns: dict[int, Column]
    rows: dict[int, Row]


class Solution(NamedTuple):
    x: dict[int, np.ndarray]
    y: dict[int, np.ndarray]
    """The duals of the rows."""


Restore = Callable[[Solution, bool], Solution]
"""From a solution of a rewritten program to one of the program that it came from.

The second argument is false for duals that prove infeasibility, in which the costs play no part.
"""


def lagged(series: np.ndarray, lag: int) -> np.ndarray:
    """A column's series as its row sees it. A negative lag goes the other way."""
    return np.roll(series, lag) if lag else series


def gathered(series: np.ndarray, staged: bool) -> np.ndarray:
    """A series as a staged or a global row or column receives it."""
    return series if staged else series.sum(keepdims=True)


def next_key(table: dict[int, Row] | dict[int, Column]) -> int:
    return max(table, default=-1) + 1
