"""Presolve: drop the limits of rows that can never bind, such as a ramp limit of 100 %. This is exact.

A row's largest value follows from its columns' bounds, or from their *capacity rows*: those that hold one staged column
above or below a linear function of global columns.
"""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sitegrid.solvers.staged.program import (
    Restore,
    Row,
    Solution,
    StagedProgram,
    Term,
    compact,
    lagged,
    require_feasible,
)

_TOLERANCE = 1e-12


class Limit(NamedTuple):
    """The constant plus the sum of slope times global column, in each period."""

    constant: np.ndarray
    slopes: dict[int, np.ndarray]


def _staged_terms(program: StagedProgram, row: Row) -> list[Term]:
    return [term for term in row.terms if program.columns[term.column].staged]


def capacity_limits(program: StagedProgram) -> dict[tuple[int, int], Limit]:
    """Return the limit that a capacity row puts on sign times a column, by the column's key and that sign."""
    limits = {}
    for row in program.rows.values():
        staged = _staged_terms(program, row)
        if not row.staged or len(staged) != 1 or len(row.terms) == 1 or staged[0].lag:
            continue
        coefficient = row.terms[staged[0]]
        if not (coefficient == coefficient[0]).all() or not coefficient[0]:
            continue
        for side, bound in ((1, row.upper), (-1, row.lower)):
            if np.isfinite(bound).any():
                factor = side / abs(coefficient[0])
                slopes = {term.column: -factor * values for term, values in row.terms.items() if term != staged[0]}
                limits[staged[0].column, side * int(np.sign(coefficient[0]))] = Limit(factor * bound, slopes)
    return limits


def _times(factor: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Multiply so that 0 times infinity is 0."""
    return np.asarray(factor * np.where(factor == 0, 0, values))


def _largest_value(program: StagedProgram, row: Row, side: int, limits: dict[tuple[int, int], Limit]) -> np.ndarray:
    """Return a value that side times the row cannot exceed, less an allowance for rounding."""
    parts = []
    slopes: dict[int, list[np.ndarray]] = defaultdict(list)
    for term, values in row.terms.items():
        column, weights = program.columns[term.column], side * values
        limit = limits.get((term.column, 1 if weights.min() >= 0 else -1 if weights.max() <= 0 else 0))
        if not column.staged:
            slopes[term.column].append(weights)
        elif limit:
            parts.append(_times(np.abs(weights), lagged(limit.constant, term.lag)))
            for key, slope in limit.slopes.items():
                slopes[key].append(np.abs(weights) * lagged(slope, term.lag))
        else:
            bound = np.where(weights > 0, lagged(column.upper, term.lag), lagged(column.lower, term.lag))
            parts.append(_times(weights, bound))
    for key, summands in slopes.items():
        slope = np.sum(summands, axis=0)
        slope[np.abs(slope) <= _TOLERANCE * np.abs(summands).sum(axis=0)] = 0
        parts.append(_times(slope, np.where(slope > 0, program.columns[key].upper, program.columns[key].lower)))
    return np.asarray(np.sum(parts, axis=0) - _TOLERANCE * np.nan_to_num(np.abs(parts), posinf=0).sum(axis=0))


def require_reachable_rows(program: StagedProgram) -> None:
    """Raise InfeasibleBoundsError if the columns' bounds keep an equality from holding, as when load exceeds supply."""
    for row in program.rows.values():
        if row.staged and row.terms and (row.lower == row.upper).any():
            lower = np.maximum(row.lower, -_largest_value(program, row, -1, {}))
            upper = np.minimum(row.upper, _largest_value(program, row, 1, {}))
            require_feasible(lower, upper, 1e3 * np.nan_to_num(np.abs(row.lower), posinf=0))


def drop_idle_rows(program: StagedProgram) -> tuple[StagedProgram, Restore]:
    """Remove the limits of staged rows, in the periods in which they hold whatever the columns do."""
    # Capacity rows are never dropped here, so what rests on them stays true.
    candidates = {
        key: row
        for key, row in program.rows.items()
        if row.staged and not (row.lower == row.upper).any() and len(_staged_terms(program, row)) > 1
    }
    limits = capacity_limits(program) if candidates else {}
    rows = dict(program.rows)
    for key, row in candidates.items():
        for side, name in ((1, "upper"), (-1, "lower")):
            bound = side * getattr(row, name)
            if np.isinf(bound).all():
                continue
            largest = _largest_value(program, row, side, {})
            if any((term.column, sign) in limits for term in row.terms for sign in (1, -1)):
                largest = np.minimum(largest, _largest_value(program, row, side, limits))
            is_idle = largest <= bound
            if is_idle.any():
                kept = compact(side * np.where(is_idle, np.inf, bound))
                rows[key] = replace(rows[key], upper=kept) if side > 0 else replace(rows[key], lower=kept)
        if not rows[key].is_bounded.any():
            del rows[key]

    def restore(solution: Solution, _: bool) -> Solution:
        """A row that was dropped has the dual 0."""
        dropped = {key: np.zeros(program.periods) for key in program.rows.keys() - rows.keys()}
        return Solution(solution.x, solution.y | dropped)

    return StagedProgram(program.periods, program.columns, rows), restore
