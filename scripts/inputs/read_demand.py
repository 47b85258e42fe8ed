import xarray as xr

from sitegrid.core.errors import listing
from sitegrid.core.files import write_json
from sitegrid.core.store import by_country, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.series.demand import read_load
from sitegrid.workflow.job import Job, run, tell
from sitegrid.workflow.unpack import hours, table_files


def main(job: Job) -> None:
    load = read_load(table_files(job, "demand"), job.params.countries)
    for note in load.notes:
        tell(f"{load.origin}: {note}")
    load_mw = load.on(hours(job), job.params.max_gap_hours, "time.max_demand_gap_hours")
    load_gw = to_periods(load_mw, job.params.step_hours) / 1000
    save_dataset(xr.Dataset({"load_gw": by_country(load_gw, "GW")}), job.output.demand)
    filled = load_mw.attrs["filled"]
    write_json(load.notes + [f"Gaps in demand were interpolated: {listing(filled)}."] * bool(filled), job.output.notes)


run(main, snakemake)  # type: ignore[name-defined]
