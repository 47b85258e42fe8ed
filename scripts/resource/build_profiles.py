"""Work out the capacity factors of every candidate.

Reads
-----
- ``candidates``: the candidate sites
- ``site_series``: the user's own factors, or else ``weather``: the index of the weather
- ``power_curve``: the user's own turbine
- ``snapshots``: those of the user's network, if the study has one

Writes
------
- ``profiles``: capacity factors by period and site before wakes, with what is known of each site. For wakes, it also
  holds the hourly wind speeds and the farm curves
- ``notes``: what was assumed in reading the series or the weather, for the report
"""

from sitegrid.config.stages import Offshore
from sitegrid.core.store import load_table
from sitegrid.inputs.series.reader import FACTOR, read_series
from sitegrid.inputs.tables.system import read_power_curve
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.offshore import profiles_from_series, profiles_from_weather
from sitegrid.resource.profiles import write_profiles
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, hours, network_snapshots, table_file


def main(job: Job) -> None:
    settings = Offshore(**job.params.settings)
    sites = load_table(job.input.candidates, "site").drop(columns="data")
    years, for_wakes = job.params.siting_years, job.params.for_wakes
    with warnings_as_notes(job.output.notes):
        power_curve = read_power_curve(table_file(job, "power_curve")) if given(job, "power_curve") else None
        if given(job, "site_series"):
            factors = read_series(table_file(job, "site_series"), list(sites.index), hours(job), FACTOR)
            profiles = profiles_from_series(factors, sites, settings, power_curve, for_wakes)
        else:
            weather = Weather.load(job.input.weather)
            profiles = profiles_from_weather(weather, sites, hours(job), years, settings, power_curve, for_wakes)
        # The hourly factors are worked out as they are written.
        periods = network_snapshots(job) or job.params.step_hours
        write_profiles(profiles, periods, settings.min_factor, years, job.output.profiles)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
