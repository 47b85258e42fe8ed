"""Check a solver's claim on the original program. Shares no code with any solver."""

from dataclasses import dataclass

import numpy as np

from sitegrid.solvers.linear import LinearProgram

RESIDUAL_LIMIT = 1e-6
GAP_LIMIT = 1e-5


@dataclass(frozen=True)
class Check:
    """Each residual is the worst of any row or column, relative to the size of its terms."""

    primal_residual: float
    dual_residual: float
    gap: float

    @property
    def passed(self) -> bool:
        return self.primal_residual <= RESIDUAL_LIMIT and self.dual_residual <= RESIDUAL_LIMIT and self.gap <= GAP_LIMIT

    def __str__(self) -> str:
        return f"primal residual {self.primal_residual:.1e}, dual residual {self.dual_residual:.1e}, gap {self.gap:.1e}"


def _outside(values: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    return np.maximum(np.maximum(lower - values, values - upper), 0)


def _priced(duals: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> tuple[float, np.ndarray]:
    """What the duals earn at their bounds, and those that point to a bound that does not exist."""
    bound = np.where(duals > 0, lower, upper)
    finite = np.isfinite(bound)
    return float(duals[finite] @ bound[finite]), np.where(finite, 0, np.abs(duals))


def _typical(*arrays: np.ndarray) -> float:
    """The median of the nonzero values, so that one huge stand-in for infinity does not loosen the check."""
    sizes = np.abs(np.concatenate([values[np.isfinite(values) & (values != 0)] for values in arrays]))
    return float(np.median(sizes)) if len(sizes) else 1.0


def _worst(error: np.ndarray, size: np.ndarray, floor: float) -> float:
    return float(np.max(error / (size + floor), initial=0))


def check_optimum(program: LinearProgram, x: np.ndarray, y: np.ndarray) -> Check:
    """How far ``x`` and the row duals ``y`` are from proving each other optimal."""
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        return Check(np.inf, np.inf, np.inf)
    sizes, activity = abs(program.matrix), program.matrix @ x
    row_error = _outside(activity, program.row_lower, program.row_upper)
    quantity = _typical(program.row_lower, program.row_upper, program.lower, program.upper)
    primal_residual = max(
        _worst(row_error, sizes @ np.abs(x), quantity),
        _worst(_outside(x, program.lower, program.upper), np.abs(x), quantity),
    )

    from_rows, wrong_sign = _priced(y, program.row_lower, program.row_upper)
    from_columns, unpaid = _priced(program.cost - program.matrix.T @ y, program.lower, program.upper)
    price = _typical(program.cost)
    dual_residual = max(
        _worst(unpaid, np.abs(program.cost) + sizes.T @ np.abs(y), price), _worst(wrong_sign, np.abs(y), price)
    )

    # Residuals are added at their worth, so that they cannot cancel a true gap.
    worth = row_error @ np.abs(y) + unpaid @ np.abs(x) + wrong_sign @ np.abs(activity)
    objective = float(program.cost @ x)
    gap = (abs(objective - from_rows - from_columns) + worth) / max(1, abs(objective))
    return Check(primal_residual, dual_residual, float(gap))


def proves_infeasible(program: LinearProgram, y: np.ndarray, x: np.ndarray) -> bool:
    """Whether the rows, weighted by ``y``, contradict the bounds (Farkas).

    Rounding leaves some weight on unbounded quantities. The contradiction must stand with each of them a
    hundred times as large as at ``x``, the point that is nearest to feasible.
    """
    activity = program.matrix @ x
    from_rows, wrong_sign = _priced(y, program.row_lower, program.row_upper)
    from_columns, unpaid = _priced(-(program.matrix.T @ y), program.lower, program.upper)
    reach = _typical(x)
    doubt = 100 * (unpaid @ (np.abs(x) + reach) + wrong_sign @ (np.abs(activity) + reach))
    return bool(from_rows + from_columns > doubt + RESIDUAL_LIMIT * reach * np.max(np.abs(y), initial=0))


def proves_unbounded(program: LinearProgram, x: np.ndarray, ray: np.ndarray) -> bool:
    """Whether ``x`` is feasible, and stays so along a ``ray`` on which the cost falls."""

    def limit(bounds: np.ndarray) -> np.ndarray:
        return np.where(np.isfinite(bounds), 0, bounds)

    drift = np.concatenate(
        [
            _outside(program.matrix @ ray, limit(program.row_lower), limit(program.row_upper)),
            _outside(ray, limit(program.lower), limit(program.upper)),
        ]
    )
    feasible = check_optimum(program, x, np.zeros(len(program.row_lower))).primal_residual <= RESIDUAL_LIMIT
    fall = -float(program.cost @ ray) / _typical(program.cost)
    return feasible and fall > RESIDUAL_LIMIT and bool(np.max(drift, initial=0) <= RESIDUAL_LIMIT * fall)
