"""What the jobs that size a system share: reading it, and solving it."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
import pypsa

from sitegrid.core.errors import SolverError
from sitegrid.core.store import load_series, load_table
from sitegrid.inputs.tables.system import read_technologies
from sitegrid.sizing.costs import scale_costs
from sitegrid.sizing.diagnosis import explain_infeasibility
from sitegrid.sizing.optimize import optimize
from sitegrid.sizing.system import System
from sitegrid.workflow.job import Job
from sitegrid.workflow.job_inputs import given, table_file


def load_system(
    job: Job,
    years: Sequence[int],
    sites: pd.DataFrame,
    site_factors: pd.DataFrame,
    cost_changes: Iterable[tuple[str, str, float]] = (),
) -> System:
    """The power system of a job's inputs, in those years. A cost change is a technology, an item and a multiplier."""

    def series(path: str, variable: str) -> pd.DataFrame:
        table = load_series(path, variable).dropna(axis=1, how="all")
        return table[table.index.year.isin(years)]

    factors = {kind: series(job.input[kind][0], "capacity_factor") for kind in ("onshore", "pv") if given(job, kind)}
    return System(
        step_hours=job.params.step_hours,
        load_gw=series(job.input.demand, "load_gw"),
        buses=load_table(job.input.buses, "country"),
        technologies=scale_costs(read_technologies(table_file(job, "technologies")), cost_changes),
        sites=sites,
        site_factors=site_factors,
        fleet=load_table(job.input.fleet),
        links=load_table(job.input.links),
        factors=factors | {"ror": series(job.input.hydro, "ror")},
        inflow_gw=series(job.input.hydro, "inflow_gw"),
    )


def solve(job: Job, network: pypsa.Network, **options: Any) -> None:
    """Solve a network with the study's solver. If it is infeasible, the error says why."""
    try:
        optimize(
            network,
            job.params.solver,
            solver_options=job.params.solver_options,
            threads=job.threads,
            log_to_console=True,
            **options,
        )
    except SolverError as error:
        # The network has a model only if it reached the solver, which gives no reason.
        unexplained = error.infeasible and network.model.status != "initialized"
        reason = f" {explain_infeasibility(network)}" if unexplained else ""
        raise SolverError(f"{error}{reason}", error.condition) from None
