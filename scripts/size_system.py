import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.config.sweeps import Run, years_of
from sitegrid.conversion.profiles import profile_factors
from sitegrid.errors import SolverError
from sitegrid.files import atomic, write_json
from sitegrid.inputs.system import read_technologies
from sitegrid.sizing.costs import scale_costs
from sitegrid.sizing.diagnosis import explain_infeasibility
from sitegrid.sizing.network import build_network
from sitegrid.sizing.optimize import optimize
from sitegrid.sizing.results import breakdown, emissions_mt
from sitegrid.sizing.system import System
from sitegrid.store import load_series, load_table
from sitegrid.workflow.job import Job, run
from sitegrid.workflow.unpack import given, table_file


def load_system(job: Job, case: Run) -> System:
    years = years_of(case.weather_year)

    def series(path: str, variable: str) -> pd.DataFrame:
        table = load_series(path, variable).dropna(axis=1, how="all")
        return table[table.index.year.isin(years)]

    sites = load_table(job.input.sites, "site")
    changes = [("offshore", "capex", case.capex_multiplier), *case.costs]
    factors = {kind: series(job.input[kind][0], "capacity_factor") for kind in ("onshore", "pv") if given(job, kind)}
    return System(
        step_hours=job.params.step_hours,
        load_gw=series(job.input.demand, "load_gw"),
        buses=load_table(job.input.buses, "country"),
        technologies=scale_costs(read_technologies(table_file(job, "technologies")), changes),
        sites=sites,
        site_factors=profile_factors(job.input.profiles, sites.index, years),
        fleet=load_table(job.input.fleet),
        links=load_table(job.input.links),
        factors=factors | {"ror": series(job.input.hydro, "ror")},
        inflow_gw=series(job.input.hydro, "inflow_gw"),
    )


def solve(job: Job, network: pypsa.Network) -> None:
    try:
        optimize(
            network,
            job.params.solver,
            solver_options=job.params.solver_options,
            threads=job.threads,
            log_to_console=True,
        )
    except SolverError as error:
        # The network has a model only if it reached the solver, which gives no reason.
        unexplained = error.condition.startswith("infeasible") and network.model.status != "initialized"
        reason = f" {explain_infeasibility(network)}" if unexplained else ""
        raise SolverError(f"{error}{reason}", error.condition) from None


def main(job: Job) -> None:
    case = Run(**job.params.run)
    system = load_system(job, case)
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
