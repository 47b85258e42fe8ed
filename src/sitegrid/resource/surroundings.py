"""What the wake model needs to know of each candidate: its area, and the wakes of farms that are no candidates."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from sitegrid.core.errors import InputError
from sitegrid.core.geometry import earth_centred_m
from sitegrid.resource.plausible import MAX_DENSITY_MW_PER_KM2, check_density, site_values
from sitegrid.resource.turbines import Floats, read_curves
from sitegrid.resource.wakes import is_one_farm, own_shading_per_gw, shading_from, speed_share

# A farm belongs to a legacy site if it is within this many of the site's widths, or within this distance.
_SAME_FARM_WIDTHS = 1.5
_SAME_FARM_KM = 15
_SMALLEST_AREA_KM2 = 1e-3


def site_areas_km2(sites: pd.DataFrame, density_mw_per_km2: float) -> np.ndarray:
    """Return each site's stated area, or else the area that its potential needs at this density."""
    if density_mw_per_km2 > MAX_DENSITY_MW_PER_KM2:
        raise InputError(
            f"`candidates.density_mw_per_km2` is {density_mw_per_km2:g}, but with wakes the most is "
            f"{MAX_DENSITY_MW_PER_KM2}."
        )
    potential_gw = sites.potential_gw.to_numpy(float)
    stated_km2 = site_values(sites, "area_km2", required=False)
    derived_km2 = np.maximum(1000 * potential_gw / density_mw_per_km2, _SMALLEST_AREA_KM2)
    area_km2 = np.where(np.isnan(stated_km2), derived_km2, stated_km2)
    check_density(sites, potential_gw, area_km2)
    return area_km2


def capacity_outside(farms: pd.DataFrame, legacy_sites: pd.DataFrame) -> np.ndarray:
    """Return the capacity of each farm that no legacy site already holds, so that no rotor casts its wake twice.

    Each legacy site takes its ``legacy_gw`` from the farms around it, the nearest first.
    """
    outside_gw = farms.capacity_gw.to_numpy(float, copy=True)
    unmatched_gw = legacy_sites.legacy_gw.to_numpy(float, copy=True)
    positions = (earth_centred_m(table.lon, table.lat) for table in (legacy_sites, farms))
    distance_km = cdist(*positions) / 1000
    reach_km = np.maximum(_SAME_FARM_WIDTHS * np.sqrt(legacy_sites.area_km2.to_numpy(float)), _SAME_FARM_KM)
    pairs = np.argwhere(distance_km <= reach_km[:, None])
    nearest_first = np.argsort(distance_km[pairs[:, 0], pairs[:, 1]], kind="stable")
    for site, farm in pairs[nearest_first]:
        matched_gw = min(outside_gw[farm], unmatched_gw[site])
        outside_gw[farm] -= matched_gw
        unmatched_gw[site] -= matched_gw
    return outside_gw


def outside_shading(
    sites: pd.DataFrame, farms: pd.DataFrame, sites_abroad: pd.DataFrame, density_mw_per_km2: float
) -> np.ndarray:
    """Return the shading of each candidate that does not depend on what the study builds.

    It comes from the existing ``farms``, and from the existing capacity of the user's sites in countries outside the
    study. These take the candidates' most common turbine. A site that stands for many farms gets the shading of one
    typical farm instead.
    """
    turbine = sites[["rotor_diameter_m", "rated_mw"]].value_counts().index.to_frame().iloc[0].to_dict()
    abroad = sites_abroad[is_one_farm(sites_abroad) & (sites_abroad.legacy_gw > 0)]
    abroad = abroad.assign(area_km2=site_areas_km2(abroad, density_mw_per_km2), **turbine)
    shading = shading_from(sites, abroad, abroad.legacy_gw.to_numpy(float))

    legacy_sites = pd.concat([sites[sites.legacy & is_one_farm(sites)], abroad])
    farms = farms.assign(area_km2=1000 * farms.capacity_gw / density_mw_per_km2, **turbine)
    shading += shading_from(sites, farms, capacity_outside(farms, legacy_sites))

    many_farms = sites[~is_one_farm(sites)]
    if len(many_farms):
        farm_gw = many_farms.typical_farm_gw.to_numpy(float)
        typical_farms = many_farms.assign(area_km2=1000 * farm_gw / density_mw_per_km2)
        shading[~is_one_farm(sites)] = own_shading_per_gw(typical_farms) * farm_gw
    return shading


def mean_factor_alone(
    sites: pd.DataFrame,
    speed_blocks: Iterable[Floats],
    curves: Floats,
    strength: float,
    weights: np.ndarray | None = None,
) -> np.ndarray:
    """Return each site's mean capacity factor if it is built in full and alone. ``weights`` are by period."""
    own_shading = own_shading_per_gw(sites) * sites.potential_gw.to_numpy(float)
    share = speed_share(np.where(is_one_farm(sites), own_shading, sites.outside_shading), strength)
    total = np.zeros(len(sites))
    periods = 0
    for speeds_m_s in speed_blocks:
        own_weights = np.ones(len(speeds_m_s)) if weights is None else weights[periods : periods + len(speeds_m_s)]
        total += own_weights @ read_curves(curves, speeds_m_s * share).mean(axis=1)
        periods += len(speeds_m_s)
    return total / (periods if weights is None else weights.sum())
