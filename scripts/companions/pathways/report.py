"""Draw the figures of the pathways model, make its report, and show its findings on the terminal.

Reads
-----
- ``front``, and each table that describe.py writes
- ``provenance``: the config, and the checksums of the input files

Writes
------
- ``report``: the page
- ``pdf``, ``png``: the figures
"""

from functools import partial

from sitegrid.companions.pathways.catalogue import FIGURES, NOTES, TABLES
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.figures import DRAWERS
from sitegrid.companions.pathways.report import document
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table
from sitegrid.report.style import save_figure
from sitegrid.workflow.job import Job, run_job, tell


def main(job: Job) -> None:
    settings = Pathways(**job.params.settings)
    results = {name: load_table(job.input[name]) for name in ("front", *TABLES)}
    provenance = read_json(job.input.provenance)

    for name, pdf, png in zip(FIGURES, job.output.pdf, job.output.png, strict=True):
        draw = partial(DRAWERS[name], results, settings)
        save_figure(draw, settings.data_label(), pdf, png)

    pngs = dict(zip(FIGURES, job.output.png, strict=True))
    dataset = settings.inputs.series.dataset
    data_notes = NOTES[dataset] if dataset else []
    report = document(results, settings, pngs, data_notes)
    write_text(report.render(provenance), job.output.report)

    heading = f"{provenance['name']} ({provenance['data']}):"
    tell("\n".join([heading, *report.alerts, *report.findings, f"Open {job.output.report}"]))


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
