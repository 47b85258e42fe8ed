"""The values that a site can have. A message names the first site that has another."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing

_RANGES = {
    "lon": (-180, 360),
    "lat": (-90, 90),
    "depth_m": (0, 4000),
    "sea_km": (0, 2000),
    "inland_km": (0, 5000),
    "capex_eur_per_kw": (100, 50_000),
    "capacity_gw": (0, 1000),
    "area_km2": (1e-3, 1e6),
}
MAX_DENSITY_MW_PER_KM2 = 50
"""The densest farms that have been built have about 20."""


def site_name(sites: pd.DataFrame, position: int) -> str:
    """Return a site's name, from the column ``site`` if there is one, or else from the index."""
    return str(sites.site.iloc[position] if "site" in sites else sites.index[position])


def is_plausible(table: pd.DataFrame) -> pd.Series:
    """Return whether each row has a value within its range in every column."""
    return pd.DataFrame({name: values.between(*_RANGES[str(name)]) for name, values in table.items()}).all(axis=1)


def site_values(sites: pd.DataFrame, column: str, required: bool | np.ndarray = True) -> np.ndarray:
    """Return a column as numbers, after a check of its range. Where a value is not ``required``, it may be NaN."""
    if column not in sites:
        if np.any(required):
            raise InputError(f"The sites need the column `{column}`. They have {listing(sites.columns, 20)}.")
        return np.full(len(sites), np.nan)
    written = sites[column]
    values = pd.to_numeric(written, errors="coerce").to_numpy(float, na_value=np.nan)
    low, high = _RANGES[column]
    is_blank = written.isna().to_numpy()
    is_wrong = np.where(is_blank, required, ~((values >= low) & (values <= high)))
    if is_wrong.any():
        first = int(is_wrong.argmax())
        found = "no value" if is_blank[first] else f"the value {written.iloc[first]}"
        hint = " Depths are positive at sea." if column == "depth_m" and values[first] < 0 else ""
        raise InputError(
            f"The site {site_name(sites, first)} has {found} for `{column}`, which must be a number from {low:,g} to "
            f"{high:,.0f}.{hint}"
        )
    return values


def check_stated(sites: pd.DataFrame, columns: Iterable[str]) -> None:
    """Check the values that the sites state in these columns. Any may be blank."""
    for column in columns:
        site_values(sites, column, required=False)


def check_density(sites: pd.DataFrame, capacity_gw: np.ndarray, area_km2: np.ndarray) -> None:
    """Raise an ``InputError`` if a site has more capacity than its area can hold."""
    density = 1000 * capacity_gw / area_km2
    is_too_dense = density > MAX_DENSITY_MW_PER_KM2
    if is_too_dense.any():
        first = int(is_too_dense.argmax())
        raise InputError(
            f"The site {site_name(sites, first)} has {capacity_gw[first]:g} GW on an `area_km2` of "
            f"{area_km2[first]:g}. That is a density of {density[first]:,.0f} MW/km2, and the most is "
            f"{MAX_DENSITY_MW_PER_KM2}."
        )
