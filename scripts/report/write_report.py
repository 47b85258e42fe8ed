"""Write the study's report, and show its finding on the terminal.

Reads
-----
- ``summary``, ``costs``: the results of the sizing runs
- ``sitings``, ``quotas``: the summary of the selections, and each country's quota
- ``value``: VALUE's bounds, savings and worth of each site, if the study uses VALUE
- ``farms``, ``assessment``: the farms of each run and, if sites differ in costs or wakes, the candidates' costs
- ``candidates``, ``selections``, ``weather``, ``land``: the sites, the size of their cells and the coast, for the map
- ``operation``: each design in other years, and the figure of the worst week
- ``lines``, ``as_given``: the lines of each run, and the cost of the user's network unchanged
- ``prices``: the section `site_costs` as it was used
- ``figures``, ``tables``: the paper's figures and tables for this study
- ``notes``, ``checksums``: the stand-ins in the data, and the checksums of the input files

Writes
------
- ``report``: one HTML file that works offline
- ``config``: the config with every default filled in, which can be run again
- ``candidates``: the candidates with their shapes and figures, as a GeoPackage
"""

from pathlib import Path

from sitegrid.config.site_costs import SiteCosts
from sitegrid.config.study import load_study
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.report.candidates import Candidates, write_geopackage
from sitegrid.report.document import config_text
from sitegrid.report.page import siting_document
from sitegrid.report.plan import chosen_runs
from sitegrid.report.site_map import map_data
from sitegrid.workflow.job import Job, run_job, tell
from sitegrid.workflow.job_inputs import given, weather_grid


def main(job: Job) -> None:
    study = load_study(job.params.config)
    results = {
        name: load_table(job.input[name]) for name in ("summary", "costs", "sitings", "quotas", "lines", "farms")
    }
    if given(job, "as_given"):
        results["as_given"] = load_table(job.input.as_given)
    if given(job, "prices"):
        study = study.model_copy(update={"site_costs": SiteCosts(**read_json(job.input.prices))})
    of_operation = [Path(path) for path in job.input.operation]
    for path in [*job.input.value, *job.input.assessment, *(path for path in of_operation if path.suffix == ".csv")]:
        results[Path(path).stem] = load_table(path)
    tables = {Path(path).stem: load_table(path) for path in job.input.tables}
    figures = {Path(path).stem: Path(path) for path in job.input.figures}
    figures |= {path.stem: path for path in of_operation if path.suffix == ".png"}
    data_notes = []
    for path in job.input.notes:
        data_notes += read_json(path)

    selections = {Path(path).stem: load_table(path, "site").index for path in job.input.selections}
    candidates = Candidates(load_table(job.input.candidates, "site"), selections, results)
    grid = weather_grid(job) if given(job, "weather") else None
    write_geopackage(candidates, grid, study.candidates, study.data_label(), job.output.candidates)
    plan_run = chosen_runs(results, study.siting_years()).iloc[0]
    site_map = map_data(candidates, read_shapes(job.input.land[0]), plan_run)
    document = siting_document(study, results, tables, figures, list(dict.fromkeys(data_notes)), site_map)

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
