import xarray as xr

from sitegrid.config.base import family
from sitegrid.core.store import by_country, save_dataset
from sitegrid.core.timeline import to_periods
from sitegrid.inputs.geography.shapes import country_shapes, read_shapes
from sitegrid.inputs.tables.system import read_plants
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.national import onshore_factors, pv_factors, runoff_totals
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.unpack import hours, table_file


def countries_in_need(job: Job) -> list[str]:
    if job.params.everywhere:
        return list(job.params.countries)
    plants = read_plants(table_file(job, "plants"))
    having = set(plants.country[plants.technology.map(family).isin(job.params.families) & (plants.capacity_gw > 0)])
    return [country for country in job.params.countries if country in having]


def main(job: Job) -> None:
    weather = Weather.load(job.input.weather)
    shapes = country_shapes(read_shapes(job.input.land[0]), countries_in_need(job), job.params.bounds, "inputs.land")
    if job.wildcards.kind == "runoff":
        depth, flow = runoff_totals(weather, shapes, hours(job))
        series = {"runoff_m": by_country(depth, "m/h"), "flow_m3": by_country(flow, "m3/h")}
    else:
        convert = onshore_factors if job.wildcards.kind == "onshore" else pv_factors
        hourly = convert(weather, shapes, hours(job), **job.params.settings)
        series = {"capacity_factor": by_country(to_periods(hourly, job.params.step_hours), "1")}
    save_dataset(xr.Dataset(series), job.output.series)


run(main, snakemake)  # type: ignore[name-defined]
