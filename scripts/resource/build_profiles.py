"""Work out the capacity factors of every candidate.

Reads
-----
- ``candidates``: the candidate sites
- ``site_series``: the user's own factors, or else ``weather``: the index of the weather
- ``power_curve``: the user's own turbine

Writes
------
- ``profiles``: capacity factors by period and site before wakes, with what is known of each site. For wakes, it also
  holds the hourly wind speeds and the farm curves
- ``notes``: what was assumed in reading the series or the weather, for the report
"""

import numpy as np
import pandas as pd

from sitegrid.config.assumptions import TURBULENCE_INTENSITY
from sitegrid.config.stages import Offshore
from sitegrid.core.store import load_table
from sitegrid.inputs.series.reader import FACTOR, read_series
from sitegrid.inputs.tables.system import read_power_curve
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.offshore import chosen_turbines, equip_sites, hub_speeds, site_curves
from sitegrid.resource.profiles import write_profiles
from sitegrid.resource.turbines import Turbine, read_curves, speeds_from_factors
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, hours, table_file


def turbines_by_class(job: Job, settings: Offshore) -> list[Turbine]:
    power_curve = read_power_curve(table_file(job, "power_curve")) if given(job, "power_curve") else None
    return chosen_turbines(settings, power_curve, job.params.for_wakes)


def with_rotors(sites: pd.DataFrame, turbines: list[Turbine]) -> pd.DataFrame:
    return sites.assign(
        rotor_diameter_m=[turbine.rotor_diameter_m for turbine in turbines],
        rated_mw=[turbine.rated_mw for turbine in turbines],
    )


def from_series(job: Job, sites: pd.DataFrame, settings: Offshore) -> None:
    factors = read_series(table_file(job, "site_series"), list(sites.index), hours(job), FACTOR)
    curves, speeds = None, np.empty(0)
    if job.params.for_wakes:
        # A series tells no wind class, so all sites take the turbine of class I.
        turbine = turbines_by_class(job, settings)[0]
        intensity = TURBULENCE_INTENSITY if settings.turbulence_intensity is None else settings.turbulence_intensity
        curve = site_curves([turbine], [intensity])[0]
        # With a top of 1, the curve gives every factor back as it was, where there is no wake.
        curve /= curve.max()
        speeds = speeds_from_factors(curve, factors.to_numpy())
        curves = np.tile(settings.availability * curve, (len(sites), 1))
        sites = with_rotors(sites, [turbine] * len(sites))
    hourly = [(settings.availability * factors, speeds)]
    years = job.params.siting_years
    write_profiles(sites, hourly, job.params.step_hours, settings.min_factor, years, curves, job.output.profiles)


def from_weather(job: Job, sites: pd.DataFrame, settings: Offshore) -> None:
    weather = Weather.load(job.input.weather)
    years = job.params.siting_years
    by_class = turbines_by_class(job, settings)
    sites = equip_sites(weather, sites, hours(job)[hours(job).year.isin(years)], settings, by_class)
    turbines = [by_class[number - 1] for number in sites.iec_class]
    curves = settings.availability * site_curves(turbines, sites.turbulence_intensity)
    if job.params.for_wakes:
        sites = with_rotors(sites, turbines)
    # The hourly factors are worked out as they are written.
    hourly = (
        (pd.DataFrame(read_curves(curves, speeds.to_numpy()), speeds.index, speeds.columns), speeds.to_numpy())
        for speeds in hub_speeds(weather, sites, hours(job))
    )
    kept_curves = curves if job.params.for_wakes else None
    write_profiles(sites, hourly, job.params.step_hours, settings.min_factor, years, kept_curves, job.output.profiles)


def main(job: Job) -> None:
    sites = load_table(job.input.candidates, "site").drop(columns="data")
    write = from_series if given(job, "site_series") else from_weather
    with warnings_as_notes(job.output.notes):
        write(job, sites, Offshore(**job.params.settings))


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
