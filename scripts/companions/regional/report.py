"""Test a regional plan against history, make its figures and its report, and show its findings on the terminal.

Reads
-----
- the result tables and the ``warnings`` that plan.py writes
- ``links``, ``centres``, ``shapes``: the geography of the regions
- ``history``, ``comparison``: national capacities to show beside the plan, where these are given
- ``provenance``: the config, and the checksums of the input files

Writes
------
- ``report``: the page
- ``pdf``, ``png``: the figures
- ``backtest``: the errors and the test for each source, if ``history`` is given
"""

import logging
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

logger = logging.getLogger("sitegrid")


def main(job: Job) -> None:
    provenance = read_json(job.input.provenance)
    tables = {field.name: load_table(job.input[field.name]).drop(columns="data") for field in fields(BuildPlan)}
    plan = BuildPlan(**tables)
    shapes = None
    if job.input.get("shapes"):
        shapes = gpd.read_file(job.input.shapes).set_index("region").geometry
    geography = Geography(load_table(job.input.links), load_table(job.input.centres, "region"), shapes)

    sources = pd.Index(plan.capacity.source).unique()
    years = pd.Index(plan.years.year)
    pairs = {}
    for key, files in table_files(job).items():
        reference = read_national_capacity(files[0], sources, years)
        pairs[key] = pair_with_plan(plan.capacity, reference)
    if "history" in pairs:
        test = back_test(pairs["history"])
        save_table(test.assign(data=provenance["data"]), job.output.backtest, float_format="%.12g")
        for warning in back_test_warnings(test):
            logger.warning(warning)

    figures = report.figures(plan, geography, pairs, job.params.currency)
    for name, pdf, png in zip(job.params.figures, job.output.pdf, job.output.png, strict=True):
        save_figure(figures[name], provenance["data"], pdf, png)
    document = report.document(
        plan,
        pairs,
        pictures=dict(zip(job.params.figures, job.output.png, strict=True)),
        formulation=job.params.formulation,
        currency=job.params.currency,
        alerts=read_json(job.input.warnings),
        data_notes=[iran.NOTES[key] for key in job.params.from_census],
    )
    write_text(document.render(provenance), job.output.report)

    heading = f"{provenance['name']} ({provenance['data']}):"
    tell("\n".join([heading, *document.findings, f"Open {job.output.report}"]))


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
