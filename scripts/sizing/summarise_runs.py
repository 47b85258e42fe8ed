from sitegrid.core.files import read_json
from sitegrid.core.store import save_table
from sitegrid.report.summary import summarise
from sitegrid.workflow.job import Job, run


def main(job: Job) -> None:
    summary, costs = summarise([read_json(path) for path in job.input.outcomes])
    save_table(summary, job.output.summary, "%.10g")
    save_table(costs, job.output.costs, "%.10g")


run(main, snakemake)  # type: ignore[name-defined]
