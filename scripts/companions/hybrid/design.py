"""Choose the equipment of a hybrid plant, replay it hour by hour, and work out its finances.

Reads
-----
- ``site``: the hourly load, the capacity factors and the catalogue

Writes
------
- ``summary``: the key figures
- ``equipment``, ``cash_flow``, ``hourly``: the result tables
- ``row``: this design's row of sweep.csv
"""

from sitegrid.companions.hybrid.appraisal import appraise
from sitegrid.companions.hybrid.config import Plant
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.problem import from_dataset
from sitegrid.companions.hybrid.sweep import sweep_row
from sitegrid.core.files import write_json
from sitegrid.core.store import open_dataset, save_table
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    with open_dataset(job.input.site) as site:
        problem = from_dataset(site, Plant(**job.params.settings))
    appraisal = appraise(problem, Optimiser(job.params.solver_options))

    tables = {"equipment": appraisal.equipment, "cash_flow": appraisal.cash_flow, "hourly": appraisal.hourly}
    for name, table in tables.items():
        save_table(table.assign(data=job.params.data), job.output[name], float_format="%.10g")
    write_json(sweep_row(appraisal), job.output.row)
    write_json(appraisal.summary | {"data": job.params.data}, job.output.summary)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
