"""Work out run-of-river factors (equation 8) and reservoir inflow (equation 9).

A measured series is used where the study has one. Otherwise both follow from runoff.

Reads
-----
- ``fleet``: the hydro capacity of each zone
- ``ror_series``, ``inflow_series``: measured series
- ``runoff``: national runoff from the weather
- ``hydro``: yearly output and flood thresholds by country

Writes
------
- ``hydro``: both series by period and bus. For Tables 5 and 6, also each country's run-of-river factors, flood
  threshold and flow multiplier
- ``notes``: what the readers warned of, for the report
"""

import pandas as pd
import xarray as xr

from sitegrid.core.store import by_bus, by_country, load_series, load_table, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.series.by_zone import factors_by_zone, power_by_zone, zones_and_countries
from sitegrid.inputs.series.layout import Quantity
from sitegrid.inputs.series.reader import RIVER_FACTOR, RIVER_POWER, read_series
from sitegrid.inputs.tables.system import read_hydro
from sitegrid.resource.hydro import reservoir_inflow_gw, run_of_river_factors
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, hours, table_file


def measured(job: Job, key: str, plants: pd.DataFrame, quantity: Quantity) -> pd.DataFrame:
    """Read the columns of the plants' zones and countries. Without zones, every country needs one."""
    has_zones = (plants.index != plants.country).any()
    return read_series(
        table_file(job, key), zones_and_countries(plants), hours(job), quantity, require_all=not has_zones
    )


def main(job: Job) -> None:
    fleet = load_table(job.input.fleet, "bus").query("capacity_gw > 0")
    rivers, reservoirs = (fleet[fleet.technology == name] for name in ("ror", "reservoir"))
    countries = sorted({*rivers.country, *reservoirs.country})
    national = pd.DataFrame(columns=["output_twh", "flood_quantile"], dtype=float)
    if given(job, "hydro"):
        national = read_hydro(table_file(job, "hydro"))
    national = national.reindex(countries)
    factors = inflow_gw = pd.DataFrame(index=hours(job))
    quantile = multiplier = pd.Series(dtype=float)

    with warnings_as_notes(job.output.notes):
        if len(rivers) and given(job, "ror_series"):
            factors = measured(job, "ror_series", rivers, RIVER_FACTOR)
        if len(reservoirs) and given(job, "inflow_series"):
            inflow_gw = measured(job, "inflow_series", reservoirs, RIVER_POWER) / 1000
    if len(rivers) and not given(job, "ror_series") and given(job, "runoff"):
        quantile = national.flood_quantile[rivers.country.unique()].fillna(job.params.flood_quantile)
        factors = run_of_river_factors(load_series(job.input.runoff[0], "runoff_m")[quantile.index], quantile)
    bus_factors = factors_by_zone(factors, rivers)
    if len(reservoirs) and not given(job, "inflow_series") and given(job, "runoff"):
        flow = load_series(job.input.runoff[0], "flow_m3")[reservoirs.country.unique()]
        river_gw = (bus_factors * rivers.capacity_gw).T.groupby(rivers.country).sum().T
        inflow_gw, multiplier = reservoir_inflow_gw(flow, national.output_twh, river_gw)
    # A country's inflow goes to its zones in proportion to their turbines. Without any, sizing says what is missing.
    bus_inflow_gw = (
        power_by_zone(inflow_gw, reservoirs, reservoirs.capacity_gw, "inflow_series")
        if inflow_gw.shape[1]
        else inflow_gw
    )

    def in_periods(hourly: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
        return to_periods(hourly.reindex(columns=columns), job.params.step_hours)

    buses = sorted({*rivers.index, *reservoirs.index})
    variables = {
        "bus_ror": by_bus(in_periods(bus_factors, buses), "1"),
        "bus_inflow_gw": by_bus(in_periods(bus_inflow_gw, buses), "GW"),
        "ror": by_country(in_periods(factors, countries), "1"),
        "flood_quantile": ("country", quantile.reindex(countries).to_numpy(float)),
        "flow_multiplier": ("country", multiplier.reindex(countries).to_numpy(float)),
    }
    save_dataset(xr.Dataset(variables), job.output.hydro)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
