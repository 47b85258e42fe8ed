"""Run-of-river factors (equation 8), reservoir inflow (equation 9) and pumped-storage sizes."""

import pandas as pd

from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import InputError, listing

WATER_KG_PER_M3 = 1000
GRAVITY_M_PER_S2 = 9.81
JOULES_PER_GWH = 3.6e12


def run_of_river_factors(runoff: pd.DataFrame, flood_quantile: pd.Series) -> pd.DataFrame:
    """Return hourly capacity factors of run-of-river plants (equations 8b and 8c).

    Each country's runoff is divided by its value at the flood quantile, and capped at 1.
    """
    ceiling = pd.Series({country: runoff[country].quantile(flood_quantile[country]) for country in runoff})
    dry = list(ceiling.index[ceiling <= 0])
    if dry:
        raise InputError(f"The weather has no runoff in {listing(dry)} below the flood quantile (`inputs.hydro`).")
    return (runoff / ceiling).clip(upper=1)


def reservoir_inflow_gw(
    flow_m3_per_h: pd.DataFrame, output_twh: pd.Series, run_of_river_gw: pd.DataFrame
) -> tuple[pd.DataFrame, pd.Series]:
    """Return the hourly inflow as electricity, and each country's flow multiplier (equations 9c to 9f).

    One multiplier serves all years, so that wet years keep more inflow than dry ones.
    """
    countries = flow_m3_per_h.columns
    output_twh = output_twh.reindex(countries)
    unknown = list(countries[output_twh.isna()])
    if unknown:
        raise InputError(f"`inputs.hydro` needs `output_twh` for {listing(unknown)}, to scale reservoir inflow.")
    at_unit_head_gw = flow_m3_per_h * WATER_KG_PER_M3 * GRAVITY_M_PER_S2 / JOULES_PER_GWH
    dry = list(countries[at_unit_head_gw.sum() <= 0])
    if dry:
        raise InputError(f"The weather has no runoff in {listing(dry)}, so its reservoirs cannot be filled.")
    output_gwh = output_twh * 1000 * len(flow_m3_per_h) / HOURS_PER_YEAR
    target_gwh = (output_gwh - run_of_river_gw.sum().reindex(countries, fill_value=0)).clip(lower=0)
    multiplier = target_gwh / at_unit_head_gw.sum()
    return at_unit_head_gw * multiplier, multiplier


def size_pumped_storage(plants: pd.DataFrame, national_hours: pd.Series, default_hours: float) -> pd.DataFrame:
    """Fill in the storage of pumped-hydro plants that state none, from their country's hours or else the default."""
    hours = plants.country.map(national_hours).astype(float).fillna(default_hours)
    unsized = (plants.technology == "phs") & plants.storage_gwh.isna()
    return plants.assign(storage_gwh=plants.storage_gwh.mask(unsized, plants.capacity_gw * hours))
