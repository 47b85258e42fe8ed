"""Size and run the power system around one selection of sites (equation 4).

Reads
-----
- ``sites``: the selected sites
- ``profiles``, ``assessment``: the wind of every candidate and, if the study has them, its costs and surroundings
- ``cables``: the cables of the hubs
- ``network``: the user's own network, or else these:
- ``technologies``, ``fleet``, ``buses``, ``links``: the costs, the existing plants and the grid
- ``demand``, ``onshore``, ``pv``, ``hydro``: the national series

Writes
------
- ``network``: the solved PyPSA network, in GW and million EUR, or in the MW and EUR of the user's own
- ``outcome``: its cost, emissions, capacities, farms and lines, for the summary. With VALUE, the candidates that pay
"""

from sitegrid.config.sweeps import Run, years_of
from sitegrid.core.files import atomic, write_json
from sitegrid.core.store import load_table
from sitegrid.sizing.constraints import own_meta
from sitegrid.sizing.outcome import run_outcome
from sitegrid.sizing.size import size_system
from sitegrid.sizing.worth import worth_at
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.systems import load_system, sizing_settings, study_solver


def main(job: Job) -> None:
    run = Run(**job.params.run)
    sites = load_table(job.input.sites, "site")
    years = years_of(run.weather_year)
    system = load_system(job, years, sites.index, run.cost_changes, run.radial)

    settings = sizing_settings(job)
    network = size_system(system, settings, study_solver(job))
    network.name = run.name
    own_meta(network).update(run=job.params.run, data=job.params.data)

    labels = {"run": run.name, "variant": run.variant, "network": f"networks/{run.name}.nc", "data": job.params.data}
    outcome = job.params.run | labels | run_outcome(network, system)
    if run.scheme == "VALUE" and not (run.paper_sites or run.radial):
        worth = worth_at(network, load_system(job, years, None, run.cost_changes), settings)()
        outcome["sites_that_pay"] = worth.index[worth.pays].tolist()
    with atomic(job.output.network) as scratch:
        network.export_to_netcdf(scratch, compression={"zlib": True, "complevel": 1})
    write_json(outcome, job.output.outcome)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
