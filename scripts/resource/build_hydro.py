"""Work out run-of-river factors (equation 8) and reservoir inflow (equation 9).

A measured series is used where the study has one. Otherwise both follow from runoff.

Reads
-----
- ``fleet``: the hydro capacity of each country
- ``ror_series``, ``inflow_series``: measured series
- ``runoff``: national runoff from the weather
- ``hydro``: yearly output and flood thresholds by country

Writes
------
- ``hydro``: both series by period and country, with the thresholds and flow multipliers used
- ``notes``: what the readers warned of, for the report
"""

import pandas as pd
import xarray as xr

from sitegrid.core.store import by_country, load_series, load_table, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.series.reader import RIVER_FACTOR, RIVER_POWER, read_series
from sitegrid.inputs.tables.system import read_hydro
from sitegrid.resource.hydro import reservoir_inflow_gw, run_of_river_factors
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, hours, table_file


def main(job: Job) -> None:
    fleet = load_table(job.input.fleet, "country").query("capacity_gw > 0")
    river_gw = fleet.capacity_gw[fleet.technology == "ror"]
    rivers = list(river_gw.index)
    reservoirs = list(fleet.index[fleet.technology == "reservoir"])
    countries = sorted({*rivers, *reservoirs})
    national = pd.DataFrame(columns=["output_twh", "flood_quantile"], dtype=float)
    if given(job, "hydro"):
        national = read_hydro(table_file(job, "hydro"))
    national = national.reindex(countries)
    factors = inflow_gw = pd.DataFrame(index=hours(job))
    quantile = multiplier = pd.Series(dtype=float)

    with warnings_as_notes(job.output.notes):
        if rivers and given(job, "ror_series"):
            factors = read_series(table_file(job, "ror_series"), rivers, hours(job), RIVER_FACTOR)
        if reservoirs and given(job, "inflow_series"):
            inflow_gw = read_series(table_file(job, "inflow_series"), reservoirs, hours(job), RIVER_POWER) / 1000
    if rivers and not given(job, "ror_series") and given(job, "runoff"):
        quantile = national.flood_quantile[rivers].fillna(job.params.flood_quantile)
        factors = run_of_river_factors(load_series(job.input.runoff[0], "runoff_m")[rivers], quantile)
    if reservoirs and not given(job, "inflow_series") and given(job, "runoff"):
        flow = load_series(job.input.runoff[0], "flow_m3")[reservoirs]
        inflow_gw, multiplier = reservoir_inflow_gw(flow, national.output_twh, factors * river_gw)

    variables = {
        "ror": by_country(to_periods(factors.reindex(columns=countries), job.params.step_hours), "1"),
        "inflow_gw": by_country(to_periods(inflow_gw.reindex(columns=countries), job.params.step_hours), "GW"),
        "flood_quantile": ("country", quantile.reindex(countries).to_numpy(float)),
        "flow_multiplier": ("country", multiplier.reindex(countries).to_numpy(float)),
    }
    save_dataset(xr.Dataset(variables), job.output.hydro)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
