"""Turbine curves, wind classes, hub-height speed and the smoothed curve of a whole farm."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from atlite.resource import get_windturbineconfig, windturbines
from numpy.typing import NDArray

from sitegrid.core.errors import InputError

Floats = NDArray[np.floating]

# The spacing of a farm's curve, and how far its smoothing reaches on either side.
STEP_M_S = 0.5
SPREAD_M_S = 15.0
REFERENCE_HEIGHT_M = 100.0
# ERA5 holds a few roughness values of 0 or less; atlite replaces negative ones by this.
SMOOTH_SEA_M = 2e-4


@dataclass(frozen=True)
class Turbine:
    """A power curve, as output relative to the maximum at each wind speed, and a hub height."""

    speeds_m_s: Floats
    output: Floats
    hub_height_m: float

    def __call__(self, speed_m_s: Floats) -> Floats:
        """Return the output as a share of the maximum. It is zero beyond both ends of the curve."""
        return np.interp(speed_m_s, self.speeds_m_s, self.output, left=0, right=0)


def load_turbine(name: str, key: str) -> Turbine:
    """Return one of atlite's turbines. ``key`` is the setting that names it, for the error message."""
    if name not in windturbines:
        raise InputError(f"`{key}`: atlite has no turbine {name!r}. It has {', '.join(sorted(windturbines))}.")
    curve = get_windturbineconfig(name, add_cutout_windspeed=True)
    return Turbine(curve["V"].astype(float), curve["POW"] / curve["POW"].max(), float(curve["hub_height"]))


def iec_class(mean_speed_m_s: Floats, limits: Sequence[float]) -> NDArray[np.int64]:
    """Return 1 to 4 for the IEC wind classes I to IV.

    With the paper's limits, class IV is below 6.5 m/s, III up to 8, II up to 9.5, and I above that.
    """
    first, second, third = limits
    return np.select([mean_speed_m_s > first, mean_speed_m_s > second, mean_speed_m_s >= third], [1, 2, 3], 4)


def hub_speed(speed_100m: Floats, roughness_m: Floats, hub_height_m: Floats | float) -> Floats:
    """Return the wind speed at hub height from that at 100 m, by the logarithmic wind profile."""
    roughness = np.where(roughness_m > 0, roughness_m, SMOOTH_SEA_M)
    return speed_100m * np.log(hub_height_m / roughness) / np.log(REFERENCE_HEIGHT_M / roughness)


def farm_curve(turbine: Turbine, turbulence_intensity: float, top_speed_m_s: float) -> Floats:
    """Return the relative output of a whole farm at 0, 0.5, ... ``top_speed_m_s``.

    At each speed v, the turbine's curve is averaged under a Gaussian with sigma = intensity x v. The Gaussian is
    cut off 15 m/s either side and not scaled up again, so the farm's peak is below 1.
    """
    speeds = np.arange(0, top_speed_m_s + STEP_M_S / 2, STEP_M_S)[:, None]
    offsets = np.arange(-SPREAD_M_S, SPREAD_M_S + STEP_M_S / 2, STEP_M_S)
    sigma = np.maximum(turbulence_intensity * speeds, 1e-6)
    weights = STEP_M_S * np.exp(-0.5 * (offsets / sigma) ** 2) / (sigma * np.sqrt(2 * np.pi))
    # A Gaussian narrower than the step sums to more than 1, which would create power.
    weights /= np.maximum(weights.sum(axis=1, keepdims=True), 1)
    return np.asarray((weights * turbine(speeds + offsets)).sum(axis=1))


def read_curves(curves: Floats, speed_m_s: Floats) -> Floats:
    """Return the output by time and site. ``curves`` has a ``farm_curve`` for each site, which is interpolated."""
    position = np.clip(speed_m_s / STEP_M_S, 0, curves.shape[1] - 1)
    below = np.minimum(position.astype(np.intp), curves.shape[1] - 2)
    site = np.arange(len(curves))
    low, high = curves[site, below], curves[site, below + 1]
    return np.asarray(low + (high - low) * (position - below))
