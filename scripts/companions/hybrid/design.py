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
    answer = appraise(problem, Optimiser(job.params.solver_options))
    for name in ("equipment", "cash_flow", "hourly"):
        save_table(getattr(answer, name).assign(data=job.params.data), job.output[name], "%.10g")
    write_json(sweep_row(answer), job.output.row)
    write_json(answer.summary | {"data": job.params.data}, job.output.summary)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
