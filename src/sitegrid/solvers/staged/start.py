"""The problem's vectors in units of its own, and a starting point."""

from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.layout import Layout
from sitegrid.solvers.staged.vector_kernels import ABSENT, COLUMN, EQUALITY, INEQUALITY, Point, Problem

_FIRST_SLACK = 10.0
_FIRST_MU = 1000.0
_BORDER_WEIGHT_POWER = 0.6


class Units(NamedTuple):
    """A typical bound and a typical cost. Dividing by them makes MW and GW, or EUR and million EUR, the same."""

    quantity: float
    price: float


def _typical(values: np.ndarray) -> float:
    sizes = np.abs(values[values != 0])
    return float(np.median(sizes)) if len(sizes) else 1.0


def build_problem(layout: Layout) -> tuple[Problem, Units]:
    lower = layout.vector(lambda node: layout.bound(node, "lower"), np.nan)
    upper = layout.vector(lambda node: layout.bound(node, "upper"), np.nan)
    is_column = layout.vector(lambda node: layout.sign[layout.number[node]], 0) < 0
    kind = np.select([np.isnan(lower), is_column, lower == upper], [ABSENT, COLUMN, EQUALITY], INEQUALITY)
    limits = np.column_stack([lower, upper])
    held = np.isfinite(limits) & (kind != EQUALITY)[:, None]
    owner, is_upper = np.nonzero(held)
    limit, cost, required = limits[held], layout.vector(layout.cost, 0), np.where(kind == EQUALITY, lower, 0)
    units = Units(_typical(required if required.any() else limit), _typical(cost))
    # A global row or column meets every period, and would otherwise be pushed to its bounds too early.
    weight = np.where(owner >= layout.size - layout.border, layout.periods**_BORDER_WEIGHT_POWER, 1.0)
    problem = Problem(
        kind.astype(np.int8),
        cost / units.price + required / units.quantity,
        np.append(0, np.cumsum(held.sum(axis=1))).astype(np.uint32),
        owner.astype(np.uint32),
        (1 - 2 * is_upper).astype(np.int8),
        limit / units.quantity,
        weight.astype(np.float32),
    )
    return problem, units


def starting_point(problem: Problem) -> Point:
    """x = 0, with slacks and prices far from their bounds and exactly on the path."""
    slack = np.maximum(-problem.side * problem.limit, _FIRST_SLACK)
    price = _FIRST_MU * problem.weight / slack
    values = np.bincount(problem.owner, problem.side * price, len(problem.kind)) * (problem.kind == INEQUALITY)
    return Point(values.astype(float), slack, price)
