"""Read the load, fill short gaps, and average it to the study's periods.

Reads
-----
- ``demand``: one or more tables of load

Writes
------
- ``demand``: load in GW, by period and country
- ``notes``: the zeros and spikes, and what was filled or left out, for the report
"""

import xarray as xr

from sitegrid.core.errors import listing
from sitegrid.core.files import write_json
from sitegrid.core.store import by_country, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.series.demand import read_load
from sitegrid.inputs.series.gaps import FROM_WEEKS
from sitegrid.inputs.tables.choices import recording
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import hours, table_files


def main(job: Job) -> None:
    with recording() as record:
        load = read_load(table_files(job)["demand"], job.params.countries)
        load_mw = load.on(hours(job), job.params.max_gap_hours, "time.max_demand_gap_hours")
    load_gw = to_periods(load_mw, job.params.step_hours) / 1000
    save_dataset(xr.Dataset({"load_gw": by_country(load_gw, "GW")}), job.output.demand)
    notes = record.sentences()
    interpolated = [gap for gap in load_mw.attrs["filled"] if not gap.endswith(FROM_WEEKS)]
    if interpolated:
        notes.append(f"Gaps in demand were interpolated: {listing(interpolated)}.")
    write_json(notes, job.output.notes)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
