"""From the inputs of the job that assesses sites to where each lands, what it costs, and the cables of the hubs."""

import logging

import geopandas as gpd
import pandas as pd

from sitegrid.config.site_costs import SiteCosts
from sitegrid.core.store import load_table
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.inputs.tables.row_checks import known_names
from sitegrid.inputs.tables.system import read_landfalls
from sitegrid.inputs.tables.technology_data import is_technology_data, read_site_prices
from sitegrid.inputs.tables.zones import read_hubs
from sitegrid.resource.connection import Routes, refuse_sites_on_land, site_depths_m
from sitegrid.resource.costs import hub_cable_costs, hub_site_costs, site_costs, with_prices
from sitegrid.resource.hubs import CABLE_COLUMNS, allowed_at_hubs, with_hub_data
from sitegrid.resource.landing import allowed_buses, cheapest_buses
from sitegrid.workflow.job import Job
from sitegrid.workflow.job_inputs import given, table_file

logger = logging.getLogger(__name__)


def site_cost_settings(job: Job) -> SiteCosts:
    """The section `site_costs`, with the prices of `inputs.technologies` if that is a file of technology-data."""
    settings = SiteCosts(**job.params.site_costs)
    file = table_file(job, "technologies")
    return with_prices(settings, read_site_prices(file)) if is_technology_data(file) else settings


def _study_routes(job: Job, land: gpd.GeoSeries, buses: pd.DataFrame, settings: SiteCosts) -> Routes:
    landfalls = pd.DataFrame(columns=["country", "bus", "lon", "lat"])
    if given(job, "landfalls"):
        file = table_file(job, "landfalls")
        landfalls = read_landfalls(file)
        landfalls = landfalls[landfalls.country.isin(buses.country)]
        landfalls["bus"] = known_names(file, landfalls.bus, buses.index, "a bus of the study")
    return Routes(land, landfalls, buses, settings.min_island_km2)


def _study_hubs(job: Job, sites: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """The rows of `inputs.hubs`, with the sites' own spelling."""
    file = table_file(job, "hubs")
    hubs = read_hubs(file, buses)
    hubs = hubs[hubs.max_gw != 0]
    return hubs.assign(site=known_names(file, hubs.site, sites.index, "a candidate of the study"))


def _hub_cables(
    hubs: pd.DataFrame, sites: pd.DataFrame, routes: Routes, settings: SiteCosts, rate: float
) -> pd.DataFrame:
    cables = with_hub_data(hubs, sites).reset_index()
    # A hub has several rows, so each is named for the messages.
    cables.index = cables.site + " (its cable to " + cables.bus + ")"
    costs = hub_cable_costs(routes.to_own_buses(cables), settings, rate)
    return cables.join(costs)[CABLE_COLUMNS]


def costs_by_site(job: Job, sites: pd.DataFrame, settings: SiteCosts) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each site's bus, depth, distances and costs, and the cables of the hubs."""
    rate = job.params.discount_rate
    land = read_shapes(job.input.land[0])
    if given(job, "sites"):
        refuse_sites_on_land(sites, land)
    else:
        # The mean of a cell at the coast includes land. A legacy cell may even lie outside the raster.
        sites = sites.assign(depth_m=sites.depth_m.clip(lower=0).fillna(settings.fixed.reference_depth_m))
    sites = sites.assign(depth_m=site_depths_m(sites, job.input.depth[0] if given(job, "depth") else None))
    buses = load_table(job.input.buses, "bus")
    routes = _study_routes(job, land, buses, settings)
    allowed = allowed_buses(sites, buses, job.params.abroad)
    hubs = _study_hubs(job, sites, buses) if given(job, "hubs") else pd.DataFrame()
    if len(hubs):
        allowed = allowed_at_hubs(allowed, hubs)
    sites = sites.assign(bus=cheapest_buses(sites, allowed, routes, settings, rate))

    places = sites[["bus", "depth_m"]].join(routes.to_own_buses(sites))
    stated = places.assign(capex_eur_per_kw=sites.get("capex_eur_per_kw"))
    costs = site_costs(stated, discount_rate=rate, settings=settings.model_dump())
    if hubs.empty:
        return places.join(costs), pd.DataFrame(columns=CABLE_COLUMNS)
    as_hubs = hub_site_costs(costs.loc[hubs.site.unique()], settings, rate)
    return places.join(costs).join(as_hubs), _hub_cables(hubs, sites.assign(**places), routes, settings, rate)


def warn_of_unused_capex(offshore: pd.Series, settings: SiteCosts) -> None:
    expected_capex = (settings.fixed.capex_eur_per_kw, SiteCosts().fixed.capex_eur_per_kw)
    if pd.notna(offshore.capex_meur_per_gw) and offshore.capex_meur_per_gw not in expected_capex:
        logger.warning(
            "The offshore CAPEX of %g EUR/kW in `inputs.technologies` is not used, since each site has its own. "
            "Change it under `site_costs`.",
            offshore.capex_meur_per_gw,
        )
