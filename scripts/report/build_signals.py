"""Work out the offshore output and the residual demand of each selection, for Figures 2, 3 and 5.

Reads
-----
- ``selections``: the selected sites of each scheme, with and without quotas
- ``profiles``: the capacity factors of every candidate
- ``demand``: the load of each country

Writes
------
- ``signals``: each selection's mean capacity factor, and each country's residual demand in GW, by period
"""

from sitegrid.core.store import load_series, load_table, save_dataset
from sitegrid.report.signals import build_signals
from sitegrid.resource.profiles import profile_blocks, profile_sites
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    selections = {}
    for siting, path in zip(job.params.sitings, job.input.selections, strict=True):
        selections[siting] = load_table(path, "site")
    countries_with_candidates = profile_sites(job.input.profiles).country.unique()
    demand_gw = load_series(job.input.demand, "load_gw")[countries_with_candidates]
    signals = build_signals(profile_blocks(job.input.profiles), selections, demand_gw, job.params.step_hours)
    save_dataset(signals, job.output.signals)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
