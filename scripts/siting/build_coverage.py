"""Find which candidate covers which time window (equation 7), in the years that the schemes may see.

Reads
-----
- ``profiles``: the capacity factors of every candidate
- ``demand``: load by country
- ``quotas``: the number of sites for each country

Writes
------
- ``coverage``: one bit for each site and window
"""

from sitegrid.config.stages import Windows
from sitegrid.core.store import load_series, load_table
from sitegrid.resource.profiles import profile_blocks, profile_sites
from sitegrid.schemes.coverage import build_coverage, save_coverage
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    sites = profile_sites(job.input.profiles)
    coverage = build_coverage(
        profile_blocks(job.input.profiles, job.params.siting_years),
        sites.potential_gw.to_numpy(),
        load_series(job.input.demand, "load_gw").sum(axis=1),
        load_table(job.input.quotas).quota.sum(),
        job.params.step_hours,
        Windows(**job.params.windows),
    )
    save_coverage(coverage, sites.index, job.output.coverage)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
