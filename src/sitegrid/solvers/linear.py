"""A linear program as plain arrays, and the way from a linopy model and back."""

from dataclasses import dataclass

import linopy
import numpy as np
import xarray as xr
from linopy.constants import Result, Solution, Status
from scipy.sparse import csr_array


@dataclass(frozen=True)
class LinearProgram:
    """Minimise ``cost @ x``, with ``row_lower <= matrix @ x <= row_upper`` and ``lower <= x <= upper``."""

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    matrix: csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray


def _sense(model: linopy.Model) -> int:
    return 1 if model.objective.sense == "min" else -1


def from_model(model: linopy.Model) -> LinearProgram:
    """Rows and columns are in the order of the model's labels, and in the units that linopy gives solvers."""
    matrices = model.matrices
    matrix = csr_array((0, len(matrices.c))) if matrices.A is None else matrices.A
    return LinearProgram(
        _sense(model) * matrices.c,
        matrices.lb,
        matrices.ub,
        matrix,
        np.where(matrices.sense == "<", -np.inf, matrices.b),
        np.where(matrices.sense == ">", np.inf, matrices.b),
    )


def write_solution(model: linopy.Model, x: np.ndarray, y: np.ndarray, objective: float) -> None:
    """Store an optimum of ``from_model`` and its row duals in the model, as linopy's own solvers do."""

    def by_label(values: np.ndarray, labels: np.ndarray, families: linopy.Variables | linopy.Constraints) -> np.ndarray:
        spread = np.full(max((family.range[1] for _, family in families.items()), default=0), np.nan)
        spread[labels] = values
        return spread

    solution = Solution(
        by_label(x, model.variables.label_index.vlabels, model.variables),
        by_label(_sense(model) * y, model.constraints.label_index.clabels, model.constraints),
        _sense(model) * objective,
    )
    model.assign_result(Result(Status.from_termination_condition("optimal"), solution, solver_name="staged"))


def read_solution(model: linopy.Model) -> tuple[np.ndarray, np.ndarray]:
    """The x and the row duals that a solver left in the model, as those of its ``from_model``."""

    def active(values: np.ndarray, labels: xr.DataArray) -> np.ndarray:
        return values.ravel()[labels.to_numpy().ravel() != -1]

    x = [active((v.solution * v.solver_scaling).to_numpy(), v.labels) for _, v in model.variables.items()]
    y = np.full(max((c.range[1] for _, c in model.constraints.items()), default=0), np.nan)
    for _, constraint in model.constraints.items():
        y[slice(*constraint.range)] = (constraint.dual / constraint.scaling).to_numpy().ravel()
    return np.concatenate(x), _sense(model) * model.objective.scaling * y[model.constraints.label_index.clabels]
