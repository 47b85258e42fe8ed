from collections.abc import Callable

import pandas as pd
import xarray as xr

from sitegrid.core.files import write_text
from sitegrid.core.store import load_table, save_table
from sitegrid.report import tables
from sitegrid.report.catalogue import DATA_REMARKS
from sitegrid.report.typeset import latex, typeset
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    builders: dict[str, Callable[[], pd.DataFrame]] = {
        "table1": lambda: tables.candidates(load_table(job.input.survey)),
        "table3": lambda: tables.system_design(load_table(job.input.summary), load_table(job.input.costs)),
        "table4": lambda: tables.multi_year(load_table(job.input.summary), load_table(job.input.costs)),
        "table5": lambda: tables.flood_thresholds(xr.load_dataset(job.input.hydro)),
        "table6": lambda: tables.flow_multipliers(xr.load_dataset(job.input.hydro)),
        "table7": lambda: tables.pumped_storage(load_table(job.input.fleet)),
    }
    published = dict(zip(job.params.published, job.input.published, strict=True))
    remark = f" {DATA_REMARKS[job.params.data]}." if job.params.data in DATA_REMARKS else ""
    for (name, caption), csv, tex in zip(job.params.captions.items(), job.output.csv, job.output.tex, strict=True):
        table = builders[name.split("-")[0]]()
        if name in published:
            table = tables.beside_published(table, load_table(published[name]))
        # Digits past these are the solver's rounding, which differs from machine to machine.
        rounded = table.round(4).replace(-0.0, 0.0)
        save_table(rounded.assign(data=job.params.data), csv)
        write_text(latex(typeset(table), caption + remark, name), tex)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
