from sitegrid.inputs.weather import Weather
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.unpack import hours


def main(job: Job) -> None:
    Weather.check(list(job.input.cutouts), hours(job)).save(job.output.weather)


run(main, snakemake)  # type: ignore[name-defined]
