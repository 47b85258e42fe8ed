"""The interior-point method's compiled arithmetic on whole vectors.

An *element* ``i`` is a row or a column in one period. Its *value* is x for a column and A x for a row. Each of its
*bounds* ``k`` says side * (value - limit) = slack >= 0, and has a dual *multiplier*. The method drives each product
slack * multiplier to zero, along the central path on which it equals mu * weight. A direction's *targets* are the
products that it aims at.

Each call does the elements from ``start`` to ``stop``, or those bounds where its docstring says so.
"""

from typing import NamedTuple

import numpy as np

from sitegrid.core.jit import kernel

ABSENT, COLUMN, EQUALITY, INEQUALITY = range(4)
"""The kinds of element. An absent one is a fixed column, a free row, or padding in the last tile."""
BLEND_SHARES = np.linspace(1, 0, 9)
"""The shares by which a corrector may be mixed into a direction."""


class ScaledProblem(NamedTuple):
    """The costs and bounds of the scaled program."""

    kind: np.ndarray
    """For each element, its kind."""
    constant: np.ndarray
    """For each element, a column's cost or an equality's right-hand side."""
    first_bound: np.ndarray
    """For each element, where its bounds start. One more value marks the end."""
    element: np.ndarray
    """For each bound, the element that it belongs to."""
    side: np.ndarray
    """For each bound, 1 if it is a lower bound and -1 if it is an upper one."""
    limit: np.ndarray
    """For each bound, its value."""
    weight: np.ndarray
    """For each bound, its weight in the barrier."""


class Point(NamedTuple):
    """An iterate, or a direction in which to change one."""

    values: np.ndarray
    """For each element, x if it is a column and y if it is a row."""
    slack: np.ndarray
    multiplier: np.ndarray


class Residuals(NamedTuple):
    """What the Newton system needs to know about a point."""

    elements: np.ndarray
    """The dual residual of each column, and the primal residual of each equality."""
    bounds: np.ndarray
    """The primal residual of each bound."""
    diagonal: np.ndarray
    """The diagonal of the Newton system."""


@kernel
def measure(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    product: np.ndarray,
    regularisation: float,
    damping: float,
    out: Residuals,
) -> tuple[float, float, float, float, float]:
    """Write the point's residuals to ``out``. ``product`` holds A x at the rows and A'y at the columns.

    Returns the primal and the dual objective, the residuals' effect on them, and the worst primal and dual residual.
    A column without bounds has no curvature, so its inverse would dominate the system. It gets the ``damping`` instead.
    """
    kind, constant, first_bound, _, side, limit, _ = problem
    values, slack, multiplier = point
    primal_objective = dual_objective = residual_effect = primal_error = dual_error = 0.0
    for i in range(start, stop):
        value = values[i] if kind[i] == COLUMN else product[i]
        curvature = net_multiplier = 0.0
        for k in range(first_bound[i], first_bound[i + 1]):
            error = side[k] * (value - limit[k]) - slack[k]
            out.bounds[k] = error
            curvature += multiplier[k] / slack[k]
            net_multiplier += side[k] * multiplier[k]
            dual_objective += side[k] * multiplier[k] * limit[k]
            residual_effect += abs(error) * multiplier[k]
            primal_error = max(primal_error, abs(error) - 1e-12 * abs(limit[k]))
        if kind[i] == COLUMN:
            if first_bound[i] == first_bound[i + 1]:
                curvature = damping / (1 + value * value)
            error = constant[i] - product[i] - net_multiplier
            diagonal = -curvature - regularisation
            primal_objective += constant[i] * value
            dual_error = max(dual_error, abs(error) - 1e-12 * abs(constant[i]))
        elif kind[i] == EQUALITY:
            error, diagonal = constant[i] - value, regularisation
            dual_objective += constant[i] * values[i]
            primal_error = max(primal_error, abs(error) - 1e-12 * abs(constant[i]))
        else:
            error = 0.0
            diagonal = 1 / curvature if kind[i] == INEQUALITY else 1.0
        residual_effect += abs(error * values[i])
        out.elements[i], out.diagonal[i] = error, diagonal
    return primal_objective, dual_objective, residual_effect, primal_error, dual_error


@kernel
def fill_right_side(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    residuals: Residuals,
    targets: np.ndarray,
    out: np.ndarray,
) -> None:
    """Compute the right-hand side for the direction that removes the residuals and reaches the ``targets``."""
    kind, first_bound, side = problem.kind, problem.first_bound, problem.side
    slack, multiplier = point.slack, point.multiplier
    for i in range(start, stop):
        from_bounds = 0.0
        for k in range(first_bound[i], first_bound[i + 1]):
            from_bounds += side[k] * ((targets[k] - multiplier[k] * residuals.bounds[k]) / slack[k] - multiplier[k])
        out[i] = from_bounds * residuals.diagonal[i] if kind[i] == INEQUALITY else residuals.elements[i] - from_bounds


@kernel
def complete_direction(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    residuals: Residuals,
    targets: np.ndarray,
    right_side: np.ndarray,
    direction: Point,
) -> tuple[float, float]:
    """Fill in a direction's slacks and multipliers. Return the inverses of the longest primal and dual step."""
    slack, multiplier = point.slack, point.multiplier
    inverse_primal_step = inverse_dual_step = 0.0
    for k in range(problem.first_bound[start], problem.first_bound[stop]):
        i = problem.element[k]
        change = direction.values[i]
        if problem.kind[i] == INEQUALITY:
            change = right_side[i] - residuals.diagonal[i] * change
        slack_change = problem.side[k] * change + residuals.bounds[k]
        direction.slack[k] = slack_change
        multiplier_change = (targets[k] - multiplier[k] * slack_change) / slack[k] - multiplier[k]
        direction.multiplier[k] = multiplier_change
        if -slack_change > inverse_primal_step * slack[k]:
            inverse_primal_step = -slack_change / slack[k]
        if -multiplier_change > inverse_dual_step * multiplier[k]:
            inverse_dual_step = -multiplier_change / multiplier[k]
    return inverse_primal_step, inverse_dual_step


@kernel
def products_after_step(
    start: int, stop: int, point: Point, direction: Point, primal_step: float, dual_step: float
) -> float:
    """Return the sum of slack * multiplier after a step, over a range of bounds."""
    slack, multiplier = point.slack[start:], point.multiplier[start:]
    slack_change, multiplier_change = direction.slack[start:], direction.multiplier[start:]
    total = 0.0
    for k in range(stop - start):
        total += (slack[k] + primal_step * slack_change[k]) * (multiplier[k] + dual_step * multiplier_change[k])
    return total


@kernel
def mehrotra_targets(start: int, stop: int, weight: np.ndarray, direction: Point, mu: float, out: np.ndarray) -> None:
    """For a range of bounds, aim at the central path at ``mu``, less the predicted direction's second-order term."""
    weight, out = weight[start:], out[start:]
    slack_change, multiplier_change = direction.slack[start:], direction.multiplier[start:]
    for k in range(stop - start):
        out[k] = mu * weight[k] - slack_change[k] * multiplier_change[k]


@kernel
def gondzio_targets(
    start: int,
    stop: int,
    weight: np.ndarray,
    point: Point,
    direction: Point,
    steps: tuple[float, float],
    band: tuple[float, float],
    targets: np.ndarray,
    out: np.ndarray,
) -> None:
    """For a range of bounds, shift the targets of products that the longer ``steps`` would take out of the ``band``."""
    slack, multiplier = point.slack[start:], point.multiplier[start:]
    slack_change, multiplier_change = direction.slack[start:], direction.multiplier[start:]
    weight, targets, out = weight[start:], targets[start:], out[start:]
    for k in range(stop - start):
        product = (slack[k] + steps[0] * slack_change[k]) * (multiplier[k] + steps[1] * multiplier_change[k])
        low, high = band[0] * weight[k], band[1] * weight[k]
        out[k] = targets[k] + max(min(max(product, low), high) - product, -high)


@kernel
def newton_error(
    start: int,
    stop: int,
    kind: np.ndarray,
    diagonal: np.ndarray,
    right_side: np.ndarray,
    solution: np.ndarray,
    out: np.ndarray,
) -> tuple[float, float]:
    """Compute the error of a solution of the Newton system, and return its worst value at a row and at a column.

    ``out`` holds the solution's product with the system without its diagonal, and is overwritten with the error.
    """
    row_error = column_error = 0.0
    for i in range(start, stop):
        out[i] = right_side[i] - out[i] - diagonal[i] * solution[i]
        error = abs(out[i]) - 1e-13 * abs(right_side[i])
        if kind[i] == COLUMN:
            column_error = max(column_error, error)
        else:
            row_error = max(row_error, error)
    return row_error, column_error


@kernel
def take_step(
    start: int, stop: int, problem: ScaledProblem, point: Point, direction: Point, primal_step: float, dual_step: float
) -> None:
    """Move the point along the direction. An inequality's y is set to the net multiplier of its bounds."""
    values, slack, multiplier = point
    for i in range(start, stop):
        net_multiplier = 0.0
        for k in range(problem.first_bound[i], problem.first_bound[i + 1]):
            slack[k] += primal_step * direction.slack[k]
            multiplier[k] += dual_step * direction.multiplier[k]
            net_multiplier += problem.side[k] * multiplier[k]
        if problem.kind[i] == INEQUALITY:
            values[i] = net_multiplier
        else:
            values[i] += (primal_step if problem.kind[i] == COLUMN else dual_step) * direction.values[i]


@kernel
def inverse_steps_of_blends(start: int, stop: int, values: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """Return the inverse of the longest step over a range of bounds, for each share of ``new`` in ``BLEND_SHARES``."""
    smallest = 0.9
    inverse_steps = np.full(len(BLEND_SHARES), smallest)
    values, old, new = values[start:], old[start:], new[start:]
    for k in range(stop - start):
        if -min(old[k], new[k]) > smallest * values[k]:
            for j in range(len(BLEND_SHARES)):
                inverse_steps[j] = max(inverse_steps[j], -(old[k] + BLEND_SHARES[j] * (new[k] - old[k])) / values[k])
            smallest = inverse_steps.min()
    return inverse_steps


@kernel
def blend(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    old: Point,
    new: Point,
    shares: tuple[float, float],
    targets: np.ndarray,
) -> None:
    """Move ``old`` towards ``new`` by a primal and a dual share, and set ``targets`` to what the blend aims at."""
    kind, values, new_values = problem.kind[start:], old.values[start:], new.values[start:]
    for i in range(stop - start):
        values[i] += (shares[0] if kind[i] == COLUMN else shares[1]) * (new_values[i] - values[i])
    for k in range(problem.first_bound[start], problem.first_bound[stop]):
        old.slack[k] += shares[0] * (new.slack[k] - old.slack[k])
        old.multiplier[k] += shares[1] * (new.multiplier[k] - old.multiplier[k])
        targets[k] = point.slack[k] * (point.multiplier[k] + old.multiplier[k]) + point.multiplier[k] * old.slack[k]
