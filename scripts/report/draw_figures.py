from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from sitegrid.core.store import load_table
from sitegrid.inputs.geography.shapes import read_shapes
from sitegrid.report import charts, maps
from sitegrid.report.style import save_figure
from sitegrid.resource.profiles import profile_sites
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.job_inputs import given


def schemes(sitings: Iterable[str], partitioning: str) -> dict[str, str]:
    """The sitings of one partitioning, by scheme."""
    return {siting.split("-")[0]: siting for siting in sitings if siting.split("-")[1] == partitioning}


def basemap(job: Job, points: pd.DataFrame) -> maps.Basemap:
    return maps.Basemap(
        points, read_shapes(job.input.land[0]), read_shapes(job.input.eez[0]) if given(job, "eez") else None
    )


def site_maps(job: Job, partitioning: str) -> Figure:
    paths = {Path(path).stem: path for path in job.input.selections}
    selections = {scheme: load_table(paths[siting], "site") for scheme, siting in schemes(paths, partitioning).items()}
    candidates = load_table(job.input.candidates, "site")
    return maps.site_maps(selections, candidates, basemap(job, candidates))


def signals(job: Job, partitioning: str) -> xr.Dataset:
    dataset = xr.load_dataset(job.input.signals)
    chosen = schemes(dataset.indexes["siting"], partitioning)
    return dataset.sel(siting=list(chosen.values())).assign_coords(siting=list(chosen))


def candidate_map(job: Job) -> Figure:
    sites = profile_sites(job.input.profiles)
    return maps.candidate_map(sites, basemap(job, sites))


def network_map(job: Job) -> Figure:
    buses = load_table(job.input.buses, "country")
    return maps.network_map(buses, load_table(job.input.links), basemap(job, buses))


def main(job: Job) -> None:
    figures: dict[str, Callable[[], Figure]] = {
        "figure1": lambda: site_maps(job, "unpartitioned"),
        "figure2": lambda: charts.example_signals(signals(job, "unpartitioned")),
        "figure3": lambda: charts.residual_distribution(signals(job, "unpartitioned")),
        "figure4": lambda: site_maps(job, "partitioned"),
        "figure5": lambda: charts.residual_by_country(
            signals(job, "partitioned"), load_table(job.input.quotas, "country").quota
        ),
        "figure6": lambda: charts.cost_by_year(load_table(job.input.summary)),
        "figure7": lambda: charts.capex_sensitivity(load_table(job.input.summary)),
        "figure8": lambda: candidate_map(job),
        "figure9": lambda: network_map(job),
    }
    for pdf, png in zip(job.output.pdf, job.output.png, strict=True):
        save_figure(figures[Path(png).stem.split("-")[0]], job.params.data, pdf, png)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
