import pandas as pd

from sitegrid.conversion.profiles import profile_sites
from sitegrid.report.tables import beside_published
from sitegrid.siting.bounds import counting_bound
from sitegrid.siting.schemes import study_problem, threshold
from sitegrid.siting.windows import load_coverage
from sitegrid.store import load_table, save_table
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    sites, coverage = profile_sites(job.input.profiles), load_coverage(job.input.coverage)
    quotas = load_table(job.input.quotas, "country").quota
    needed = threshold(quotas.sum(), job.params.threshold_share)
    rows = []
    for siting, path in zip(job.params.sitings, job.input.selections, strict=True):
        scheme, partitioning = siting.split("-")
        partitioned, chosen = partitioning == "partitioned", load_table(path, "site")
        rows.append(
            {
                "scheme": scheme,
                "partitioned": partitioned,
                "sites": len(chosen),
                "potential_gw": chosen.potential_gw.sum(),
                "mean_factor": chosen.mean_factor.mean(),
                "covered_windows": coverage.covered(sites.index.get_indexer(chosen.index), needed),
                "upper_bound": counting_bound(coverage, needed, study_problem(sites, quotas, partitioned)),
                "windows": coverage.windows,
                "threshold": needed,
                "data": job.params.data,
            }
        )
    table = pd.DataFrame(rows)
    for path in job.input.published:
        table = beside_published(table, load_table(path))
    save_table(table, job.output.sitings)


run(main, snakemake)  # type: ignore[name-defined]
