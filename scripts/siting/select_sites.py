from sitegrid.core.store import load_table
from sitegrid.resource.profiles import profile_sites
from sitegrid.schemes.problem import study_problem, threshold
from sitegrid.schemes.windows import load_coverage
from sitegrid.siting.select import select_sites
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.selections import save_selection


def main(job: Job) -> None:
    sites, quotas = profile_sites(job.input.profiles), load_table(job.input.quotas, "country").quota
    problem = study_problem(sites, quotas, job.wildcards.partitioning == "partitioned")
    chosen = problem.best_by(sites.mean_factor)
    if job.wildcards.scheme == "COMP":
        search = job.params.search
        chosen = select_sites(
            load_coverage(job.input.coverage),
            threshold(len(chosen), job.params.threshold_share),
            problem.quotas,
            problem.regions,
            problem.legacy,
            **search | {"start": chosen, "relaxation": search["start"] == "relaxation"},
            threads=job.threads,
        ).sites
    save_selection(job, sites.iloc[chosen])


run(main, snakemake)  # type: ignore[name-defined]
