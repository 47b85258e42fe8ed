"""What an offshore site costs: its farm by depth, its export system by distance, and its line inland."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sitegrid.config.assumptions import DISCOUNT_RATE
from sitegrid.config.site_costs import Export, FixedFoundation, FloatingFoundation, SiteCosts
from sitegrid.config.validation import validated
from sitegrid.core.economics import annuity
from sitegrid.core.errors import InputError
from sitegrid.resource.plausible import site_values


@dataclass(frozen=True)
class _Part:
    """One part of each site's cost, in EUR/kW."""

    capex: np.ndarray
    annuity_share: np.ndarray | float
    """The share of the CAPEX that is paid each year."""
    upkeep: np.ndarray | float
    """Each year."""

    @property
    def yearly(self) -> np.ndarray:
        return self.capex * self.annuity_share + self.upkeep

    def where(self, keep: np.ndarray, other: "_Part") -> "_Part":
        """Return this part for the sites that ``keep`` it, and the other for the rest."""
        return _Part(
            np.where(keep, self.capex, other.capex),
            np.where(keep, self.annuity_share, other.annuity_share),
            np.where(keep, self.upkeep, other.upkeep),
        )


def _farm(depth_m: np.ndarray, foundation: FixedFoundation | FloatingFoundation, discount_rate: float) -> _Part:
    further_depth_m = depth_m - foundation.reference_depth_m
    capex = np.maximum(foundation.capex_eur_per_kw + foundation.capex_eur_per_kw_per_m * further_depth_m, 0)
    return _Part(capex, annuity(foundation.lifetime_years, discount_rate), foundation.upkeep_eur_per_kw_year)


def _export(stations: float, cable: np.ndarray, export: Export, discount_rate: float) -> _Part:
    upkeep = stations * export.station_upkeep_share + cable * export.cable_upkeep_share
    return _Part(stations + cable, annuity(export.lifetime_years, discount_rate), upkeep)


def _inland_line(inland_km: np.ndarray, model: SiteCosts, discount_rate: float) -> tuple[_Part, np.ndarray]:
    """Return the cost of the line from the landfall to the bus, and the length of it that is new."""
    inland = model.inland
    line_km = np.maximum(model.route_factor * inland_km - inland.free_km, 0)
    capex = inland.capex_eur_per_kw_km * line_km
    return _Part(capex, annuity(inland.lifetime_years, discount_rate), capex * inland.upkeep_share), line_km


def _dc_cable_capex(sea_km: np.ndarray, model: SiteCosts) -> np.ndarray:
    export = model.export
    sea_route_km, land_route_km = model.route_factor * sea_km, model.route_factor * export.land_km
    return export.dc_sea_cable_eur_per_kw_km * sea_route_km + export.dc_land_cable_eur_per_kw_km * land_route_km


def _export_loss(sea_km: np.ndarray, line_km: np.ndarray, model: SiteCosts) -> np.ndarray:
    distances_km, losses = zip(*sorted(model.export.losses.items()), strict=True)
    on_land = (1 - model.inland.loss_per_1000_km) ** (line_km / 1000)
    return np.asarray(1 - (1 - np.interp(sea_km, distances_km, losses)) * on_land)


def hub_cable_costs(cables: pd.DataFrame, model: SiteCosts, discount_rate: float) -> pd.DataFrame:
    """Return the annuity, upkeep, loss and route length of DC cables from hubs, from ``sea_km`` and ``inland_km``.

    A cable has the converter on land and the line inland. The converter at sea belongs to the site.
    """
    sea_km = site_values(cables, "sea_km")
    cable = _export(
        model.export.dc_stations_eur_per_kw / 2, _dc_cable_capex(sea_km, model), model.export, discount_rate
    )
    line, line_km = _inland_line(site_values(cables, "inland_km"), model, discount_rate)
    columns = {
        "annuity_eur_per_kw": cable.capex * cable.annuity_share + line.capex * line.annuity_share,
        "upkeep_eur_per_kw": cable.upkeep + line.upkeep,
        "loss": _export_loss(sea_km, line_km, model),
        "length_km": model.route_factor * (sea_km + model.export.land_km) + line_km,
    }
    return pd.DataFrame(columns, cables.index)


def hub_site_costs(costs: pd.DataFrame, model: SiteCosts, discount_rate: float) -> pd.DataFrame:
    """From the sites' ``site_costs``, return their annuity and upkeep as hubs: the farm and its converter at sea."""
    is_fixed = (costs.foundation == "fixed").to_numpy()
    upkeep = np.where(is_fixed, model.fixed.upkeep_eur_per_kw_year, model.floating.upkeep_eur_per_kw_year)
    converter = _export(model.export.dc_stations_eur_per_kw / 2, np.zeros(len(costs)), model.export, discount_rate)
    farm_annuity = costs.farm_yearly_eur_per_kw - upkeep
    columns = {
        "hub_annuity_eur_per_kw": farm_annuity + converter.capex * converter.annuity_share,
        "hub_upkeep_eur_per_kw": upkeep + converter.upkeep,
    }
    return pd.DataFrame(columns, costs.index)


def with_prices(model: SiteCosts, prices: Mapping[str, Mapping[str, float]]) -> SiteCosts:
    """Return the settings with these ``prices``, by part and key, in place of those that are at their default."""
    settings, defaults = model.model_dump(), SiteCosts().model_dump()
    for part, keys in prices.items():
        settings[part] |= {key: price for key, price in keys.items() if settings[part][key] == defaults[part][key]}
    return SiteCosts(**settings)


def site_costs(
    sites: pd.DataFrame, *, discount_rate: float = DISCOUNT_RATE, settings: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """Return the cost of each offshore site, from its depth and its distance from shore.

    Parameters
    ----------
    sites : pandas.DataFrame
        A row for each site. ``depth_m`` is the water depth, and ``sea_km`` the straight distance to the landfall.
        Two columns are optional. ``inland_km`` is the straight distance from the landfall to the bus.
        ``capex_eur_per_kw`` states a site's whole CAPEX: its parts are then scaled to that sum, its upkeep stays as
        derived, and its depth may be blank.
    discount_rate : float, default 0.07
        For the annuities.
    settings : dict, optional
        Keys of the config's section ``site_costs``, such as ``{"fixed": {"capex_eur_per_kw": 1800}}``.

    Returns
    -------
    pandas.DataFrame
        With the index of ``sites``. Money is in EUR of 2025 for each kW.

        - ``capex_eur_per_kw``, and its parts ``farm_``, ``export_`` and ``inland_capex_eur_per_kw``
        - ``yearly_eur_per_kw``, which is ``annuity_eur_per_kw`` plus ``upkeep_eur_per_kw``, and its parts ``farm_``,
          ``export_`` and ``inland_yearly_eur_per_kw``
        - ``foundation``, "fixed" or "floating", and ``export``, "AC" or "DC"
        - ``export_loss``, the share of the output that is lost on the way to the bus

    Raises
    ------
    InputError
        If a value is missing, negative or absurd. The message names the site.

    Examples
    --------
    >>> import pandas as pd
    >>> import sitegrid
    >>> sites = pd.DataFrame({"depth_m": [25, 120], "sea_km": [60, 60]}, index=["shallow", "deep"])
    >>> sitegrid.site_costs(sites)[["foundation", "capex_eur_per_kw", "yearly_eur_per_kw"]].round(2)
            foundation  capex_eur_per_kw  yearly_eur_per_kw
    shallow      fixed            3416.0             341.05
    deep      floating            4270.0             434.37
    """
    if not 0 <= discount_rate < 1:
        raise InputError(f"`discount_rate` is {discount_rate}, but must be a share from 0 to below 1, such as 0.07.")
    model = validated(SiteCosts, dict(settings or {}), "site_costs")
    sites = pd.DataFrame(sites)
    stated_capex = site_values(sites, "capex_eur_per_kw", required=False)
    depth_m = site_values(sites, "depth_m", required=np.isnan(stated_capex))
    depth_m = np.where(np.isnan(depth_m), model.fixed.reference_depth_m, depth_m)
    sea_km = site_values(sites, "sea_km")
    inland_km = np.nan_to_num(site_values(sites, "inland_km", required=False))

    is_fixed = depth_m <= model.max_fixed_depth_m
    farm = _farm(depth_m, model.fixed, discount_rate).where(is_fixed, _farm(depth_m, model.floating, discount_rate))

    export = model.export
    sea_route_km = model.route_factor * sea_km
    land_route_km = model.route_factor * export.land_km
    ac_cable = export.ac_cable_eur_per_kw_km * (sea_route_km + land_route_km)
    ac = _export(export.ac_stations_eur_per_kw, ac_cable, export, discount_rate)
    dc = _export(export.dc_stations_eur_per_kw, _dc_cable_capex(sea_km, model), export, discount_rate)
    is_ac = (sea_route_km <= export.ac_max_route_km) & (ac.yearly <= dc.yearly)

    line, line_km = _inland_line(inland_km, model, discount_rate)

    parts = {"farm": farm, "export": ac.where(is_ac, dc), "inland": line}
    derived_capex = sum(part.capex for part in parts.values())
    scale = np.where(np.isnan(stated_capex), 1, stated_capex / np.maximum(derived_capex, 1e-9))
    parts = {name: _Part(scale * part.capex, part.annuity_share, part.upkeep) for name, part in parts.items()}

    columns = {
        "capex_eur_per_kw": np.where(np.isnan(stated_capex), derived_capex, stated_capex),
        "yearly_eur_per_kw": sum(part.yearly for part in parts.values()),
        "foundation": np.where(is_fixed, "fixed", "floating"),
        "export": np.where(is_ac, "AC", "DC"),
        "export_loss": _export_loss(sea_km, line_km, model),
        **{f"{name}_capex_eur_per_kw": part.capex for name, part in parts.items()},
        **{f"{name}_yearly_eur_per_kw": part.yearly for name, part in parts.items()},
        "annuity_eur_per_kw": sum(part.capex * part.annuity_share for part in parts.values()),
        "upkeep_eur_per_kw": sum(part.upkeep for part in parts.values()),
    }
    return pd.DataFrame(columns, sites.index)
