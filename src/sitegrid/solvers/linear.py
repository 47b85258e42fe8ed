"""A linear program as plain arrays, and its conversion from and to a linopy model."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import linopy
import numpy as np
from linopy.constants import Result, Solution, Status
from scipy.sparse import csr_array

_ROWS_AT_A_TIME = 2_000_000


class Rows(NamedTuple):
    """Some rows of a program, with their limits."""

    matrix: csr_array
    lower: np.ndarray
    upper: np.ndarray

    def in_parts(self) -> Iterator["Rows"]:
        for start in range(0, len(self.lower), _ROWS_AT_A_TIME):
            part = slice(start, start + _ROWS_AT_A_TIME)
            yield Rows(self.matrix[part], self.lower[part], self.upper[part])


@dataclass(frozen=True)
class LinearProgram:
    """Minimise ``cost @ x``, with ``row_lower <= matrix @ x <= row_upper`` and ``lower <= x <= upper``."""

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    matrix: csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray

    def rows_in_parts(self) -> Iterator[Rows]:
        return Rows(self.matrix, self.row_lower, self.row_upper).in_parts()


def objective_sense(model: linopy.Model) -> int:
    """Return the factor that turns the model's objective into one to minimise."""
    return 1 if model.objective.sense == "min" else -1


def row_limits(sense: np.ndarray, right_side: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the lower and upper limits of rows that linopy gives as "<", ">" or "=" a right-hand side."""
    return np.where(sense == "<", -np.inf, right_side), np.where(sense == ">", np.inf, right_side)


def from_model(model: linopy.Model) -> LinearProgram:
    """Return the model as arrays, in the order of its labels and in the units that linopy gives to solvers."""
    matrices = model.matrices
    matrix = csr_array((0, len(matrices.c))) if matrices.A is None else matrices.A
    return LinearProgram(
        objective_sense(model) * matrices.c,
        matrices.lb,
        matrices.ub,
        matrix,
        *row_limits(matrices.sense, matrices.b),
    )


def columns_with(model: linopy.Model, dimension: str) -> np.ndarray:
    """Return whether each column of ``from_model(model)`` belongs to a variable that has the dimension."""
    variables = [variable for _, variable in model.variables.items()]
    counts = [np.count_nonzero(variable.labels.to_numpy() != -1) for variable in variables]
    return np.repeat([dimension in variable.dims for variable in variables], counts)


def write_solution(model: linopy.Model, x: np.ndarray, y: np.ndarray, objective: float, solver: str) -> None:
    """Store an optimum of ``from_model(model)`` and its row duals in the model, as linopy's own solvers do."""

    def by_label(values: np.ndarray, labels: np.ndarray, groups: linopy.Variables | linopy.Constraints) -> np.ndarray:
        values_by_label = _nan_for_each_label(groups)
        values_by_label[labels] = values
        return values_by_label

    solution = Solution(
        by_label(x, model.variables.label_index.vlabels, model.variables),
        by_label(objective_sense(model) * y, model.constraints.label_index.clabels, model.constraints),
        objective_sense(model) * objective,
    )
    model.assign_result(Result(Status.from_termination_condition("optimal"), solution, solver_name=solver))


def read_solution(model: linopy.Model) -> tuple[np.ndarray, np.ndarray]:
    """Return the x and the row duals that a solver left in the model, as a solution of ``from_model(model)``."""
    x_by_variable = []
    for _, variable in model.variables.items():
        values = (variable.solution * variable.solver_scaling).to_numpy().ravel()
        is_active = variable.labels.to_numpy().ravel() != -1
        x_by_variable.append(values[is_active])
    duals_by_label = _nan_for_each_label(model.constraints)
    for _, constraint in model.constraints.items():
        duals_by_label[slice(*constraint.range)] = (constraint.dual / constraint.scaling).to_numpy().ravel()
    duals = duals_by_label[model.constraints.label_index.clabels]
    return np.concatenate(x_by_variable), objective_sense(model) * model.objective.scaling * duals


def _nan_for_each_label(groups: linopy.Variables | linopy.Constraints) -> np.ndarray:
    label_count = max((group.range[1] for _, group in groups.items()), default=0)
    return np.full(label_count, np.nan)
