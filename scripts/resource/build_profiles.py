"""Work out the capacity factors of every candidate.

Reads
-----
- ``candidates``: the candidate sites
- ``site_series``: the user's own factors, or else ``weather``: the index of the weather

Writes
------
- ``profiles``: capacity factors by period and site, with what is known of each site
- ``notes``: what was assumed in reading the series or the weather, for the report
"""

from sitegrid.config.stages import Offshore
from sitegrid.core.store import load_table
from sitegrid.inputs.series.reader import FACTOR, read_series
from sitegrid.inputs.weather.reader import Weather
from sitegrid.resource.offshore import equip_sites, hourly_factors
from sitegrid.resource.profiles import write_profiles
from sitegrid.workflow.job import Job, run_job, warnings_as_notes
from sitegrid.workflow.job_inputs import given, hours, table_file


def main(job: Job) -> None:
    settings = Offshore(**job.params.settings)
    sites = load_table(job.input.candidates, "site").drop(columns="data")
    with warnings_as_notes(job.output.notes):
        if given(job, "site_series"):
            hourly = iter([read_series(table_file(job, "site_series"), list(sites.index), hours(job), FACTOR)])
        else:
            weather = Weather.load(job.input.weather)
            sites = equip_sites(weather, sites, hours(job), settings)
            hourly = hourly_factors(weather, sites, hours(job))
        # The hourly factors are worked out as they are written.
        write_profiles(sites, hourly, job.params.step_hours, settings.min_factor, job.output.profiles)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
