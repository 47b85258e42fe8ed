"""Work out where each candidate lands, what it costs, and what it would yield if it stood alone.

Reads
-----
- ``profiles``: the candidates and their wind
- ``depth``, ``land``, ``landfalls``, ``buses``: the sea floor, the coast, and where the cables go
- ``hubs``: the cables that may join a site to several zones
- ``farms``, ``sites``: existing farms, and the user's own sites, of which those abroad may cast wakes too
- ``technologies``: the one cost of all sites or, in technology-data's layout, the prices of their parts
- ``snapshots``: those of the user's network, if the study has one

Writes
------
- ``assessment``: a row for each candidate, with its bus, depth, distances, costs, area and cost per MWh
- ``cables``: a row for each cable of a hub, with its sizes and costs
- ``prices``: the section `site_costs` as it was used
- ``notes``: what the readers warned of, for the report
"""

import logging

import geopandas as gpd
import pandas as pd

from sitegrid.config.site_costs import SiteCosts
from sitegrid.core.economics import HOURS_PER_YEAR, fixed_cost
from sitegrid.core.files import write_json
from sitegrid.core.store import load_table, save_table
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.inputs.tables.row_checks import known_names
from sitegrid.inputs.tables.system import read_farms, read_landfalls, read_sites, read_technologies
from sitegrid.inputs.tables.technology_data import is_technology_data, read_site_prices
from sitegrid.inputs.tables.zones import read_hubs
from sitegrid.resource.connection import Routes, refuse_sites_on_land, site_depths_m
from sitegrid.resource.costs import hub_cable_costs, hub_site_costs, site_costs, with_prices
from sitegrid.resource.hubs import CABLE_COLUMNS, allowed_at_hubs, with_hub_data
from sitegrid.resource.landing import allowed_buses, cheapest_buses
from sitegrid.resource.profiles import profile_curves, profile_sites, speed_blocks
from sitegrid.resource.surroundings import mean_factor_alone, outside_shading, site_areas_km2
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, network_snapshots, site_columns, table_file

logger = logging.getLogger("sitegrid")


def site_cost_settings(job: Job) -> SiteCosts:
    settings = SiteCosts(**job.params.site_costs)
    file = table_file(job, "technologies")
    return with_prices(settings, read_site_prices(file)) if is_technology_data(file) else settings


def study_routes(job: Job, land: gpd.GeoSeries, buses: pd.DataFrame, settings: SiteCosts) -> Routes:
    landfalls = pd.DataFrame(columns=["country", "bus", "lon", "lat"])
    if given(job, "landfalls"):
        file = table_file(job, "landfalls")
        landfalls = read_landfalls(file)
        landfalls = landfalls[landfalls.country.isin(buses.country)]
        landfalls["bus"] = known_names(file, landfalls.bus, buses.index, "a bus of the study")
    return Routes(land, landfalls, buses, settings.min_island_km2)


def study_hubs(job: Job, sites: pd.DataFrame, buses: pd.DataFrame) -> pd.DataFrame:
    """The rows of `inputs.hubs`, with the sites' own spelling."""
    file = table_file(job, "hubs")
    hubs = read_hubs(file, buses)
    hubs = hubs[hubs.max_gw != 0]
    return hubs.assign(site=known_names(file, hubs.site, sites.index, "a candidate of the study"))


def hub_cables(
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
    routes = study_routes(job, land, buses, settings)
    allowed = allowed_buses(sites, buses, job.params.abroad)
    hubs = study_hubs(job, sites, buses) if given(job, "hubs") else pd.DataFrame()
    if len(hubs):
        allowed = allowed_at_hubs(allowed, hubs)
    sites = sites.assign(bus=cheapest_buses(sites, allowed, routes, settings, rate))

    places = sites[["bus", "depth_m"]].join(routes.to_own_buses(sites))
    stated = places.assign(capex_eur_per_kw=sites.get("capex_eur_per_kw"))
    costs = site_costs(stated, discount_rate=rate, settings=settings.model_dump())
    if hubs.empty:
        return places.join(costs), pd.DataFrame(columns=CABLE_COLUMNS)
    as_hubs = hub_site_costs(costs.loc[hubs.site.unique()], settings, rate)
    return places.join(costs).join(as_hubs), hub_cables(hubs, sites.assign(**places), routes, settings, rate)


def warn_of_unused_capex(offshore: pd.Series, settings: SiteCosts) -> None:
    expected_capex = (settings.fixed.capex_eur_per_kw, SiteCosts().fixed.capex_eur_per_kw)
    if pd.notna(offshore.capex_meur_per_gw) and offshore.capex_meur_per_gw not in expected_capex:
        logger.warning(
            "The offshore CAPEX of %g EUR/kW in `inputs.technologies` is not used, since each site has its own. "
            "Change it under `site_costs`.",
            offshore.capex_meur_per_gw,
        )


def wakes_by_site(job: Job, sites: pd.DataFrame) -> pd.DataFrame:
    density = job.params.density_mw_per_km2
    sites = sites.assign(area_km2=site_areas_km2(sites, density))
    farms = pd.DataFrame(columns=["lon", "lat", "capacity_gw"], dtype=float)
    if given(job, "farms"):
        farms = read_farms(table_file(job, "farms"))
    own_sites = read_sites(table_file(job, "sites"), site_columns(job)) if given(job, "sites") else sites
    abroad = own_sites[~own_sites.country.isin(job.params.countries)]
    sites["outside_shading"] = outside_shading(sites, farms, abroad, density)
    speeds = speed_blocks(job.input.profiles, job.params.siting_years)
    snapshots = network_snapshots(job)
    weights = snapshots.weights_h if snapshots else None
    sites["mean_factor_alone"] = mean_factor_alone(
        sites, speeds, profile_curves(job.input.profiles), job.params.wake_strength, weights
    )
    return sites[["area_km2", "outside_shading", "mean_factor_alone"]]


def main(job: Job) -> None:
    sites = profile_sites(job.input.profiles)
    table = sites[["country", "lon", "lat", "potential_gw", "legacy", "mean_factor"]]
    cables = pd.DataFrame(columns=CABLE_COLUMNS)
    with warnings_as_notes(job.output.notes):
        offshore = read_technologies(table_file(job, "technologies")).loc["offshore"]
        settings = site_cost_settings(job)
        if job.params.for_costs:
            costs, cables = costs_by_site(job, sites, settings)
            table = table.join(costs)
            warn_of_unused_capex(offshore, settings)
        if job.params.for_wakes:
            table = table.join(wakes_by_site(job, sites))

    terms = (offshore.fom_meur_per_gw_year, offshore.lifetime_years, job.params.discount_rate, HOURS_PER_YEAR)
    yearly_eur_per_kw = table.get("yearly_eur_per_kw", fixed_cost(offshore.capex_meur_per_gw, *terms))
    factor_at_bus = table.get("mean_factor_alone", table.mean_factor) * (1 - table.get("export_loss", 0))
    table["lcoe_eur_per_mwh"] = 1000 * yearly_eur_per_kw / (HOURS_PER_YEAR * factor_at_bus) + offshore.vom_eur_per_mwh
    save_table(table.reset_index().assign(data=job.params.data), job.output.assessment)
    save_table(cables, job.output.cables)
    write_json(settings.model_dump(), job.output.prices)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
