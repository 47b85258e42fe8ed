"""A linopy model as a linear program whose rows are read one constraint at a time.

The whole matrix of a very large model needs as much memory as solving it, and checking an answer does not need it.
"""

from collections.abc import Iterator

import linopy
import numpy as np
from scipy.sparse import csr_array

from sitegrid.solvers.linear import Rows, objective_sense, row_limits


def is_unscaled(model: linopy.Model) -> bool:
    """Return whether solvers get the model in its own units."""
    scalings = [variable.solver_scaling for _, variable in model.variables.items()]
    scalings += [constraint.scaling for _, constraint in model.constraints.items()]
    return model.objective.scaling == 1 and all((scaling == 1).all() for scaling in scalings)


class ProgramInParts:
    """The same program as ``from_model`` gives for an unscaled model."""

    def __init__(self, model: linopy.Model) -> None:
        self.model = model
        variables = [variable for _, variable in model.variables.items()]
        self.lower = np.concatenate([one.lower.to_numpy()[one.labels.to_numpy() != -1] for one in variables])
        self.upper = np.concatenate([one.upper.to_numpy()[one.labels.to_numpy() != -1] for one in variables])
        labels, costs = model.objective.vars.to_numpy().ravel(), model.objective.coeffs.to_numpy().ravel()
        positions = model.variables.label_index.label_to_pos[labels[labels != -1]]
        self.cost = objective_sense(model) * np.bincount(positions, costs[labels != -1], len(self.lower))

    def rows_in_parts(self) -> Iterator[Rows]:
        for _, constraint in self.model.constraints.items():
            matrix, _, right_side, sense = constraint.to_matrix_with_rhs(self.model.variables.label_index)
            yield from Rows(csr_array(matrix), *row_limits(sense, right_side)).in_parts()
