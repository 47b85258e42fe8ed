from pathlib import Path

from sitegrid.inputs.weather.reader import Weather
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.unpack import hours


def main(job: Job) -> None:
    Path(job.output.unpacked).mkdir(parents=True, exist_ok=True)
    Weather.check(list(job.input.cutouts), hours(job), job.output.unpacked).save(job.output.weather)


run(main, snakemake)  # type: ignore[name-defined]
