"""Make a large linopy model smaller, by storing once what is the same in all periods."""

import linopy
import numpy as np

LARGE_VARIABLES = 5_000_000
"""From this size on, saving memory is worth some time."""


def compress_model(model: linopy.Model, dimension: str) -> None:
    """Replace each array that is constant along the dimension by a view of one period, which cannot be written to."""
    if model.nvars < LARGE_VARIABLES:
        return
    datasets = [variable.data for _, variable in model.variables.items()]
    datasets += [constraint.data for _, constraint in model.constraints.items()]
    for dataset in datasets:
        for array in dataset.data_vars.values():
            if dimension in array.dims:
                first = array.to_numpy().take([0], axis=array.get_axis_num(dimension))
                repeated = np.broadcast_to(first, array.shape)
                if array.dtype.kind == "f" and np.array_equal(array, repeated, equal_nan=True):
                    array.variable.data = repeated
