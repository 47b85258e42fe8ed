"""From series that name countries or zones to a series for each zone."""

import pandas as pd

from sitegrid.core.errors import InputError, listing

_ROUNDING = 1e-3
"""Zones may exceed their country's series by this share of its peak."""


def zones_and_countries(buses: pd.DataFrame) -> list[str]:
    """Return the names that a series for these buses may have in its header."""
    return list(dict.fromkeys([*buses.country, *buses.index]))


def factors_by_zone(factors: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """Return each zone's own column, or else its country's. A zone with neither is left out."""
    sources = {bus: bus if bus in factors else country for bus, country in buses.country.items()}
    return pd.DataFrame({bus: factors[name] for bus, name in sources.items() if name in factors}, factors.index)


def power_by_zone(power: pd.DataFrame, buses: pd.DataFrame, weights: pd.Series, key: str) -> pd.DataFrame:
    """Return each zone's own column. The other zones share what is left of their country's, by their ``weights``."""
    columns = {bus: power[bus] for bus in buses.index if bus in power}
    for country, zones in buses.groupby("country").groups.items():
        others = zones.difference(power.columns, sort=False)
        if others.empty:
            continue
        if country not in power or country in zones:
            also = "" if list(others) == [country] or country in zones else f", and none for all of {country}"
            raise InputError(f"`inputs.{key}` has no column for {listing(others)}{also}.")
        rest = power[country] - power[zones.difference(others)].sum(axis=1)
        if rest.min() < -_ROUNDING * power[country].max():
            raise InputError(
                f"`inputs.{key}`: at {rest.idxmin()} the zones of {country} have more than all of {country}."
            )
        shares = weights[others] / weights[others].sum() if len(others) > 1 else pd.Series(1.0, others)
        if shares.isna().any():
            raise InputError(
                f"`inputs.{key}` gives {country} as a whole. To share that among {listing(others)}, state their "
                "`weight` in `inputs.buses`."
            )
        columns |= {bus: rest.clip(lower=0) * share for bus, share in shares.items()}
    return pd.DataFrame(columns, power.index)[list(buses.index)]
