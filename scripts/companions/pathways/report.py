from functools import partial

from sitegrid.companions.pathways.catalogue import FIGURES, NOTES, TABLES
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.figures import DRAWERS
from sitegrid.companions.pathways.report import document
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table
from sitegrid.report.style import save_figure
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings)
    results = {name: load_table(job.input[name]) for name in ("front", *TABLES)}
    for name, pdf, png in zip(FIGURES, job.output.pdf, job.output.png, strict=True):
        save_figure(partial(DRAWERS[name], results, settings), settings.data_label(), pdf, png)
    notes = NOTES.get(settings.inputs.series.dataset or "", [])
    page = document(results, settings, dict(zip(FIGURES, job.output.png, strict=True)), notes)
    write_text(page.render(read_json(job.input.provenance)), job.output.report)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
