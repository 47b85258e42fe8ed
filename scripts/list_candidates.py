from sitegrid.candidates.screening import is_legacy
from sitegrid.errors import InputError, listing
from sitegrid.inputs.system import read_sites
from sitegrid.store import load_table, save_table
from sitegrid.workflow.job import Job, run, tell
from sitegrid.workflow.unpack import given, table_file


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
    save_table(sites[inside].reset_index().assign(data=job.params.data), job.output.candidates)


run(main, snakemake)  # type: ignore[name-defined]
