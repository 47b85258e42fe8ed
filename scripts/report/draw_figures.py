"""Draw the paper's figures for this study. The rule's outputs say which.

Reads
-----
Those of the following that the figures need (``sitegrid.report.catalogue``):

- ``land``, ``eez``: the shapes behind the maps
- ``profiles``, ``selections``, ``quotas``: the candidates, the selected sites and each country's quota
- ``assessment``: the depth and costs of each candidate
- ``signals``: the output and residual demand of each selection
- ``buses``, ``links``: the grid
- ``summary``: the cost of each sizing run
- ``farms``, ``lines``: what each run built

Writes
------
- ``pdf``, ``png``: each figure in both formats
"""

from functools import partial
from pathlib import Path

from sitegrid.report.catalogue import number_in_paper
from sitegrid.report.figures import StudyFigures
from sitegrid.report.style import save_figure
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    figures = StudyFigures(dict(job.input.items()))
    for pdf, png in zip(job.output.pdf, job.output.png, strict=True):
        number = number_in_paper(Path(png).stem)
        save_figure(partial(figures.draw, number), job.params.data, pdf, png)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
