"""The interior-point method's arithmetic on whole vectors. Each call does the elements from ``start`` to ``stop``.

A bound says side x (value - limit) = slack >= 0, where the value is x at a column and A x at a row. The method
drives slack x price to zero along a path on which that product is mu x weight.
"""

from typing import NamedTuple

import numpy as np

from sitegrid.core.jit import kernel

ABSENT, COLUMN, EQUALITY, INEQUALITY = range(4)
BLENDS = np.linspace(1, 0, 9)


class Problem(NamedTuple):
    kind: np.ndarray
    """By element."""
    data: np.ndarray
    """By element: a column's cost, or an equality's right-hand side."""
    first: np.ndarray
    """By element, and one more: where its bounds start."""
    owner: np.ndarray
    """By bound, as are the rest: its element."""
    side: np.ndarray
    limit: np.ndarray
    weight: np.ndarray


class Point(NamedTuple):
    """An iterate, or a direction."""

    values: np.ndarray
    """x at the columns and y at the rows."""
    slack: np.ndarray
    price: np.ndarray


class Residuals(NamedTuple):
    elements: np.ndarray
    """Dual at the columns, primal at the equalities."""
    bounds: np.ndarray
    diagonal: np.ndarray
    """Of the Newton system."""


@kernel
def measure(
    start: int,
    stop: int,
    problem: Problem,
    point: Point,
    product: np.ndarray,
    regularisation: float,
    damping: float,
    out: Residuals,
) -> tuple[float, float, float, float, float]:
    """Returns both objectives, the residuals' worth, and the worst primal and dual residual.

    A column without bounds has no curvature, and its inverse would swamp the rest. It gets the ``damping``.
    """
    kind, data, first, _, side, limit, _ = problem
    values, slack, price = point
    primal = dual = worth = primal_error = dual_error = 0.0
    for i in range(start, stop):
        value = values[i] if kind[i] == COLUMN else product[i]
        curvature = paid = 0.0
        for k in range(first[i], first[i + 1]):
            out.bounds[k] = error = side[k] * (value - limit[k]) - slack[k]
            curvature += price[k] / slack[k]
            paid += side[k] * price[k]
            dual += side[k] * price[k] * limit[k]
            worth += abs(error) * price[k]
            primal_error = max(primal_error, abs(error) - 1e-12 * abs(limit[k]))
        if kind[i] == COLUMN:
            if first[i] == first[i + 1]:
                curvature = damping / (1 + value * value)
            error, diagonal = data[i] - product[i] - paid, -curvature - regularisation
            primal += data[i] * value
            dual_error = max(dual_error, abs(error) - 1e-12 * abs(data[i]))
        elif kind[i] == EQUALITY:
            error, diagonal = data[i] - value, regularisation
            dual += data[i] * values[i]
            primal_error = max(primal_error, abs(error) - 1e-12 * abs(data[i]))
        else:
            error, diagonal = 0.0, 1 / curvature if kind[i] == INEQUALITY else 1.0
        worth += abs(error * values[i])
        out.elements[i], out.diagonal[i] = error, diagonal
    return primal, dual, worth, primal_error, dual_error


@kernel
def right_side(
    start: int, stop: int, problem: Problem, point: Point, residuals: Residuals, aim: np.ndarray, out: np.ndarray
) -> None:
    """For the direction that removes the residuals and takes each product to its ``aim``."""
    kind, first, side, slack, price = problem.kind, problem.first, problem.side, point.slack, point.price
    for i in range(start, stop):
        pull = 0.0
        for k in range(first[i], first[i + 1]):
            pull += side[k] * ((aim[k] - price[k] * residuals.bounds[k]) / slack[k] - price[k])
        out[i] = pull * residuals.diagonal[i] if kind[i] == INEQUALITY else residuals.elements[i] - pull


@kernel
def complete(
    start: int,
    stop: int,
    problem: Problem,
    point: Point,
    residuals: Residuals,
    aim: np.ndarray,
    given: np.ndarray,
    direction: Point,
) -> tuple[float, float]:
    """Fill in a direction's slacks and prices. Returns the inverses of the longest primal and dual step."""
    slack, price = point.slack, point.price
    primal = dual = 0.0
    for k in range(problem.first[start], problem.first[stop]):
        i = problem.owner[k]
        change = direction.values[i]
        if problem.kind[i] == INEQUALITY:
            change = given[i] - residuals.diagonal[i] * change
        direction.slack[k] = moved = problem.side[k] * change + residuals.bounds[k]
        direction.price[k] = repriced = (aim[k] - price[k] * moved) / slack[k] - price[k]
        if -moved > primal * slack[k]:
            primal = -moved / slack[k]
        if -repriced > dual * price[k]:
            dual = -repriced / price[k]
    return primal, dual


@kernel
def products_after(start: int, stop: int, point: Point, direction: Point, primal: float, dual: float) -> float:
    """By bound, as are the next two."""
    slack, price, moved, repriced = (
        point.slack[start:],
        point.price[start:],
        direction.slack[start:],
        direction.price[start:],
    )
    total = 0.0
    for k in range(stop - start):
        total += (slack[k] + primal * moved[k]) * (price[k] + dual * repriced[k])
    return total


@kernel
def aim_mehrotra(start: int, stop: int, weight: np.ndarray, direction: Point, mu: float, out: np.ndarray) -> None:
    """The path at ``mu``, less the second-order term of the predicted ``direction``."""
    weight, moved, repriced, out = weight[start:], direction.slack[start:], direction.price[start:], out[start:]
    for k in range(stop - start):
        out[k] = mu * weight[k] - moved[k] * repriced[k]


@kernel
def aim_gondzio(
    start: int,
    stop: int,
    weight: np.ndarray,
    point: Point,
    direction: Point,
    steps: tuple[float, float],
    band: tuple[float, float],
    aim: np.ndarray,
    out: np.ndarray,
) -> None:
    """Shift the ``aim`` of the products that longer ``steps`` would take outside the ``band``."""
    slack, price, moved, repriced = (
        point.slack[start:],
        point.price[start:],
        direction.slack[start:],
        direction.price[start:],
    )
    weight, aim, out = weight[start:], aim[start:], out[start:]
    for k in range(stop - start):
        product = (slack[k] + steps[0] * moved[k]) * (price[k] + steps[1] * repriced[k])
        low, high = band[0] * weight[k], band[1] * weight[k]
        out[k] = aim[k] + max(min(max(product, low), high) - product, -high)


@kernel
def shortfall(
    start: int, stop: int, kind: np.ndarray, diagonal: np.ndarray, given: np.ndarray, found: np.ndarray, out: np.ndarray
) -> tuple[float, float]:
    """Turn ``out`` from the product with ``found`` into the system's residual. Returns its worst row and column."""
    rows = columns = 0.0
    for i in range(start, stop):
        out[i] = given[i] - out[i] - diagonal[i] * found[i]
        error = abs(out[i]) - 1e-13 * abs(given[i])
        if kind[i] == COLUMN:
            columns = max(columns, error)
        else:
            rows = max(rows, error)
    return rows, columns


@kernel
def advance(
    start: int, stop: int, problem: Problem, point: Point, direction: Point, primal: float, dual: float
) -> None:
    values, slack, price = point
    for i in range(start, stop):
        paid = 0.0
        for k in range(problem.first[i], problem.first[i + 1]):
            slack[k] += primal * direction.slack[k]
            price[k] += dual * direction.price[k]
            paid += problem.side[k] * price[k]
        if problem.kind[i] == INEQUALITY:
            values[i] = paid
        else:
            values[i] += (primal if problem.kind[i] == COLUMN else dual) * direction.values[i]


@kernel
def longest_blends(start: int, stop: int, values: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """By bound. The inverse of the longest step, for each share of ``new`` in ``BLENDS``."""
    least = 0.9
    inverses = np.full(len(BLENDS), least)
    values, old, new = values[start:], old[start:], new[start:]
    for k in range(stop - start):
        if -min(old[k], new[k]) > least * values[k]:
            for j in range(len(BLENDS)):
                inverses[j] = max(inverses[j], -(old[k] + BLENDS[j] * (new[k] - old[k])) / values[k])
            least = inverses.min()
    return inverses


@kernel
def blend(
    start: int,
    stop: int,
    problem: Problem,
    point: Point,
    old: Point,
    new: Point,
    shares: tuple[float, float],
    aim: np.ndarray,
) -> None:
    """Move ``old`` towards ``new``, by one share in the primal and another in the dual, and say what it aims at."""
    kind, values, towards = problem.kind[start:], old.values[start:], new.values[start:]
    for i in range(stop - start):
        values[i] += (shares[0] if kind[i] == COLUMN else shares[1]) * (towards[i] - values[i])
    for k in range(problem.first[start], problem.first[stop]):
        old.slack[k] += shares[0] * (new.slack[k] - old.slack[k])
        old.price[k] += shares[1] * (new.price[k] - old.price[k])
        aim[k] = point.slack[k] * (point.price[k] + old.price[k]) + point.price[k] * old.slack[k]
