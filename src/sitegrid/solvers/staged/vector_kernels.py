"""The interior-point method's compiled arithmetic on whole vectors.

An *element* is a row or a column in one period. Its *value* is x for a column and A x for a row. Each of its *bounds*
says side * (value - limit) = slack >= 0, and has a dual *multiplier*. The method drives each product
slack * multiplier to zero, along the central path on which it equals mu * weight.

``i`` counts batches of elements, and ``k`` batches of bounds. A lane without a bound has the weight 0, the slack 1 and
the multiplier 0. Each call does the batches of elements from ``start`` to ``stop``, with their bounds.
"""

from typing import Any, NamedTuple

import numpy as np

from sitegrid.solvers.staged.lanes import (
    add_to,
    larger,
    largest,
    load,
    magnitude,
    plain_inner,
    plain_kernel,
    spread,
    store,
    total,
    where,
)

ABSENT, COLUMN, EQUALITY, INEQUALITY = range(4)
"""The kinds of element. An absent one is a fixed column, a free row, or padding in a batch."""
PREDICTOR, MEHROTRA, GONDZIO = range(3)
"""The kinds of direction. The predictor removes the residuals. The others are corrections, to be added to it."""
_FREE_COLUMN_DAMPING = 0.01
# The diagonal of an equality, which keeps the system regular where rows depend on each other.
_ROW_REGULARISATION = 1e-9
# A slack or a multiplier *blocks* a step that leaves less than this share of it.
_BLOCKING_SHARE = 0.05
# A step that goes past it sets it to this share of its value instead.
_SHARE_AFTER_BLOCKING = 0.3


class ScaledProblem(NamedTuple):
    """The costs and bounds of the scaled program. Most fields hold the place of each batch in ``table``."""

    table: np.ndarray
    kind: np.ndarray
    constant: np.ndarray
    """A column's cost, or an equality's right-hand side."""
    pull: np.ndarray
    """The curvature, in multiples of mu, that holds a column near its ``centre``."""
    centre: np.ndarray
    first_bound: np.ndarray
    """For each batch of elements, the number of its first batch of bounds. One more value marks the end."""
    side: np.ndarray
    """For each batch of bounds, 1 if they are lower bounds and -1 if they are upper ones."""
    limit: np.ndarray
    weight: np.ndarray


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


class Damping(NamedTuple):
    """What the Newton system adds to the curvature of the bounds."""

    mu: float
    regularisation: float


class Aim(NamedTuple):
    """What a direction is to do to the products of slack and multiplier."""

    kind: int
    mu: float = 0.0
    primal_step: float = 0.0
    """With ``dual_step``, the step after which Gondzio's corrector looks at the products."""
    dual_step: float = 0.0


@plain_inner
def _added_curvature(value: Any, curvature: Any, pull: Any, damping: Damping) -> Any:
    """A column without bounds has no curvature, so its inverse would dominate the system. It gets some from mu."""
    if_free = where(curvature > 0, 0.0, _FREE_COLUMN_DAMPING * damping.mu / (1 + value * value))
    return if_free + damping.mu * pull + damping.regularisation


@plain_kernel
def measure(
    start: int, stop: int, problem: ScaledProblem, point: Point, damping: Damping, out: Residuals
) -> tuple[float, float, float, float, float]:
    """Write the point's residuals to ``out``, whose ``elements`` hold A x at the rows and A'y at the columns.

    Returns the primal and the dual objective, the residuals' effect on them, and the worst primal and dual residual.
    """
    table = problem.table
    primal_objective = dual_objective = residual_effect = primal_error = dual_error = spread(0.0)
    for i in range(start, stop):
        kind, constant = load(table, problem.kind[i]), load(table, problem.constant[i])
        unknown, product = load(point.values, i), load(out.elements, i)
        value = where(kind == COLUMN, unknown, product)
        curvature = net_multiplier = spread(0.0)
        for k in range(problem.first_bound[i], problem.first_bound[i + 1]):
            side, limit = problem.side[k], load(table, problem.limit[k])
            slack, multiplier = load(point.slack, k), load(point.multiplier, k)
            error = where(multiplier > 0, side * (value - limit) - slack, 0.0)
            store(out.bounds, k, error)
            curvature += multiplier / slack
            net_multiplier += side * multiplier
            dual_objective += side * multiplier * limit
            residual_effect += magnitude(error) * multiplier
            primal_error = larger(primal_error, magnitude(error) - 1e-12 * magnitude(limit))

        error = where(kind == COLUMN, constant - product - net_multiplier, 0.0)
        error = where(kind == EQUALITY, constant - product, error)
        beyond_rounding = magnitude(error) - 1e-12 * magnitude(constant)
        primal_objective += where(kind == COLUMN, constant * unknown, 0.0)
        dual_objective += where(kind == EQUALITY, constant * unknown, 0.0)
        residual_effect += magnitude(error * unknown)
        dual_error = larger(dual_error, where(kind == COLUMN, beyond_rounding, 0.0))
        primal_error = larger(primal_error, where(kind == EQUALITY, beyond_rounding, 0.0))

        pull = load(table, problem.pull[i])
        store(out.elements, i, error + damping.mu * pull * (unknown - load(table, problem.centre[i])))
        of_row = where(kind == INEQUALITY, 1 / curvature, where(kind == EQUALITY, _ROW_REGULARISATION, 1.0))
        of_column = -1.0 * (curvature + _added_curvature(unknown, curvature, pull, damping))
        store(out.diagonal, i, where(kind == COLUMN, of_column, of_row))
    sums = total(primal_objective), total(dual_objective), total(residual_effect)
    return sums[0], sums[1], sums[2], largest(primal_error), largest(dual_error)


@plain_kernel
def fill_right_side(
    start: int, stop: int, problem: ScaledProblem, point: Point, residuals: Residuals, aim: Aim, base: Point, out: Point
) -> None:
    """Write a direction's right-hand side to ``out.values``. ``base`` is the direction that a correction is for.

    ``out.multiplier`` gets the change that each product is to make.
    """
    for i in range(start, stop):
        from_bounds = spread(0.0)
        for k in range(problem.first_bound[i], problem.first_bound[i + 1]):
            slack, multiplier = load(point.slack, k), load(point.multiplier, k)
            target = aim.mu * load(problem.table, problem.weight[k])
            if aim.kind == PREDICTOR:
                change = -1.0 * slack * multiplier
                from_bounds -= problem.side[k] * multiplier * load(residuals.bounds, k) / slack
            elif aim.kind == MEHROTRA:
                change = target - load(base.slack, k) * load(base.multiplier, k)
            else:
                new_slack = slack + aim.primal_step * load(base.slack, k)
                product = new_slack * (multiplier + aim.dual_step * load(base.multiplier, k))
                too_high = larger(product - 10 * target, 0.0)
                change = larger(0.1 * target - product, 0.0) + larger(-1.0 * too_high, -10 * target)
            store(out.multiplier, k, change)
            from_bounds += problem.side[k] * change / slack
        residual = load(residuals.elements, i) if aim.kind == PREDICTOR else spread(0.0)
        is_inequality = load(problem.table, problem.kind[i]) == INEQUALITY
        store(out.values, i, where(is_inequality, from_bounds * load(residuals.diagonal, i), residual - from_bounds))


@plain_kernel
def complete_direction(
    start: int, stop: int, problem: ScaledProblem, point: Point, residuals: Residuals, aim: Aim, direction: Point
) -> None:
    """Fill in a direction's slacks and multipliers, once its right-hand side has been replaced by the solution."""
    for i in range(start, stop):
        first, last = problem.first_bound[i], problem.first_bound[i + 1]
        from_bounds = spread(0.0)
        for k in range(first, last):
            error = load(residuals.bounds, k) if aim.kind == PREDICTOR else spread(0.0)
            change = load(direction.multiplier, k) - load(point.multiplier, k) * error
            from_bounds += problem.side[k] * change / load(point.slack, k)
        solved = load(direction.values, i)
        is_inequality = load(problem.table, problem.kind[i]) == INEQUALITY
        value_change = where(is_inequality, (from_bounds - solved) * load(residuals.diagonal, i), solved)
        for k in range(first, last):
            error = load(residuals.bounds, k) if aim.kind == PREDICTOR else spread(0.0)
            slack, multiplier = load(point.slack, k), load(point.multiplier, k)
            slack_change = where(multiplier > 0, problem.side[k] * value_change + error, 0.0)
            store(direction.slack, k, slack_change)
            store(direction.multiplier, k, (load(direction.multiplier, k) - multiplier * slack_change) / slack)


@plain_kernel
def inverse_steps(
    start: int, stop: int, values: np.ndarray, base: np.ndarray, change: np.ndarray, shares: np.ndarray, out: np.ndarray
) -> None:
    """Raise a batch of ``out`` for each share, to the inverse of the longest step along base + share * change.

    The arrays are slacks or multipliers, and ``start`` and ``stop`` count batches of bounds.
    """
    for k in range(start, stop):
        scale = -1.0 / load(values, k)
        of_base, of_change = scale * load(base, k), scale * load(change, k)
        for j in range(len(shares)):
            store(out, j, larger(load(out, j), of_base + shares[j] * of_change))


@plain_kernel
def count_blocking(
    start: int, stop: int, values: np.ndarray, change: np.ndarray, steps: np.ndarray, out: np.ndarray
) -> None:
    """Add to a batch of ``out`` for each step, how many of these slacks or multipliers block it."""
    for k in range(start, stop):
        room, fall = (1 - _BLOCKING_SHARE) * load(values, k), -1.0 * load(change, k)
        for j in range(len(steps)):
            add_to(out, j, where(steps[j] * fall > room, 1.0, 0.0))


@plain_inner
def _moved(value: Any, change: Any, step: float, passes_blocking: bool) -> Any:
    moved = value + step * change
    if passes_blocking:
        return where(moved > _BLOCKING_SHARE * value, moved, _SHARE_AFTER_BLOCKING * value)
    return moved


@plain_kernel
def products_after_step(start: int, stop: int, point: Point, direction: Point, steps: tuple[float, float]) -> float:
    """Return the sum of slack * multiplier after a primal and a dual step, over batches of bounds."""
    products = spread(0.0)
    for k in range(start, stop):
        slack = load(point.slack, k) + steps[0] * load(direction.slack, k)
        products += slack * (load(point.multiplier, k) + steps[1] * load(direction.multiplier, k))
    return total(products)


@plain_kernel
def advance(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    direction: Point,
    steps: tuple[float, float],
    passes_blocking: tuple[bool, bool],
) -> float:
    """Move a point, or another direction, by a primal and a dual step. Return its sum of slack * multiplier.

    ``passes_blocking`` says for each step whether it goes past the slacks or multipliers that block it. An
    inequality's y is set to the net multiplier of its bounds.
    """
    products = spread(0.0)
    for i in range(start, stop):
        net_multiplier = spread(0.0)
        for k in range(problem.first_bound[i], problem.first_bound[i + 1]):
            slack = _moved(load(point.slack, k), load(direction.slack, k), steps[0], passes_blocking[0])
            multiplier = _moved(load(point.multiplier, k), load(direction.multiplier, k), steps[1], passes_blocking[1])
            store(point.slack, k, slack)
            store(point.multiplier, k, multiplier)
            net_multiplier += problem.side[k] * multiplier
            products += slack * multiplier
        kind = load(problem.table, problem.kind[i])
        moved = load(point.values, i) + where(kind == COLUMN, steps[0], steps[1]) * load(direction.values, i)
        store(point.values, i, where(kind == INEQUALITY, net_multiplier, moved))
    return total(products)


@plain_kernel
def direction_error(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    residuals: Residuals,
    damping: Damping,
    removed_share: float,
    direction: Point,
    out: np.ndarray,
) -> tuple[float, float]:
    """Compute how far a direction is from removing a share of the residuals. Return the worst row and column.

    ``out`` holds A x at the rows and A'y at the columns for the direction, and is overwritten with the errors.
    """
    row_error = column_error = spread(0.0)
    for i in range(start, stop):
        net_multiplier = value_change = has_bound = spread(0.0)
        for k in range(problem.first_bound[i], problem.first_bound[i + 1]):
            multiplier = load(point.multiplier, k)
            net_multiplier += problem.side[k] * load(direction.multiplier, k)
            from_slack = problem.side[k] * (load(direction.slack, k) - removed_share * load(residuals.bounds, k))
            value_change = where(multiplier > 0, from_slack, value_change)
            has_bound += multiplier
        kind, change = load(problem.table, problem.kind[i]), load(direction.values, i)
        added = _added_curvature(load(point.values, i), has_bound, load(problem.table, problem.pull[i]), damping)
        wanted = removed_share * load(residuals.elements, i)
        wanted += where(kind == COLUMN, added * change - net_multiplier, -_ROW_REGULARISATION * change)
        wanted = where(kind == INEQUALITY, value_change, wanted)
        error = where(kind == ABSENT, 0.0, wanted - load(out, i))
        store(out, i, error)
        beyond_rounding = magnitude(error) - 1e-13 * magnitude(wanted)
        column_error = larger(column_error, where(kind == COLUMN, beyond_rounding, 0.0))
        row_error = larger(row_error, where(kind == COLUMN, 0.0, beyond_rounding))
    return largest(row_error), largest(column_error)


@plain_kernel
def worst_errors(start: int, stop: int, problem: ScaledProblem, errors: np.ndarray) -> tuple[float, float]:
    """Return the largest error of a row, and of a column."""
    row_error = column_error = spread(0.0)
    for i in range(start, stop):
        kind, error = load(problem.table, problem.kind[i]), magnitude(load(errors, i))
        column_error = larger(column_error, where(kind == COLUMN, error, 0.0))
        row_error = larger(row_error, where(kind == COLUMN, 0.0, error))
    return largest(row_error), largest(column_error)


@plain_kernel
def apply_refinement(
    start: int,
    stop: int,
    problem: ScaledProblem,
    point: Point,
    residuals: Residuals,
    refinement: np.ndarray,
    direction: Point,
) -> None:
    """Add the Newton system's solution for a direction's errors, without changing what it aims at."""
    for i in range(start, stop):
        solved = load(refinement, i)
        store(direction.values, i, load(direction.values, i) + solved)
        is_inequality = load(problem.table, problem.kind[i]) == INEQUALITY
        value_change = where(is_inequality, -1.0 * solved * load(residuals.diagonal, i), solved)
        for k in range(problem.first_bound[i], problem.first_bound[i + 1]):
            multiplier = load(point.multiplier, k)
            slack_change = where(multiplier > 0, problem.side[k] * value_change, 0.0)
            store(direction.slack, k, load(direction.slack, k) + slack_change)
            multiplier_change = multiplier * slack_change / load(point.slack, k)
            store(direction.multiplier, k, load(direction.multiplier, k) - multiplier_change)
