from collections import defaultdict

import pandas as pd

from sitegrid.core.store import load_table, save_table
from sitegrid.report.tables import beside_published
from sitegrid.resource.profiles import profile_sites
from sitegrid.schemes.problem import study_problem, threshold
from sitegrid.schemes.windows import load_coverage
from sitegrid.siting.bounds import certify
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    sites, coverage = profile_sites(job.input.profiles), load_coverage(job.input.coverage)
    quotas = load_table(job.input.quotas, "country").quota
    needed = threshold(quotas.sum(), job.params.threshold_share)
    rows, selections = [], defaultdict(list)
    for siting, path in zip(job.params.sitings, job.input.selections, strict=True):
        scheme, partitioning = siting.split("-")
        partitioned, chosen = partitioning == "partitioned", load_table(path, "site")
        indices = sites.index.get_indexer(chosen.index)
        selections[partitioned].append(indices)
        rows.append(
            {
                "scheme": scheme,
                "partitioned": partitioned,
                "sites": len(chosen),
                "potential_gw": chosen.potential_gw.sum(),
                "mean_factor": chosen.mean_factor.mean(),
                "covered_windows": coverage.covered(indices, needed),
                "windows": coverage.windows,
                "threshold": needed,
                "data": job.params.data,
            }
        )
    bounds = {}
    for partitioned, rivals in selections.items():
        stakes = OpenChoices.of(coverage, needed, study_problem(sites, quotas, partitioned))
        _, bounds[partitioned] = certify(stakes, max(rivals, key=stakes.covered), job.params.bound == "tight")
    table = pd.DataFrame(rows)
    table.insert(table.columns.get_loc("windows"), "upper_bound", table.partitioned.map(bounds))
    table["proven_optimal"] = table.covered_windows == table.upper_bound
    for path in job.input.published:
        table = beside_published(table, load_table(path))
    save_table(table, job.output.sitings)


run(main, snakemake)  # type: ignore[name-defined]
