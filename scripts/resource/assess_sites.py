"""Work out what each candidate costs, and what it would yield if it stood alone.

Reads
-----
- ``profiles``: the candidates and their wind
- ``depth``, ``land``, ``landfalls``, ``buses``: the sea floor, the coast, and where the cables go
- ``farms``, ``sites``: existing farms, and the user's own sites, of which those abroad may cast wakes too
- ``technologies``: the one cost of all sites, if they do not have their own

Writes
------
- ``assessment``: a row for each candidate, with its depth, distances, costs, area and cost per MWh
- ``notes``: what the readers warned of, for the report
"""

import logging

import pandas as pd

from sitegrid.config.site_costs import SiteCosts
from sitegrid.core.economics import HOURS_PER_YEAR, fixed_cost
from sitegrid.core.store import load_table, save_table
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.inputs.tables.system import read_farms, read_landfalls, read_sites, read_technologies
from sitegrid.resource.connection import cable_distances_km, refuse_sites_on_land, site_depths_m
from sitegrid.resource.costs import site_costs
from sitegrid.resource.profiles import profile_curves, profile_sites, speed_blocks
from sitegrid.resource.surroundings import mean_factor_alone, outside_shading, site_areas_km2
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, site_columns, table_file

logger = logging.getLogger("sitegrid")


def costs_by_site(job: Job, sites: pd.DataFrame, offshore: pd.Series) -> pd.DataFrame:
    settings = SiteCosts(**job.params.site_costs)
    land = read_shapes(job.input.land[0])
    if given(job, "sites"):
        refuse_sites_on_land(sites, land)
    else:
        # The mean of a cell at the coast includes land. A legacy cell may even lie outside the raster.
        sites = sites.assign(depth_m=sites.depth_m.clip(lower=0).fillna(settings.fixed.reference_depth_m))
    landfalls = pd.DataFrame(columns=["country", "lon", "lat"])
    if given(job, "landfalls"):
        landfalls = read_landfalls(table_file(job, "landfalls"))
    buses = load_table(job.input.buses, "country")

    places = cable_distances_km(sites, land, landfalls, buses, settings.min_island_km2)
    places.insert(0, "depth_m", site_depths_m(sites, job.input.depth[0] if given(job, "depth") else None))
    stated = places.assign(capex_eur_per_kw=sites.get("capex_eur_per_kw"))
    costs = site_costs(stated, discount_rate=job.params.discount_rate, settings=job.params.site_costs)

    expected_capex = (settings.fixed.capex_eur_per_kw, SiteCosts().fixed.capex_eur_per_kw)
    if pd.notna(offshore.capex_meur_per_gw) and offshore.capex_meur_per_gw not in expected_capex:
        logger.warning(
            "The offshore CAPEX of %g EUR/kW in `inputs.technologies` is not used, since each site has its own. "
            "Change it under `site_costs`.",
            offshore.capex_meur_per_gw,
        )
    return places.join(costs)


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
    sites["mean_factor_alone"] = mean_factor_alone(
        sites, speeds, profile_curves(job.input.profiles), job.params.wake_strength
    )
    return sites[["area_km2", "outside_shading", "mean_factor_alone"]]


def main(job: Job) -> None:
    sites = profile_sites(job.input.profiles)
    table = sites[["country", "lon", "lat", "potential_gw", "legacy", "mean_factor"]]
    with warnings_as_notes(job.output.notes):
        offshore = read_technologies(table_file(job, "technologies")).loc["offshore"]
        if job.params.for_costs:
            table = table.join(costs_by_site(job, sites, offshore))
        if job.params.for_wakes:
            table = table.join(wakes_by_site(job, sites))

    terms = (offshore.fom_meur_per_gw_year, offshore.lifetime_years, job.params.discount_rate, HOURS_PER_YEAR)
    yearly_eur_per_kw = table.get("yearly_eur_per_kw", fixed_cost(offshore.capex_meur_per_gw, *terms))
    factor_at_bus = table.get("mean_factor_alone", table.mean_factor) * (1 - table.get("export_loss", 0))
    table["lcoe_eur_per_mwh"] = 1000 * yearly_eur_per_kw / (HOURS_PER_YEAR * factor_at_bus) + offshore.vom_eur_per_mwh
    save_table(table.reset_index().assign(data=job.params.data), job.output.assessment)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
