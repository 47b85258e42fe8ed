import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.core.store import load_table, save_table
from sitegrid.inputs.geography.shapes import read_zones
from sitegrid.inputs.tables.system import read_sites
from sitegrid.resource.exclusions import exclude, surroundings
from sitegrid.resource.screening import is_legacy
from sitegrid.workflow.job import Job, run, tell
from sitegrid.workflow.results import write_format
from sitegrid.workflow.unpack import given, lattice, table_file


def outside_zones(job: Job, sites: pd.DataFrame) -> pd.DataFrame:
    cell = None if given(job, "sites") else lattice(job)
    near = surroundings(sites, cell)
    zones = [
        zone
        for file in job.params.exclusions
        for zone in read_zones(job.input.exclusions[file["number"]], near, file["buffer_km"], file["layer"])
    ]
    kept = exclude(sites, zones, cell)
    if kept.empty:
        raise InputError("Every candidate site lies in a zone of `inputs.exclusions`.")
    dropped = sites.index.difference(kept.index, sort=False)
    tell(
        f"`inputs.exclusions` takes out {sites.potential_gw.sum() - kept.potential_gw.sum():.1f} GW of potential and "
        f"{len(dropped)} of {len(sites)} candidates{': ' * bool(len(dropped))}{listing(dropped)}."
    )
    return kept


def main(job: Job) -> None:
    if given(job, "sites"):
        sites = read_sites(table_file(job, "sites"))
        sites["legacy"] = is_legacy(sites.legacy_gw, job.params.legacy_min_mw)
    else:
        sites = load_table(job.input.cells, "site")
    inside = sites.country.isin(job.params.countries)
    if not inside.any():
        cause = (
            "`inputs.sites` has none there" if given(job, "sites") else "the filters in `candidates` drop every cell"
        )
        raise InputError(f"There is no candidate site in {listing(job.params.countries)}: {cause}.")
    if not inside.all():
        tell(f"Sites in {listing(sites.country[~inside].unique())} are left out: `countries` does not list them.")
    sites = outside_zones(job, sites[inside]) if job.params.exclusions else sites[inside]
    save_table(sites.reset_index().assign(data=job.params.data), job.output.candidates)
    write_format(job.output.format)


run(main, snakemake)  # type: ignore[name-defined]
