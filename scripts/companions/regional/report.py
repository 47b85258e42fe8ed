from dataclasses import fields

import geopandas as gpd
import pandas as pd

from sitegrid.companions.regional import iran, report
from sitegrid.companions.regional.backtest import back_test, back_test_warnings, pair_with_plan
from sitegrid.companions.regional.geography import Geography
from sitegrid.companions.regional.plan import BuildPlan
from sitegrid.companions.regional.reading import read_national_capacity
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table, save_table
from sitegrid.report.style import save_figure
from sitegrid.workflow.job import Job, run_job, tell
from sitegrid.workflow.job_inputs import table_files


def main(job: Job) -> None:
    provenance = read_json(job.input.provenance)
    plan = BuildPlan(*(load_table(job.input[table.name]).drop(columns="data") for table in fields(BuildPlan)))
    shapes = gpd.read_file(job.input.shapes).set_index("region").geometry if job.input.get("shapes") else None
    geography = Geography(load_table(job.input.links), load_table(job.input.centres, "region"), shapes)
    sources, years = pd.Index(plan.capacity.source).unique(), pd.Index(plan.years.year)
    pairs = {
        key: pair_with_plan(plan.capacity, read_national_capacity(files[0], sources, years))
        for key, files in table_files(job).items()
    }
    if "history" in pairs:
        test = back_test(pairs["history"])
        save_table(test.assign(data=provenance["data"]), job.output.backtest, "%.12g")
        for warning in back_test_warnings(test):
            tell(warning)
    figures = report.figures(plan, geography, pairs, job.params.currency)
    for name, pdf, png in zip(job.params.figures, job.output.pdf, job.output.png, strict=True):
        save_figure(figures[name], provenance["data"], pdf, png)
    document = report.document(
        plan,
        pairs,
        dict(zip(job.params.figures, job.output.png, strict=True)),
        job.params.formulation,
        job.params.currency,
        alerts=read_json(job.input.warnings),
        data_notes=[iran.NOTES[key] for key in job.params.from_census],
    )
    write_text(document.render(provenance), job.output.report)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
