"""Gather the years in which designs were operated.

Reads
-----
- ``outcomes``: the results of each design in each year
- ``summary``: the cost of each sizing run, for the regret

Writes
------
- ``operation``: a row for each design and year
- ``pdf``, ``png``: the figure of the plan's worst week
"""

from functools import partial

from sitegrid.core.files import read_json
from sitegrid.core.store import load_table, save_table
from sitegrid.report.operation import operation_table, worst_year
from sitegrid.report.plan import chosen_runs
from sitegrid.report.style import save_figure
from sitegrid.report.summary import quota_words
from sitegrid.report.week_chart import week_chart
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    outcomes = [read_json(path) for path in job.input.outcomes]
    summary = load_table(job.input.summary)
    operation = operation_table(outcomes, summary)
    save_table(operation.assign(data=job.params.data), job.output.operation, "%.10g")

    plan_runs = chosen_runs({"summary": summary, "operation": operation}, job.params.siting_years)
    of_plan = operation[operation.run.isin(plan_runs.run)]
    worst = worst_year(of_plan if len(of_plan) else operation)
    title = f"{worst.scheme} {quota_words(worst.partitioned)}, sized on {worst.sized_on}, in {worst.weather_year}"
    draw = partial(week_chart, outcomes[worst.name]["worst_week"], title)
    save_figure(draw, job.params.data, job.output.pdf, job.output.png)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
