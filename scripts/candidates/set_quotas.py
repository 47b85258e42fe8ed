"""Work out how many sites each country gets (equations 5 and 6).

Reads
-----
- ``candidates``: the candidate sites
- ``targets``: offshore capacity targets by country
- ``weather``: the index of the weather, for the size of a cell

Writes
------
- ``quotas``: the target, candidates, legacy sites and quota of each country
"""

import pandas as pd

from sitegrid.config.stages import Candidates
from sitegrid.core.errors import InputError
from sitegrid.core.store import load_table, save_table
from sitegrid.inputs.tables.system import read_targets
from sitegrid.resource.choices import check_choices
from sitegrid.resource.quotas import quota_table, typical_site_mw
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import given, table_file, weather_grid


def main(job: Job) -> None:
    targets = read_targets(table_file(job, "targets")) if given(job, "targets") else pd.Series(dtype=float)
    targets = targets[targets.index.isin(job.params.countries)]
    site_mw = typical_site_mw(Candidates(**job.params.site_size), weather_grid(job))
    candidates = load_table(job.input.candidates)
    table = quota_table(candidates, targets, site_mw, job.params.stated)
    if job.params.must_select and not table.quota.sum():
        raise InputError("`inputs.targets` and `siting.quotas` select no site in any country that has candidates.")
    if job.params.must_select:
        check_choices(candidates.set_index("site"), table.quota, job.params.by_country, **job.params.choices)
    save_table(table.reset_index(), job.output.quotas)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
