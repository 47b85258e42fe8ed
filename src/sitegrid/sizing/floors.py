"""Floors on offshore capacity, by country or in total."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from sitegrid.config.stages import TOTAL, Sizing
from sitegrid.core.errors import InputError
from sitegrid.sizing.system import SitedSystem

TOLERANCE_GW = 1e-7


def sites_under_floors(countries: pd.Series, floors: Mapping[str, float]) -> Iterator[tuple[str, float, np.ndarray]]:
    """Yield each floor's key and GW, and which of the sites in these ``countries`` count. The total comes last."""
    for key in sorted(floors, key=lambda key: key == TOTAL):
        yield key, floors[key], (countries == key).to_numpy() | (key == TOTAL)


def floor_error(key: str, floor_gw: float, limit: str) -> InputError:
    """Return the error for a floor that cannot be met. ``limit`` completes its sentence."""
    place = "in total" if key == TOTAL else f"in {key}"
    return InputError(f"`sizing.min_offshore_gw` asks for {floor_gw:g} GW {place}, but {limit}.")


def require_room_for_floors(system: SitedSystem, settings: Sizing) -> None:
    """Raise an ``InputError`` if the system's sites cannot hold a floor."""
    may_build = "offshore" in settings.extendable
    for key, floor_gw, counts in sites_under_floors(system.sites.country, settings.min_offshore_gw):
        potential_gw = (system.sites.potential_gw if may_build else system.existing_gw)[counts].sum()
        if potential_gw < floor_gw - TOLERANCE_GW:
            cause = "the selected sites have a potential of" if may_build else "`sizing.extendable` keeps offshore at"
            raise floor_error(key, floor_gw, f"{cause} {potential_gw:.4g} GW")


def raised_to_floors(
    layout: np.ndarray, potential_gw: np.ndarray, countries: pd.Series, floors: Mapping[str, float]
) -> np.ndarray:
    """Return the capacities, raised evenly where a solver's rounding left them just under a floor."""
    for _, floor_gw, counts in sites_under_floors(countries, floors):
        room_gw = (potential_gw - layout) * counts
        missing_gw = floor_gw - layout[counts].sum()
        if missing_gw > 0 and room_gw.any():
            layout = layout + room_gw * min(1, missing_gw / room_gw.sum())
    return layout
