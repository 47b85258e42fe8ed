"""Build the scaled problem that the iteration works on, and its starting point."""

from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.vector_kernels import ABSENT, COLUMN, EQUALITY, INEQUALITY, Point, ScaledProblem

_FIRST_SLACK = 10.0
_FIRST_MU = 1000.0
_BORDER_WEIGHT_POWER = 0.6


class Units(NamedTuple):
    """A typical bound and a typical cost. Dividing by them makes the method independent of the model's units."""

    bound: float
    cost: float


def build_scaled_problem(layout: Layout) -> tuple[ScaledProblem, Units]:
    """Return the program's bounds and costs as vectors, and the units in which those are given."""
    lower = layout.vector(lambda node: layout.bound(node, "lower"), np.nan)
    upper = layout.vector(lambda node: layout.bound(node, "upper"), np.nan)
    costs = layout.vector(layout.cost, 0)
    is_column = layout.vector(lambda node: layout.signs[layout.numbers[node]], 0) < 0
    kind = np.select([np.isnan(lower), is_column, lower == upper], [ABSENT, COLUMN, EQUALITY], INEQUALITY)
    right_sides = np.where(kind == EQUALITY, lower, 0)

    lower_and_upper = np.column_stack([lower, upper])
    is_bound = np.isfinite(lower_and_upper) & (kind != EQUALITY)[:, None]
    element, is_upper = np.nonzero(is_bound)
    limits = lower_and_upper[is_bound]
    units = Units(_typical_size(right_sides if right_sides.any() else limits), _typical_size(costs))
    # A global row or column meets every period, and without more weight would be pushed to its bounds too early.
    is_in_border = element >= layout.size - layout.border_size
    weights = np.where(is_in_border, layout.periods**_BORDER_WEIGHT_POWER, 1.0)
    problem = ScaledProblem(
        kind=kind.astype(np.int8),
        constant=costs / units.cost + right_sides / units.bound,
        first_bound=np.append(0, np.cumsum(is_bound.sum(axis=1))).astype(np.uint32),
        element=element.astype(np.uint32),
        side=np.where(is_upper, -1, 1).astype(np.int8),
        limit=limits / units.bound,
        weight=weights.astype(np.float32),
    )
    return problem, units


def starting_point(problem: ScaledProblem) -> Point:
    """Return the point x = 0, with slacks and multipliers that are far from 0 and exactly on the central path."""
    slack = np.maximum(-problem.side * problem.limit, _FIRST_SLACK)
    multiplier = _FIRST_MU * problem.weight / slack
    net_multipliers = np.bincount(problem.element, problem.side * multiplier, len(problem.kind))
    values = np.where(problem.kind == INEQUALITY, net_multipliers, 0.0)
    return Point(values, slack, multiplier)


def _typical_size(values: np.ndarray) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0
