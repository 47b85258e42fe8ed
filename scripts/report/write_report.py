from pathlib import Path

from sitegrid.config.study import load_study
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table
from sitegrid.report import catalogue
from sitegrid.report.document import config_text, versions
from sitegrid.report.page import all_findings, render_page
from sitegrid.workflow.job import Job, run_job, tell

PACKAGES = (
    "sitegrid",
    "snakemake",
    "pypsa",
    "linopy",
    "highspy",
    "atlite",
    "numba",
    "numpy",
    "pandas",
    "xarray",
    "geopandas",
)


def main(job: Job) -> None:
    study = load_study(job.params.config)
    config = config_text(job.params.config)
    seeds = {"siting": study.siting.search.seed}
    if study.inputs.weather and study.inputs.weather.synthetic_seed is not None:
        seeds["weather"] = study.inputs.weather.synthetic_seed
    packages = [*PACKAGES, *["gurobipy"] * (study.solver == "gurobi")]
    results = {name: load_table(job.input[name]) for name in ("summary", "costs", "sitings", "quotas", "checksums")}
    results |= {Path(path).stem: load_table(path) for path in job.input.value}
    page = render_page(
        study,
        results,
        {Path(path).stem: load_table(path) for path in job.input.tables},
        {Path(path).stem: Path(path) for path in job.input.figures},
        [note for path in job.input.notes for note in read_json(path)],
        {"config": config, "seeds": seeds, "versions": versions(packages), "credits": job.params.credits},
    )
    write_text(config, job.output.config)
    write_text(page, job.output.report)
    skipped = [
        f"{item.name} is skipped. {item.lack}"
        for item in catalogue.figures(study) + catalogue.tables(study)
        if item.lack
    ]
    tell(
        "\n".join(
            [
                "",
                *skipped,
                f"{study.name} ({study.data_label()}):",
                *all_findings(results),
                f"Open {job.output.report}",
                "",
            ]
        )
    )


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
