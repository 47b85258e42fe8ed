"""Make the report of a hybrid plant, and show its findings on the terminal.

Reads
-----
- ``summary``, ``equipment``, ``cash_flow``, ``hourly``: the results of the study's own design
- ``row``, ``swept``: the rows of sweep.csv for that design and for the others
- ``notes``: how the input files were read
- ``provenance``: the config, and the checksums of the input files

Writes
------
- ``report``: the page
- ``figures``: a folder with each figure as PDF and PNG
- ``sweep``: the table of all designs
"""

from pathlib import Path

import pandas as pd

from sitegrid.companions.hybrid.config import Plant
from sitegrid.companions.hybrid.report import HybridReport
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table, save_table
from sitegrid.workflow.job import Job, run_job, tell


def main(job: Job) -> None:
    summary = read_json(job.input.summary)
    provenance = read_json(job.input.provenance)
    rows = [read_json(job.input.row)]
    for path in job.input.swept:
        rows += read_json(path)
    sweep = pd.DataFrame(rows).sort_values(["discount_rate", "fuel_price_per_l"])
    save_table(sweep.assign(data=summary["data"]), job.output.sweep, float_format="%.10g")

    tables = {name: load_table(job.input[name]) for name in ("equipment", "cash_flow", "hourly")}
    tables["sweep"] = load_table(job.output.sweep)
    figure_folder = Path(job.output.figures)
    figure_folder.mkdir(exist_ok=True)
    report = HybridReport(summary, tables, Plant(**job.params.settings), figure_folder)
    document = report.document(read_json(job.input.notes))
    write_text(document.render(provenance), job.output.report)

    heading = f"{provenance['name']} ({summary['data']}):"
    tell("\n".join([heading, *document.alerts, *document.findings, f"Open {job.output.report}"]))


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
