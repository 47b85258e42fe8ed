"""Hubs: sites that have a bus of their own, with cables to several zones."""

import numpy as np
import pandas as pd

CABLE_COLUMNS = [
    *("site", "country", "lon", "lat"),
    *("bus", "is_radial", "capacity_gw", "max_gw", "length_km", "loss", "annuity_eur_per_kw", "upkeep_eur_per_kw"),
]
"""A cable's hub, and then its zone, whether it is the site's radial connection, its sizes and its costs."""


def hub_bus(site: str) -> str:
    """Return the name of a hub's bus."""
    return f"hub {site}"


def allowed_at_hubs(allowed: pd.DataFrame, hubs: pd.DataFrame) -> pd.DataFrame:
    """Return ``allowed`` with each hub's site held to its cables: to those that it allows, if there are any."""
    allowed = allowed.copy()
    for site, cables in hubs.groupby("site"):
        has_cable = allowed.columns.isin(cables.bus)
        both = has_cable & allowed.loc[site].to_numpy()
        allowed.loc[site] = both if both.any() else has_cable
    return allowed


def with_hub_data(hubs: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Return the cables, indexed by site, with their hub's place and their existing capacity.

    If a hub states no existing cable, what its site has built is taken to have its radial connection.
    """
    own_sites = sites.loc[hubs.site]
    cables = hubs.set_index("site").assign(**own_sites[["country", "lon", "lat"]])
    cables["is_radial"] = cables.bus.to_numpy() == own_sites.bus.to_numpy()
    states_none = cables.capacity_gw.groupby("site").transform("count") == 0
    legacy_gw = own_sites.legacy_gw.where(own_sites.legacy, 0.0)
    implied_gw = np.where(states_none & cables.is_radial, np.fmin(legacy_gw, cables.max_gw), 0.0)
    cables["capacity_gw"] = np.where(cables.capacity_gw.isna(), implied_gw, cables.capacity_gw)
    # The distances that a site states are those of its radial connection.
    for name in ("sea_km", "inland_km"):
        cables[name] = np.where(cables[name].isna() & cables.is_radial, own_sites[name], cables[name])
    return cables


def as_hubs(sites: pd.DataFrame, cables: pd.DataFrame) -> pd.DataFrame:
    """Return the sites with each hub at its own bus, and without the cost and the loss of its radial connection."""
    is_hub = sites.index.isin(cables.site)
    if not is_hub.any():
        return sites
    return sites.assign(
        bus=sites.bus.mask(is_hub, sites.index.map(hub_bus)),
        annuity_eur_per_kw=sites.annuity_eur_per_kw.mask(is_hub, sites.hub_annuity_eur_per_kw),
        upkeep_eur_per_kw=sites.upkeep_eur_per_kw.mask(is_hub, sites.hub_upkeep_eur_per_kw),
        export_loss=sites.export_loss.mask(is_hub, 0.0),
    )


def only_radial(cables: pd.DataFrame) -> pd.DataFrame:
    """Return the cables with only each hub's radial connection free to grow. Those that exist stay."""
    limited = cables.assign(max_gw=cables.max_gw.where(cables.is_radial, cables.capacity_gw))
    return limited[limited.is_radial | (limited.capacity_gw > 0)]
