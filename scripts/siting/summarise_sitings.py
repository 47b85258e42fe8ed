"""Score every selection by its mean capacity factor and by the windows that it covers.

Reads
-----
- ``selections``: the sites of each scheme, with and without quotas
- ``profiles``: the capacity factors of every candidate
- ``quotas``: the number of sites for each country
- ``coverage``: the coverage matrix
- ``published``: the paper's scores, if the config asks for them

Writes
------
- ``sitings``: a row for each selection, with an upper bound on the covered windows
"""

from collections import defaultdict

import pandas as pd

from sitegrid.core.store import load_table, save_table
from sitegrid.report.tables import beside_published
from sitegrid.resource.profiles import profile_sites
from sitegrid.schemes.coverage import coverage_threshold, load_coverage
from sitegrid.schemes.task import siting_problem
from sitegrid.siting.bounds import certify
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    sites = profile_sites(job.input.profiles)
    coverage = load_coverage(job.input.coverage)
    quotas = load_table(job.input.quotas, "country").quota
    threshold = coverage_threshold(quotas.sum(), job.params.threshold_share)
    rows, selections = [], defaultdict(list)
    for siting, path in zip(job.params.sitings, job.input.selections, strict=True):
        scheme, partitioning = siting.split("-")
        partitioned = partitioning == "partitioned"
        chosen = load_table(path, "site")
        indices = sites.index.get_indexer(chosen.index)
        selections[partitioned].append(indices)
        rows.append(
            {
                "scheme": scheme,
                "partitioned": partitioned,
                "sites": len(chosen),
                "potential_gw": chosen.potential_gw.sum(),
                "mean_factor": chosen.mean_factor.mean(),
                "covered_windows": coverage.covered(indices, threshold),
                "windows": coverage.windows,
                "threshold": threshold,
                "data": job.params.data,
            }
        )
    bounds = {}
    for partitioned, found in selections.items():
        choices = OpenChoices.of(coverage, threshold, siting_problem(sites, quotas, partitioned))
        best = max(found, key=choices.covered)
        _, bounds[partitioned] = certify(choices, best, job.params.bound == "tight")
    table = pd.DataFrame(rows)
    table.insert(table.columns.get_loc("windows"), "upper_bound", table.partitioned.map(bounds))
    table["proven_optimal"] = table.covered_windows == table.upper_bound
    for path in job.input.published:
        table = beside_published(table, load_table(path))
    save_table(table, job.output.sitings)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
