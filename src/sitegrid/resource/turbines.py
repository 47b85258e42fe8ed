"""Turbine curves, wind classes, hub-height speed and the smoothed curve of a whole farm."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sitegrid.config.assumptions import REFERENCE_TURBINE
from sitegrid.core.errors import InputError

Floats = NDArray[np.floating]

# The spacing of a farm's curve, and how far its smoothing reaches on either side.
STEP_M_S = 0.5
SPREAD_M_S = 15.0
REFERENCE_HEIGHT_M = 100.0
# ERA5 holds a few roughness values of 0 or less; atlite replaces negative ones by this.
SMOOTH_SEA_M = 2e-4
# atlite does not state rotor diameters. These are those of the turbines that sitegrid uses by default.
_ROTOR_DIAMETERS_M = {REFERENCE_TURBINE: 240.0, "Vestas_V164_7MW_offshore": 164.0, "Vestas_V90_3MW": 90.0}
# Built turbines have about 150 to 600 W for each square metre of their rotor.
_LEAST_W_PER_M2, _MOST_W_PER_M2 = 30, 3000


@dataclass(frozen=True)
class Turbine:
    """A power curve, as output relative to the maximum at each wind speed, and the turbine's size."""

    speeds_m_s: Floats
    output: Floats
    hub_height_m: float
    rated_mw: float = np.nan
    rotor_diameter_m: float = np.nan
    name: str = "of your own"

    def resized(self, hub_height_m: float | None, rotor_diameter_m: float | None) -> "Turbine":
        """Return the turbine with those of the two lengths that are given."""
        return replace(
            self,
            hub_height_m=hub_height_m or self.hub_height_m,
            rotor_diameter_m=rotor_diameter_m or self.rotor_diameter_m,
        )

    def require_hub_height(self, key: str) -> None:
        if np.isnan(self.hub_height_m):
            raise InputError(f"The turbine {self.name} has no hub height. Give `{key}`.")

    def require_rotor(self, key: str) -> None:
        """Raise an ``InputError`` unless the rotor's diameter, which the setting ``key`` gives, fits the power."""
        if np.isnan(self.rotor_diameter_m):
            raise InputError(f"Wakes need the rotor diameter of the turbine {self.name}. Give `{key}`.")
        w_per_m2 = 1e6 * self.rated_mw / (np.pi * self.rotor_diameter_m**2 / 4)
        if not _LEAST_W_PER_M2 <= w_per_m2 <= _MOST_W_PER_M2:
            raise InputError(
                f"`{key}` is {self.rotor_diameter_m:g}, which does not fit a turbine of {self.rated_mw:g} MW: it would "
                f"have {w_per_m2:,.0f} W for each square metre of its rotor."
            )

    def __call__(self, speed_m_s: Floats) -> Floats:
        """Return the output as a share of the maximum. It is zero beyond both ends of the curve."""
        return np.interp(speed_m_s, self.speeds_m_s, self.output, left=0, right=0)


def load_turbine(name: str, key: str) -> Turbine:
    """Return one of atlite's turbines. ``key`` is the setting that names it, for the error message."""
    # Imported here, since the jobs that only read curves would wait a second for it.
    from atlite.resource import get_windturbineconfig, windturbines

    if name not in windturbines:
        raise InputError(f"`{key}`: atlite has no turbine {name!r}. It has {', '.join(sorted(windturbines))}.")
    curve = get_windturbineconfig(name, add_cutout_windspeed=True)
    rated_mw = float(curve["POW"].max())
    speeds_m_s = curve["V"].astype(float)
    diameter_m = _ROTOR_DIAMETERS_M.get(name, np.nan)
    return Turbine(speeds_m_s, curve["POW"] / rated_mw, float(curve["hub_height"]), rated_mw, diameter_m, name)


def own_turbine(power_mw: pd.Series, key: str) -> Turbine:
    """Return the turbine with this output by wind speed. It stops above the last speed. ``key`` names the curve."""
    try:
        curve = power_mw.astype(float).set_axis(power_mw.index.astype(float)).sort_index(kind="stable")
    except (TypeError, ValueError):
        raise InputError(f"`{key}` must hold numbers: the output in MW at each wind speed in m/s.") from None
    speeds_m_s = curve.index.to_numpy()
    values = np.concatenate([speeds_m_s, curve.to_numpy()])
    if len(curve) < 2 or not (np.isfinite(values) & (values >= 0)).all() or not curve.max() > 0:
        raise InputError(f"`{key}` needs two or more wind speeds, some output, and no negative or missing value.")
    return Turbine(speeds_m_s, curve.to_numpy() / curve.max(), np.nan, float(curve.max()))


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


def top_speed_m_s(turbines: Iterable[Turbine]) -> float:
    """Return a speed above which the farm curves of all these turbines are zero."""
    return float(max(turbine.speeds_m_s[-1] for turbine in turbines) + SPREAD_M_S + 2 * STEP_M_S)


def speeds_from_factors(curve: Floats, factors: Floats) -> Floats:
    """Return the wind speeds at which a farm curve gives these factors. Its top stands for all higher speeds."""
    top = int(curve.argmax())
    last_zero = int(np.flatnonzero(curve[:top] <= 0).max(initial=0))
    rising = np.arange(last_zero, top + 1)
    return np.asarray(np.interp(factors, np.maximum.accumulate(curve[rising]), rising * STEP_M_S))


def read_curves(curves: Floats, speed_m_s: Floats) -> Floats:
    """Return the output at speeds whose last axis is the site. ``curves`` has a ``farm_curve`` for each site."""
    position = np.clip(speed_m_s / STEP_M_S, 0, curves.shape[1] - 1)
    below = np.minimum(position.astype(np.intp), curves.shape[1] - 2)
    site = np.arange(len(curves))
    low, high = curves[site, below], curves[site, below + 1]
    return np.asarray(low + (high - low) * (position - below))
