"""What the jobs that size a system share: reading it, and solving it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from sitegrid.core.store import load_series, load_table
from sitegrid.inputs.tables.system import read_technologies
from sitegrid.resource.profiles import profile_blocks, profile_curves, speed_blocks
from sitegrid.resource.wakes import WakeModel
from sitegrid.sizing.costs import scale_costs, scale_site_costs
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import System
from sitegrid.workflow.job import Job
from sitegrid.workflow.job_inputs import candidate_sites, given, table_file


def load_system(
    job: Job, years: Sequence[int], names: pd.Index | None = None, cost_changes: Sequence[tuple[str, str, float]] = ()
) -> System:
    """The power system of a job's inputs in those years, with the named sites or else with all candidates.

    A cost change is a technology, an item and a multiplier.
    """
    candidates = candidate_sites(job)
    positions = np.arange(len(candidates)) if names is None else candidates.index.get_indexer(names)
    sites = scale_site_costs(candidates.iloc[positions], cost_changes)
    delivered_share = 1 - np.asarray(sites.get("export_loss", np.zeros(len(sites))))
    blocks = profile_blocks(job.input.profiles, years)
    site_factors = pd.concat(block.iloc[:, positions] * delivered_share.astype(np.float32) for block in blocks)
    wakes = None
    if job.params.wake_strength:
        speeds_m_s = np.concatenate([block[:, :, positions] for block in speed_blocks(job.input.profiles, years)])
        curves = profile_curves(job.input.profiles)[positions] * delivered_share[:, None]
        wakes = WakeModel(sites, speeds_m_s, curves, job.params.wake_strength)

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
        # The factors of all candidates stay in single precision, which halves their memory.
        site_factors=site_factors if names is None else site_factors.astype(float),
        fleet=load_table(job.input.fleet),
        links=load_table(job.input.links),
        factors=factors | {"ror": series(job.input.hydro, "ror")},
        inflow_gw=series(job.input.hydro, "inflow_gw"),
        wakes=wakes,
    )


def study_solver(job: Job) -> Solver:
    return Solver(job.params.solver, job.params.solver_options, job.threads, log_to_console=True)
