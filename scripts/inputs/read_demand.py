"""Read the load, fill short gaps, average it to the study's periods, and scale it if the config asks.

Reads
-----
- ``demand``: one or more tables of load
- ``buses``: the zones of each country, and their weights

Writes
------
- ``demand``: load in GW, by period, for each country and for each bus
- ``notes``: the zeros and spikes, and what was filled or left out, for the report
"""

import xarray as xr

from sitegrid.core.errors import listing
from sitegrid.core.files import write_json
from sitegrid.core.store import by_bus, by_country, load_table, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.series.by_zone import power_by_zone
from sitegrid.inputs.series.demand import read_load_of_zones
from sitegrid.inputs.series.gaps import FROM_WEEKS
from sitegrid.inputs.series.yearly_energy import scaled_to_yearly_energy
from sitegrid.inputs.tables.choices import recording
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import hours, table_files


def main(job: Job) -> None:
    buses = load_table(job.input.buses, "bus")
    with recording() as record:
        load = read_load_of_zones(table_files(job)["demand"], buses)
        load_mw = load.on(hours(job), job.params.max_gap_hours, "time.max_demand_gap_hours")
    load_gw = to_periods(power_by_zone(load_mw, buses, buses.share, "demand"), job.params.step_hours) / 1000
    load_gw = scaled_to_yearly_energy(load_gw, buses.country, job.params.step_hours, job.params.yearly_twh)
    national_gw = load_gw.T.groupby(buses.country, sort=False).sum().T
    variables = {"load_gw": by_country(national_gw, "GW"), "bus_load_gw": by_bus(load_gw, "GW")}
    save_dataset(xr.Dataset(variables), job.output.demand)
    notes = record.sentences()
    interpolated = [gap for gap in load_mw.attrs["filled"] if not gap.endswith(FROM_WEEKS)]
    if interpolated:
        notes.append(f"Gaps in demand were interpolated: {listing(interpolated)}.")
    if job.params.yearly_twh:
        notes.append("Each year's load is scaled to the yearly energy in TWh, or the mean, of `demand.yearly_twh`.")
    write_json(notes, job.output.notes)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
