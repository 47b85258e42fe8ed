from sitegrid.config.stages import Windows
from sitegrid.core.store import load_series, load_table
from sitegrid.resource.profiles import profile_blocks, profile_sites
from sitegrid.schemes.windows import build_coverage, save_coverage
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    sites = profile_sites(job.input.profiles)
    coverage = build_coverage(
        profile_blocks(job.input.profiles),
        sites.potential_gw.to_numpy(),
        load_series(job.input.demand, "load_gw").sum(axis=1),
        load_table(job.input.quotas).quota.sum(),
        job.params.step_hours,
        Windows(**job.params.windows),
    )
    save_coverage(coverage, sites.index, job.output.coverage)


run(main, snakemake)  # type: ignore[name-defined]
