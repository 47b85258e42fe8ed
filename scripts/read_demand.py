import xarray as xr

from sitegrid.errors import listing
from sitegrid.files import write_json
from sitegrid.inputs.series import POWER, read_series
from sitegrid.store import by_country, save_dataset
from sitegrid.timeline import to_periods
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.unpack import hours, table_file


def main(job: Job) -> None:
    load_mw = read_series(table_file(job, "demand"), job.params.countries, hours(job), POWER, job.params.max_gap_hours)
    load_gw = to_periods(load_mw, job.params.step_hours) / 1000
    save_dataset(xr.Dataset({"load_gw": by_country(load_gw, "GW")}), job.output.demand)
    filled = load_mw.attrs["filled"]
    write_json([f"Gaps in demand were interpolated: {listing(filled)}."] if filled else [], job.output.notes)


run(main, snakemake)  # type: ignore[name-defined]
