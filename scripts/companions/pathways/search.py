"""Search for the designs that trade cost against the share of wind and solar (equation 3).

The search keeps its progress in the file ``params.checkpoint``, and continues from there after a stop.

Reads
-----
- ``series``: one year of demand, weather, inflow and heat
- ``plants``, ``technologies``, ``outlook``: the plants, their costs, and the demand and vehicles by year
- ``variables``: what the search decides

Writes
------
- ``front``: the feasible designs that no other one dominates
"""

from sitegrid.companions.pathways.checkpoint import Checkpoint
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.model import Model
from sitegrid.companions.pathways.results import labelled
from sitegrid.companions.pathways.search import front, search
from sitegrid.companions.pathways.system import read_system
from sitegrid.core.store import save_table
from sitegrid.workflow.job import Job, run_job, show_status
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings, search=job.params.search)
    system = read_system(table_files(job))
    model = Model(system, settings)
    checkpoint = Checkpoint(job.params.checkpoint, key=model.fingerprint() + job.params.code)
    tried = search(model, job.threads, checkpoint, show_status)
    best = front(tried, settings.limits)
    save_table(labelled(best, settings, job.params.data), job.output.front)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
