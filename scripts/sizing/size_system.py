"""Size and run the power system around one selection of sites (equation 4).

Reads
-----
- ``sites``: the selected sites
- ``profiles``, ``assessment``: the wind of every candidate and, if the study has them, its costs and surroundings
- ``technologies``, ``fleet``, ``buses``, ``links``: the costs, the existing plants and the grid
- ``demand``, ``onshore``, ``pv``, ``hydro``: the national series

Writes
------
- ``network``: the solved PyPSA network, in GW, GWh and million EUR
- ``outcome``: its cost, emissions, capacities and farms, for the summary
"""

from sitegrid.config.stages import Sizing
from sitegrid.config.sweeps import Run, years_of
from sitegrid.core.files import atomic, write_json
from sitegrid.core.store import load_table
from sitegrid.sizing.farms import farm_table
from sitegrid.sizing.results import breakdown, emissions_mt
from sitegrid.sizing.size import size_system
from sitegrid.workflow.job import Job, run_job
from sitegrid.workflow.systems import load_system, study_solver


def main(job: Job) -> None:
    run = Run(**job.params.run)
    sites = load_table(job.input.sites, "site")
    years = years_of(run.weather_year)
    cost_changes = [("offshore", "capex", run.capex_multiplier), *run.costs]
    system = load_system(job, years, sites.index, cost_changes)

    network = size_system(system, Sizing(**job.params.sizing), study_solver(job))
    network.name = run.name
    network.meta |= {"run": job.params.run, "data": job.params.data}

    outcome = job.params.run | network.meta["solution"]
    outcome |= {
        "run": run.name,
        "variant": run.variant,
        "system_cost_meur": network.objective,
        "network": f"networks/{run.name}.nc",
        "hours": system.hours,
        "co2_mt": emissions_mt(network),
        "co2_budget_mt": network.global_constraints.constant.sum(min_count=1) / 1000,
        "data": job.params.data,
        "breakdown": breakdown(network).reset_index().to_dict("records"),
        "farms": farm_table(network, system).to_dict("records"),
    }
    with atomic(job.output.network) as scratch:
        network.export_to_netcdf(scratch, compression={"zlib": True, "complevel": 1})
    write_json(outcome, job.output.outcome)


if __name__ == "__main__":
    run_job(main, snakemake)  # type: ignore[name-defined]
