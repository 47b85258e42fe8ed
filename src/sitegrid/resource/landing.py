"""The zone in which each site lands."""

import logging

import numpy as np
import pandas as pd

from sitegrid.config.site_costs import SiteCosts
from sitegrid.core.errors import InputError, listing
from sitegrid.core.geometry import distance_km
from sitegrid.inputs.tables.names import name_key
from sitegrid.resource.connection import Routes
from sitegrid.resource.costs import site_costs
from sitegrid.resource.plausible import is_plausible

logger = logging.getLogger(__name__)

_TIE_BREAK_PER_KM = 1e-9
"""Of two zones that cost the same, the nearer is taken."""


def named_buses(sites: pd.DataFrame, buses: pd.DataFrame) -> pd.Series:
    """Return the bus that each site's row names, in the spelling of ``buses``, or "" if it names none."""
    names = sites.get("bus", pd.Series("", sites.index)).fillna("").astype(str)
    found = names.map(name_key).map({name_key(bus): bus for bus in buses.index} | {"": ""})
    if found.isna().any() and (buses.index == buses.country).all():
        # Such a column is then more likely to hold a leasing zone or a substation.
        logger.warning("The column of zones in `inputs.sites` is not used, since `inputs.buses` has no zones.")
        return pd.Series("", sites.index)
    if found.isna().any():
        site = found.isna().idxmax()
        raise InputError(
            f"The site {site} names the bus {names[site]!r}, at which no site can land. Choose from "
            f"{listing(buses.index, 20)}."
        )
    return found.astype(str)


def allowed_buses(sites: pd.DataFrame, buses: pd.DataFrame, abroad: bool) -> pd.DataFrame:
    """Return, by site and bus, whether the site may land there.

    A site may land at the bus that it names, or else in its country. With ``abroad`` it may land anywhere, unless it
    exists already or states its own distances.
    """
    named = named_buses(sites, buses).to_numpy()
    is_tied_to_home = sites.legacy | sites.reindex(columns=["sea_km", "inland_km"]).notna().any(axis=1)
    may_go_abroad = abroad & ~is_tied_to_home.to_numpy()
    allowed = (sites.country.to_numpy()[:, None] == buses.country.to_numpy()) | may_go_abroad[:, None]
    allowed = np.where((named != "")[:, None], named[:, None] == buses.index.to_numpy(), allowed)
    stranded = sites[~allowed.any(axis=1)]
    if len(stranded):
        raise InputError(
            f"The site {stranded.index[0]} cannot land: {stranded.country.iloc[0]} has no bus of the grid with a "
            "position."
        )
    return pd.DataFrame(allowed, sites.index, buses.index)


def nearest_buses(sites: pd.DataFrame, buses: pd.DataFrame, allowed: pd.DataFrame) -> pd.Series:
    """Return the nearest bus that each site is allowed. It is the choice where connections cost nothing."""
    distances_km = pd.DataFrame(np.inf, sites.index, buses.index)
    for bus in buses.itertuples():
        own = sites[allowed[bus.Index]]
        ends = (np.full(len(own), degrees) for degrees in (bus.lon, bus.lat))
        distances_km.loc[own.index, bus.Index] = distance_km(own.lon, own.lat, *ends)
    return distances_km.idxmin(axis=1)


def cheapest_buses(
    sites: pd.DataFrame, allowed: pd.DataFrame, routes: Routes, model: SiteCosts, discount_rate: float
) -> pd.Series:
    """Return the allowed bus at which each site's output arrives at the lowest cost. Sites have their ``depth_m``."""
    chosen = allowed.idxmax(axis=1)
    has_choice = allowed.sum(axis=1) > 1
    lowest = pd.Series(np.inf, sites.index)
    for bus in allowed.columns[allowed[has_choice].any()]:
        own = sites[has_choice & allowed[bus]]
        places = routes.to_bus(own, bus)
        places = places[is_plausible(places)]
        places["depth_m"] = own.depth_m.fillna(model.fixed.reference_depth_m)
        costs = site_costs(places, discount_rate=discount_rate, settings=model.model_dump())
        score = costs.yearly_eur_per_kw / (1 - costs.export_loss) + _TIE_BREAK_PER_KM * (
            places.sea_km + places.inland_km
        )
        is_better = score.index[score < lowest[score.index]]
        chosen[is_better] = bus
        lowest[is_better] = score[is_better]
    return chosen
