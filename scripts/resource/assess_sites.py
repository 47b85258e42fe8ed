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

import pandas as pd

from sitegrid.core.economics import HOURS_PER_YEAR, fixed_cost
from sitegrid.core.files import write_json
from sitegrid.core.store import save_table
from sitegrid.inputs.tables.system import read_farms, read_sites, read_technologies
from sitegrid.resource.hubs import CABLE_COLUMNS
from sitegrid.resource.profiles import profile_curves, profile_sites, speed_blocks
from sitegrid.resource.surroundings import mean_factor_alone, outside_shading, site_areas_km2
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, network_snapshots, site_columns, table_file
from sitegrid.workflow.site_costs import costs_by_site, site_cost_settings, warn_of_unused_capex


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
