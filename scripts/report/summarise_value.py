"""Compare VALUE with the other schemes, and with the lower bound on the cost of any selection.

Reads
-----
- ``priced``: the costs and the lower bound on the periods that VALUE priced, with and without quotas
- ``summary``: the cost of each sizing run
- ``worth``, ``outcomes``: what each candidate is worth on those periods, and which pay in each of VALUE's runs

Writes
------
- ``bounds``: the most that any selection could save on the periods priced
- ``savings``: what VALUE saves in the years kept back, and in the years priced
- ``sites``: what each candidate is worth, and in what share of the runs it pays
"""

import pandas as pd

from sitegrid.core.files import read_json
from sitegrid.core.store import load_table, save_table
from sitegrid.report.value import above_bound, savings
from sitegrid.report.worth import with_share_of_cases
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    priced = pd.concat([load_table(path) for path in job.input.priced], ignore_index=True)
    bounds = above_bound(priced)
    save_table(bounds.assign(data=job.params.data), job.output.bounds, float_format="%.10g")

    priced_years, kept_back_years = job.params.years
    saved = savings(load_table(job.input.summary), priced_years, kept_back_years)
    save_table(saved.assign(data=job.params.data), job.output.savings, float_format="%.10g")

    worth = pd.concat([load_table(path) for path in job.input.worth], ignore_index=True)
    sites = with_share_of_cases(worth, [read_json(path) for path in job.input.outcomes])
    save_table(sites.assign(data=job.params.data), job.output.sites, float_format="%.8g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
