"""Find the cheapest regional plan, or explain why there is none.

Reads
-----
- ``regions``, ``sources``, ``years``, ``potentials``, ``costs``, ``trajectories``: the study's tables
- ``links``: each pair of neighbours with its distance

Writes
------
- ``capacity``, ``build``, ``flows``, ``costs``, ``roles``, ``balance``, ``years``: the result tables
- ``warnings``: warnings about the inputs, for the report
"""

import logging

from sitegrid.companions.regional.config import Policy
from sitegrid.companions.regional.optimum import make_plan
from sitegrid.companions.regional.reading import read_problem
from sitegrid.core.files import write_json
from sitegrid.core.store import load_table, save_table
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import table_files

logger = logging.getLogger("sitegrid")


def main(job: Job) -> None:
    files = {key: found[0] for key, found in table_files(job).items()}
    links = load_table(job.input.links).drop(columns="data")
    problem = read_problem(files, links, Policy(**job.params.policy))
    plan = make_plan(problem, job.params.solver_options, log=True)

    for name, table in vars(plan).items():
        save_table(table.assign(data=job.params.data), job.output[name], float_format="%.12g")
    warnings = problem.warnings()
    for warning in warnings:
        logger.warning(warning)
    write_json(warnings, job.output.warnings)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
