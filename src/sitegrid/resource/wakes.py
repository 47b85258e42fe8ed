"""The wake model: how much the rotors at each site slow the wind there and at all other sites.

    output of site i = curve(free speed x (1 + strength x b_i) ** (-1/3))
    b_i = 0.8 (R_i / A_i) (sqrt(A_i) / D) ** 0.81 + 6.8 x the sum over j != i of R_j / d_ij ** 2

R is the swept area of the rotors built at a site, A the site's area, D the rotor's diameter and d the distance
between two sites. The code calls b the *shading* of a site. It is linear in the capacities built.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from sitegrid.core.geometry import earth_centred_m
from sitegrid.resource.turbines import Floats, read_curves

_OWN_COEFFICIENT = 0.8
_OWN_EXPONENT = 0.81
_NEIGHBOUR_COEFFICIENT = 6.8
_BLOCK_VALUES = 2_000_000


def _swept_m2_per_gw(sites: pd.DataFrame) -> np.ndarray:
    return np.asarray(np.pi * sites.rotor_diameter_m**2 / 4 * 1000 / sites.rated_mw, float)


def own_shading_per_gw(sites: pd.DataFrame) -> np.ndarray:
    """Return the shading that each GW at a site casts on that site.

    Here and below, sites have the columns ``lon``, ``lat``, ``area_km2``, ``rotor_diameter_m`` and ``rated_mw``.
    """
    area_m2 = 1e6 * sites.area_km2.to_numpy(float)
    width_in_rotors = np.sqrt(area_m2) / sites.rotor_diameter_m.to_numpy(float)
    return np.asarray(_OWN_COEFFICIENT * _swept_m2_per_gw(sites) / area_m2 * width_in_rotors**_OWN_EXPONENT)


def _shading_per_gw(shaded: pd.DataFrame, casting: pd.DataFrame) -> np.ndarray:
    """Return the shading at each of the ``shaded`` sites from each GW at each of the ``casting`` ones."""
    distance_m = cdist(earth_centred_m(shaded.lon, shaded.lat), earth_centred_m(casting.lon, casting.lat))
    shaded_width_m, casting_width_m = (1000 * np.sqrt(sites.area_km2.to_numpy(float)) for sites in (shaded, casting))
    distance_m = np.maximum(distance_m, (shaded_width_m[:, None] + casting_width_m) / 2)
    return np.asarray(_NEIGHBOUR_COEFFICIENT * _swept_m2_per_gw(casting) / distance_m**2)


def shading_from(shaded: pd.DataFrame, casting: pd.DataFrame, capacity_gw: np.ndarray) -> np.ndarray:
    """Return the shading at the ``shaded`` sites from the capacity at other sites. Memory is linear in the sites."""
    is_built = capacity_gw > 0
    casting, capacity_gw = casting[is_built], capacity_gw[is_built]
    shading = np.zeros(len(shaded))
    rows = max(1, _BLOCK_VALUES // max(len(casting), 1))
    for start in range(0, len(shaded) if len(casting) else 0, rows):
        block = slice(start, start + rows)
        shading[block] = _shading_per_gw(shaded.iloc[block], casting) @ capacity_gw
    return shading


def shading_among(sites: pd.DataFrame, capacity_gw: np.ndarray) -> np.ndarray:
    """Return each site's shading from its own capacity and from that of the other sites."""
    # `shading_from` also counts each site as its own neighbour, at the least distance that the model allows.
    as_own_neighbour = _NEIGHBOUR_COEFFICIENT * _swept_m2_per_gw(sites) / (1e6 * sites.area_km2.to_numpy(float))
    from_others = shading_from(sites, sites, capacity_gw) - as_own_neighbour * capacity_gw
    return np.asarray(own_shading_per_gw(sites) * capacity_gw + np.maximum(from_others, 0))


def speed_share(shading: np.ndarray, strength: float) -> np.ndarray:
    """Return the share of the free wind speed that this shading leaves."""
    return np.asarray((1 + strength * shading) ** (-1 / 3))


def is_one_farm(sites: pd.DataFrame) -> np.ndarray:
    """Return False for each site that stands for many farms. Such a site neither casts wakes nor gets any."""
    if "typical_farm_gw" not in sites:
        return np.ones(len(sites), bool)
    return sites.typical_farm_gw.isna().to_numpy()


@dataclass(frozen=True)
class WakeModel:
    """The output of some sites at any capacities."""

    sites: pd.DataFrame
    """Also with ``outside_shading``: the shading that does not depend on what is built at these sites."""
    speeds_m_s: Floats
    """The free wind speed at the hub, by period, hour of the period, and site."""
    curves: Floats
    """For each site, the capacity factor at its bus by wind speed, in the form of a ``farm_curve``."""
    strength: float

    @cached_property
    def shading_per_gw(self) -> np.ndarray:
        """The shading at each site (row) from each GW at each site (column)."""
        matrix = _shading_per_gw(self.sites, self.sites)
        np.fill_diagonal(matrix, own_shading_per_gw(self.sites))
        takes_part = is_one_farm(self.sites)
        return np.asarray(matrix * takes_part * takes_part[:, None])

    def shading(self, capacity_gw: np.ndarray) -> np.ndarray:
        """Return the shading of each site when the sites have these capacities."""
        return np.asarray(self.sites.outside_shading.to_numpy() + self.shading_per_gw @ capacity_gw)

    def shading_alone(self, existing_gw: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return each site's shading from what exists, and from each GW that it adds. This needs no matrix."""
        takes_part = is_one_farm(self.sites)
        from_existing = shading_among(self.sites, existing_gw * takes_part) * takes_part
        return self.sites.outside_shading.to_numpy() + from_existing, own_shading_per_gw(self.sites) * takes_part

    def shading_cast(self, weights: np.ndarray) -> np.ndarray:
        """Return, for a GW at each site, the sum over the other sites of its shading there times their weights."""
        takes_part = is_one_farm(self.sites)
        cast = np.zeros(len(self.sites))
        shaded = np.flatnonzero(takes_part & (weights != 0))
        rows = max(1, _BLOCK_VALUES // len(self.sites))
        for start in range(0, len(shaded), rows):
            block = shaded[start : start + rows]
            matrix = _shading_per_gw(self.sites.iloc[block], self.sites)
            matrix[np.arange(len(block)), block] = 0
            cast += weights[block] @ matrix
        return np.asarray(cast * takes_part)

    def factors(self, shading: np.ndarray, positions: np.ndarray | slice = slice(None)) -> Floats:
        """Return the capacity factors by period of the sites at ``positions``, given the shading of all sites."""
        speeds_m_s = self.speeds_m_s[:, :, positions] * speed_share(shading[positions], self.strength)
        return np.asarray(read_curves(self.curves[positions], speeds_m_s).mean(axis=1))

    def of_sites(self, positions: np.ndarray) -> "WakeModel":
        return WakeModel(
            self.sites.iloc[positions], self.speeds_m_s[:, :, positions], self.curves[positions], self.strength
        )

    def at(self, periods: np.ndarray) -> "WakeModel":
        return replace(self, speeds_m_s=self.speeds_m_s[periods])
