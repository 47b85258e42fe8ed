from sitegrid.core.store import load_series, load_table, save_dataset
from sitegrid.report.signals import build_signals
from sitegrid.resource.profiles import profile_blocks, profile_sites
from sitegrid.workflow.job import Job, run_job


def main(job: Job) -> None:
    pairs = zip(job.params.sitings, job.input.selections, strict=True)
    selections = {siting: load_table(path, "site") for siting, path in pairs}
    demand_gw = load_series(job.input.demand, "load_gw")[profile_sites(job.input.profiles).country.unique()]
    signals = build_signals(profile_blocks(job.input.profiles), selections, demand_gw, job.params.step_hours)
    save_dataset(signals, job.output.signals)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
