from sitegrid.config.stages import Sizing
from sitegrid.config.sweeps import Run, years_of
from sitegrid.core.files import atomic, write_json
from sitegrid.core.store import load_table
from sitegrid.resource.profiles import profile_factors
from sitegrid.sizing.network import build_network
from sitegrid.sizing.results import breakdown, emissions_mt
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.systems import load_system, solve


def main(job: Job) -> None:
    case = Run(**job.params.run)
    sites, years = load_table(job.input.sites, "site"), years_of(case.weather_year)
    changes = [("offshore", "capex", case.capex_multiplier), *case.costs]
    system = load_system(job, years, sites, profile_factors(job.input.profiles, sites.index, years), changes)
    network = build_network(system, Sizing(**job.params.settings))
    network.name = case.name
    network.meta |= {"run": job.params.run, "sizing": job.params.settings, "data": job.params.data}
    solve(job, network)
    outcome = job.params.run | network.meta["solution"]
    outcome |= {
        "run": case.name,
        "variant": case.variant,
        "system_cost_meur": network.objective,
        "network": f"networks/{case.name}.nc",
        "hours": system.hours,
        "co2_mt": emissions_mt(network),
        "co2_budget_mt": network.global_constraints.constant.sum(min_count=1) / 1000,
        "data": job.params.data,
        "breakdown": breakdown(network).reset_index().to_dict("records"),
    }
    with atomic(job.output.network) as scratch:
        network.export_to_netcdf(scratch, compression={"zlib": True, "complevel": 1})
    write_json(outcome, job.output.outcome)


run(main, snakemake)  # type: ignore[name-defined]
