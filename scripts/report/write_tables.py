"""Write the paper's tables for this study.

Reads
-----
Those of the following that the tables need (``sitegrid.report.catalogue``):

- ``survey``: each country's candidates and quota
- ``summary``, ``costs``: the results of the sizing runs
- ``hydro``, ``fleet``: the hydro series and the existing plants
- ``published``: the paper's own values, for the tables that show them too

Writes
------
- ``csv``, ``tex``: each table in both formats
"""

from sitegrid.core.files import write_text
from sitegrid.core.store import load_table, save_table
from sitegrid.report.catalogue import DATA_REMARKS, number_in_paper
from sitegrid.report.tables import beside_published, build_table
from sitegrid.report.typeset import latex, typeset
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    files = dict(job.input.items())
    published = dict(zip(job.params.published, job.input.published, strict=True))
    for name, csv, tex in zip(job.params.captions, job.output.csv, job.output.tex, strict=True):
        table = build_table(number_in_paper(name), files)
        if name in published:
            table = beside_published(table, load_table(published[name]))

        # Further digits are the solver's rounding, which differs from machine to machine.
        rounded = table.round(4).replace(-0.0, 0.0)
        save_table(rounded.assign(data=job.params.data), csv)

        caption = job.params.captions[name]
        if job.params.data in DATA_REMARKS:
            caption += f" {DATA_REMARKS[job.params.data]}."
        write_text(latex(typeset(table), caption, name), tex)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
