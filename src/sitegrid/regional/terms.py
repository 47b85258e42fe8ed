"""Linear expressions that are joined only once.

linopy aligns and copies both sides at every `+`, which costs far more than solving a plan of the usual size. All of a
problem's arrays share their coordinates, so terms can be collected as they are.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import linopy
import numpy as np
import xarray as xr

ABSENT = -1
"""linopy's label for no variable."""
_SUMMED = "summed "


@dataclass(frozen=True)
class Terms:
    """A sum of coefficients times variables. Each part holds the coefficients and the variables' labels."""

    parts: tuple[tuple[xr.Variable, xr.Variable], ...] = ()

    @classmethod
    def of(cls, labels: xr.DataArray) -> "Terms":
        return cls(((xr.Variable(labels.dims, np.ones(labels.shape)), labels.variable),))

    def __add__(self, other: "Terms") -> "Terms":
        return Terms(self.parts + other.parts)

    def __sub__(self, other: "Terms") -> "Terms":
        return self + other * -1

    def __mul__(self, factor: float | xr.DataArray) -> "Terms":
        values = factor.variable if isinstance(factor, xr.DataArray) else factor
        scaled = ((coefficients * values, labels) for coefficients, labels in self.parts)
        return Terms(tuple((coefficients, labels.set_dims(coefficients.sizes)) for coefficients, labels in scaled))

    def sum(self, *dims: str) -> "Terms":
        """Over those dimensions, which every part must have."""

        def hidden(array: xr.Variable) -> xr.Variable:
            array = array.transpose(..., *dims)
            return xr.Variable([f"{_SUMMED}{dim}" if dim in dims else dim for dim in array.dims], array.data)

        return Terms(tuple((hidden(coefficients), hidden(labels)) for coefficients, labels in self.parts))

    def expression(self, model: linopy.Model, axes: Mapping[str, xr.DataArray]) -> linopy.LinearExpression:
        """Over those of ``axes`` that any part has. A part that lacks one is repeated along it."""
        kept = {dim: len(axis) for dim, axis in axes.items() if any(dim in part[0].dims for part in self.parts)}

        def flat(array: xr.Variable) -> np.ndarray:
            summed = {dim: array.sizes[dim] for dim in sorted(map(str, array.dims)) if dim.startswith(_SUMMED)}
            return array.set_dims(kept | summed).to_numpy().reshape(*kept.values(), -1)

        arrays = {
            name: ([*kept, "_term"], np.concatenate([flat(part[side]) for part in self.parts], axis=-1))
            for side, name in enumerate(("coeffs", "vars"))
        }
        return linopy.LinearExpression(xr.Dataset(arrays, {dim: axes[dim] for dim in kept}), model)
