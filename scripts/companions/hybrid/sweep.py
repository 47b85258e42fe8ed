from sitegrid.companions.hybrid.config import Plant
from sitegrid.companions.hybrid.design import Optimiser
from sitegrid.companions.hybrid.problem import from_dataset
from sitegrid.companions.hybrid.sweep import sweep
from sitegrid.core.files import write_json
from sitegrid.core.store import open_dataset
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    with open_dataset(job.input.site) as site:
        problem = from_dataset(site, Plant(**job.params.settings))
    write_json(sweep(problem, Optimiser(job.params.solver_options), job.params.changes), job.output.rows)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
