"""Write the study's report, and show its finding on the terminal.

Reads
-----
- ``summary``, ``costs``: the results of the sizing runs
- ``sitings``, ``quotas``: the summary of the selections, and each country's quota
- ``value``: VALUE's bounds and savings, if the study uses VALUE
- ``sites``: the farms of each run and the assessment of the candidates, if sites differ in costs or wakes
- ``lines``, ``as_given``: the lines of each run, and the cost of the user's network unchanged
- ``prices``: the section `site_costs` as it was used
- ``figures``, ``tables``: the paper's figures and tables for this study
- ``notes``, ``checksums``: the stand-ins in the data, and the checksums of the input files

Writes
------
- ``report``: one HTML file that works offline
- ``config``: the config with every default filled in, which can be run again
"""

from pathlib import Path

from sitegrid.config.site_costs import SiteCosts
from sitegrid.config.study import load_study
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table
from sitegrid.report.document import config_text
from sitegrid.report.page import siting_document
from sitegrid.workflow.job import Job, run_job, tell
from sitegrid.workflow.job_inputs import given


def main(job: Job) -> None:
    study = load_study(job.params.config)
    results = {name: load_table(job.input[name]) for name in ("summary", "costs", "sitings", "quotas", "lines")}
    if given(job, "as_given"):
        results["as_given"] = load_table(job.input.as_given)
    if given(job, "prices"):
        study = study.model_copy(update={"site_costs": SiteCosts(**read_json(job.input.prices))})
    for path in [*job.input.value, *job.input.sites]:
        results[Path(path).stem] = load_table(path)
    tables = {Path(path).stem: load_table(path) for path in job.input.tables}
    figures = {Path(path).stem: Path(path) for path in job.input.figures}
    data_notes = []
    for path in job.input.notes:
        data_notes += read_json(path)
    document = siting_document(study, results, tables, figures, list(dict.fromkeys(data_notes)))

    config = config_text(job.params.config)
    provenance = {
        "name": study.name,
        "data": study.data_label(),
        "notes": study.report.notes,
        "config": config,
        "credits": job.params.credits,
        "checksums": load_table(job.input.checksums).to_dict("records"),
    }
    write_text(config, job.output.config)
    write_text(document.render(provenance), job.output.report)
    tell("\n".join([f"{study.name} ({study.data_label()}):", *document.findings, f"Open {job.output.report}"]))


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
