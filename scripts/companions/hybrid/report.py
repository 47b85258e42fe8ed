from pathlib import Path

import pandas as pd
from sitegrid.companions.hybrid.page import Page

from sitegrid.companions.hybrid.config import Plant
from sitegrid.core.files import read_json, write_text
from sitegrid.core.store import load_table, save_table
from sitegrid.workflow.job import Job, run_job, tell


def main(job: Job) -> None:
    summary, provenance = read_json(job.input.summary), read_json(job.input.provenance)
    rows = [read_json(job.input.row), *(row for path in job.input.swept for row in read_json(path))]
    sweep = pd.DataFrame(rows).sort_values(["discount_rate", "fuel_price_per_l"]).assign(data=summary["data"])
    save_table(sweep, job.output.sweep, "%.10g")
    tables = {name: load_table(job.input[name]) for name in ("equipment", "cash_flow", "hourly")}
    tables["sweep"] = load_table(job.output.sweep)
    (folder := Path(job.output.figures)).mkdir(exist_ok=True)
    document = Page(summary, tables, Plant(**job.params.settings), folder).document(read_json(job.input.notes))
    write_text(document.render(provenance), job.output.report)
    heading = f"{provenance['name']} ({summary['data']}):"
    tell("\n".join(["", heading, *document.alerts, *document.findings, f"Open {job.output.report}", ""]))


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
