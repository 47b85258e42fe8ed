"""List the study's candidate sites, less those in exclusion zones.

Reads
-----
- ``sites``: the user's own sites, or else ``cells``: the screened cells
- ``exclusions``: zones where no new farm may go
- ``weather``: the index of the weather, for the size of a cell
- ``other_farms``: the existing offshore capacity of the user's network

Writes
------
- ``candidates``: a row for each candidate
- ``format``: the format version of the results
"""

import logging

import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.core.store import load_table, save_table
from sitegrid.inputs.geography.shapes import read_zones
from sitegrid.inputs.tables.system import read_sites
from sitegrid.resource.exclusions import exclude, surroundings
from sitegrid.resource.plausible import check_stated
from sitegrid.resource.screening import is_legacy
from sitegrid.workflow.job import Job, run_job, tell
from sitegrid.workflow.job_inputs import given, other_farms_gw, site_columns, table_file, weather_grid
from sitegrid.workflow.results import write_format

logger = logging.getLogger("sitegrid")

_CHECKED_COLUMNS = ["depth_m", "sea_km", "inland_km", "capex_eur_per_kw", "area_km2"]


def in_study_countries(sites: pd.DataFrame, job: Job) -> pd.DataFrame:
    inside = sites.country.isin(job.params.countries)
    if not inside.any():
        cause = "the filters in `candidates` drop every cell"
        if given(job, "sites"):
            cause = "`inputs.sites` has none there"
        raise InputError(f"There is no candidate site in {listing(job.params.countries)}: {cause}.")
    if not inside.all():
        others = listing(sites.country[~inside].unique())
        logger.warning("Sites in %s are left out: they are not among the study's `countries`.", others)
    return sites[inside]


def outside_exclusion_zones(sites: pd.DataFrame, job: Job) -> pd.DataFrame:
    # A user's own site is a point. A screened one is a cell of the weather's grid.
    grid = None if given(job, "sites") else weather_grid(job)
    near = surroundings(sites, grid)
    zones = []
    for file in job.params.exclusions:
        zones += read_zones(file["path"], near, file["buffer_km"], file["layer"])
    kept = exclude(sites, zones, grid)
    if kept.empty:
        raise InputError("Every candidate site lies in a zone of `inputs.exclusions`.")
    dropped = sites.index.difference(kept.index, sort=False)
    lost_gw = sites.potential_gw.sum() - kept.potential_gw.sum()
    message = (
        f"`inputs.exclusions` takes out {lost_gw:.1f} GW of potential and {len(dropped)} of {len(sites)} candidates"
    )
    tell(f"{message}: {listing(dropped)}." if len(dropped) else f"{message}.")
    return kept


def warn_of_double_counting(sites: pd.DataFrame, job: Job) -> None:
    in_network_gw = other_farms_gw(job)
    in_both = in_network_gw.index[in_network_gw > 0].intersection(sites.country[sites.legacy])
    if len(in_both):
        logger.warning(
            "Both `inputs.sites` and `inputs.network` have existing offshore capacity in %s, and both count. If they "
            "are the same farms, move them from `inputs.sites` to `inputs.farms`.",
            listing(in_both),
        )


def main(job: Job) -> None:
    if given(job, "sites"):
        sites = read_sites(table_file(job, "sites"), site_columns(job))
        check_stated(sites, sites.columns.intersection(_CHECKED_COLUMNS))
        sites["legacy"] = is_legacy(sites.legacy_gw, job.params.legacy_min_mw)
    else:
        sites = load_table(job.input.cells, "site")
    sites = in_study_countries(sites, job)
    warn_of_double_counting(sites, job)
    if job.params.exclusions:
        sites = outside_exclusion_zones(sites, job)
    save_table(sites.reset_index().assign(data=job.params.data), job.output.candidates)
    write_format(job.output.format)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
