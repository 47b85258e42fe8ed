"""Evaluate the ends and the middle of the front in detail, and any designs that the study lists.

Reads
-----
- ``front``: the result of the search
- ``series``, ``plants``, ``technologies``, ``outlook``, ``variables``: the system, as for the search
- ``designs``: further designs, with any published results

Writes
------
- ``designs``: the indicators and the variables of each design
- ``years``, ``technologies``: energy, capacity and costs by year
- ``days``, ``reservoirs``: the supply and the water on each day of the last year
- ``week``: the hours of the week with the last year's highest peak
- ``charging``: designs along the front under each way of charging
"""

from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.model import Model
from sitegrid.companions.pathways.results import describe, labelled
from sitegrid.companions.pathways.system import read_system
from sitegrid.core.store import load_table, save_table
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings)
    system = read_system(table_files(job))
    front = load_table(job.input.front)
    tables = describe(Model(system, settings), front, job.threads)
    for name, table in tables.items():
        save_table(labelled(table, settings, job.params.data), job.output[name], float_format="%.12g")


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
