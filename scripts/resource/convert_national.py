"""Convert the weather to a national series of onshore wind, PV or runoff.

Reads
-----
- ``weather``: the index of the weather
- ``land``: country shapes
- ``fleet``: the existing plants, which tell the countries that need the series

Writes
------
- ``series``: capacity factors by period and country, or hourly runoff
- ``notes``: what was corrected or left out in reading the weather, for the report
"""

import xarray as xr

from sitegrid.config.base import family
from sitegrid.core.store import by_country, load_table, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.geography.shapes import country_shapes, read_shapes
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.national import onshore_factors, pv_factors, runoff_totals
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import hours


def countries_to_convert(job: Job) -> list[str]:
    """All if such plants may be built, or else those that have some."""
    if job.params.everywhere:
        return list(job.params.countries)
    plants = load_table(job.input.fleet)
    is_of_this_kind = plants.technology.map(family).isin(job.params.families)
    having = set(plants.country[is_of_this_kind & (plants.capacity_gw > 0)])
    return [country for country in job.params.countries if country in having]


def main(job: Job) -> None:
    weather = Weather.load(job.input.weather)
    land = read_shapes(job.input.land[0])
    shapes = country_shapes(land, countries_to_convert(job), job.params.bounds, "inputs.land")
    with warnings_as_notes(job.output.notes):
        if job.wildcards.kind == "runoff":
            depth, flow = runoff_totals(weather, shapes, hours(job))
            series = {"runoff_m": by_country(depth, "m/h"), "flow_m3": by_country(flow, "m3/h")}
        else:
            convert = onshore_factors if job.wildcards.kind == "onshore" else pv_factors
            hourly = convert(weather, shapes, hours(job), **job.params.settings)
            series = {"capacity_factor": by_country(to_periods(hourly, job.params.step_hours), "1")}
    save_dataset(xr.Dataset(series), job.output.series)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
