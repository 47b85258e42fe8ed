"""Check a solver's claim on the original program. This module shares no code with any solver.

Throughout, ``x`` holds the values of the columns and ``y`` the duals of the rows.
"""

from dataclasses import dataclass

import numpy as np

from sitegrid.solvers.in_parts import ProgramInParts
from sitegrid.solvers.linear import LinearProgram

RESIDUAL_LIMIT = 1e-6
GAP_LIMIT = 1e-5


@dataclass(frozen=True)
class Check:
    """How far a solution is from optimal. Each residual is the worst of any row or column, relative to its terms."""

    primal_residual: float
    dual_residual: float
    gap: float

    @property
    def passed(self) -> bool:
        return self.primal_residual <= RESIDUAL_LIMIT and self.dual_residual <= RESIDUAL_LIMIT and self.gap <= GAP_LIMIT

    def __str__(self) -> str:
        return f"primal residual {self.primal_residual:.1e}, dual residual {self.dual_residual:.1e}, gap {self.gap:.1e}"


def check_optimum(program: LinearProgram | ProgramInParts, x: np.ndarray, y: np.ndarray) -> Check:
    """Measure how far ``x`` and ``y`` are from proving each other optimal."""
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        return Check(np.inf, np.inf, np.inf)
    row_limits = (limits for rows in program.rows_in_parts() for limits in (rows.lower, rows.upper))
    typical_bound = _typical_size(*map(_finite_nonzero, row_limits), program.lower, program.upper)
    typical_cost = _typical_size(program.cost)
    primal_residual = _worst_relative(_violations(x, program.lower, program.upper), np.abs(x), typical_bound)
    dual_residual = from_rows = residual_effect = 0.0
    reduced_costs, column_sizes = program.cost.copy(), np.abs(program.cost)
    x_sizes = np.abs(x)
    # The rows are taken a part at a time, so that the check needs little memory beside the program.
    start = 0
    for matrix, lower, upper in program.rows_in_parts():
        duals = y[start : start + len(lower)]
        start += len(lower)
        magnitudes = abs(matrix)
        row_values = matrix @ x
        violations = _violations(row_values, lower, upper)
        from_part, dual_errors = _dual_objective(duals, lower, upper)
        primal_residual = max(primal_residual, _worst_relative(violations, magnitudes @ x_sizes, typical_bound))
        dual_residual = max(dual_residual, _worst_relative(dual_errors, np.abs(duals), typical_cost))
        from_rows += from_part
        residual_effect += violations @ np.abs(duals) + dual_errors @ np.abs(row_values)
        reduced_costs -= matrix.T @ duals
        column_sizes += magnitudes.T @ np.abs(duals)
    from_columns, column_dual_errors = _dual_objective(reduced_costs, program.lower, program.upper)
    dual_residual = max(dual_residual, _worst_relative(column_dual_errors, column_sizes, typical_cost))

    # The residuals' effect on the objectives is added to the gap, so that they cannot cancel a true gap.
    residual_effect += column_dual_errors @ x_sizes
    objective = float(program.cost @ x)
    gap = (abs(objective - from_rows - from_columns) + residual_effect) / max(1, abs(objective))
    return Check(primal_residual, dual_residual, float(gap))


def proves_infeasible(program: LinearProgram, y: np.ndarray, x: np.ndarray) -> bool:
    """Return whether the rows, weighted by ``y``, contradict the bounds (Farkas' lemma).

    Rounding leaves some weight on unbounded quantities. The contradiction must hold even if each of them is a hundred
    times as large as at ``x``, the point that is nearest to feasible.
    """
    row_values = program.matrix @ x
    from_rows, row_dual_errors = _dual_objective(y, program.row_lower, program.row_upper)
    from_columns, column_dual_errors = _dual_objective(-(program.matrix.T @ y), program.lower, program.upper)
    typical_value = _typical_size(x)
    column_allowance = column_dual_errors @ (np.abs(x) + typical_value)
    row_allowance = row_dual_errors @ (np.abs(row_values) + typical_value)
    tolerance = RESIDUAL_LIMIT * typical_value * np.max(np.abs(y), initial=0)
    return bool(from_rows + from_columns > 100 * (column_allowance + row_allowance) + tolerance)


def proves_unbounded(program: LinearProgram, x: np.ndarray, ray: np.ndarray) -> bool:
    """Return whether ``x`` is feasible, and stays so along a ``ray`` on which the cost falls."""

    def zero_if_finite(bounds: np.ndarray) -> np.ndarray:
        return np.where(np.isfinite(bounds), 0, bounds)

    violations = np.concatenate(
        [
            _violations(program.matrix @ ray, zero_if_finite(program.row_lower), zero_if_finite(program.row_upper)),
            _violations(ray, zero_if_finite(program.lower), zero_if_finite(program.upper)),
        ]
    )
    is_feasible = check_optimum(program, x, np.zeros(len(program.row_lower))).primal_residual <= RESIDUAL_LIMIT
    saving = -float(program.cost @ ray) / _typical_size(program.cost)
    return is_feasible and saving > RESIDUAL_LIMIT and bool(np.max(violations, initial=0) <= RESIDUAL_LIMIT * saving)


def _violations(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """Return how far each value lies outside its bounds."""
    return np.maximum(np.maximum(lower - values, values - upper), 0)


def _dual_objective(duals: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the duals' part of the dual objective, and their errors.

    A positive dual belongs to the lower bound, and a negative one to the upper. It is an error if that is infinite.
    """
    bound = np.where(duals > 0, lower, upper)
    is_finite = np.isfinite(bound)
    return float(duals[is_finite] @ bound[is_finite]), np.where(is_finite, 0, np.abs(duals))


def _finite_nonzero(values: np.ndarray) -> np.ndarray:
    return np.asarray(values[np.isfinite(values) & (values != 0)])


def _typical_size(*arrays: np.ndarray) -> float:
    """Return the median size of the nonzero values, so that one huge value in place of infinity does not count."""
    sizes = np.abs(np.concatenate([_finite_nonzero(values) for values in arrays]))
    return float(np.median(sizes)) if len(sizes) else 1.0


def _worst_relative(errors: np.ndarray, sizes: np.ndarray, typical_size: float) -> float:
    return float(np.max(errors / (sizes + typical_size), initial=0))
