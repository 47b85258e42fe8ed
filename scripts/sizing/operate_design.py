"""Run one sized system in one year of weather, with all its capacities fixed.

Reads
-----
- ``design``: the solved network of a sizing run
- all that the sizing run read, for the weather and the load of the year

Writes
------
- ``outcome``: the year's cost, unserved energy, curtailment and emissions, and its worst week
"""

import pypsa

from sitegrid.config.sweeps import Run
from sitegrid.core.files import write_json
from sitegrid.core.store import load_table
from sitegrid.sizing.operation import operate
from sitegrid.sizing.system import System
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.systems import load_system, sizing_settings, study_solver


def main(job: Job) -> None:
    run = Run(**job.params.run)
    sites = load_table(job.input.sites, "site")
    system = load_system(job, [int(job.wildcards.year)], sites.index, run.cost_changes, run.radial)
    assert isinstance(system, System)
    outcome = operate(pypsa.Network(job.input.design), system, sizing_settings(job), study_solver(job))
    write_json({"design": job.params.run, "weather_year": job.wildcards.year} | outcome, job.output.outcome)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
