"""What the jobs that size a system share: reading it, and solving it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from sitegrid.config.stages import Sizing
from sitegrid.core.store import load_series, load_table
from sitegrid.inputs.network.parts import bus_table, load_gw, named_generators
from sitegrid.inputs.network.reader import read_network
from sitegrid.inputs.series.by_zone import factors_by_zone
from sitegrid.inputs.tables.system import read_technologies
from sitegrid.inputs.tables.zones import read_buses
from sitegrid.resource.hubs import CABLE_COLUMNS, as_hubs, only_radial
from sitegrid.resource.landing import allowed_buses, nearest_buses
from sitegrid.resource.profiles import profile_blocks, profile_curves, speed_blocks
from sitegrid.resource.wakes import WakeModel
from sitegrid.sizing.costs import scale_costs, scale_site_costs
from sitegrid.sizing.grid import emissions_of_1990_mt
from sitegrid.sizing.own_network import scale_network_costs
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import NetworkSystem, SitedSystem, System
from sitegrid.workflow.job import Job
from sitegrid.workflow.job_inputs import candidate_sites, floors_on_sites, given, table_file

CostChanges = Sequence[tuple[str, str, float]]
"""Each is a technology, a cost item and a multiplier."""


def load_system(
    job: Job, years: Sequence[int], names: pd.Index | None = None, cost_changes: CostChanges = (), radial: bool = False
) -> SitedSystem:
    """The power system of a job's inputs in those years, with the named sites or else with all candidates.

    If ``radial``, each hub may build only one of its cables.
    """
    offshore = _offshore_parts(job, years, names, cost_changes, radial)
    if given(job, "network"):
        return _network_system(job, offshore, cost_changes)

    def series(path: str, variable: str) -> pd.DataFrame:
        table = load_series(path, variable).dropna(axis=1, how="all")
        return table[table.index.year.isin(years)]

    buses = load_table(job.input.buses, "bus")
    factors = {kind: series(job.input[kind][0], "capacity_factor") for kind in ("onshore", "pv") if given(job, kind)}
    factors["ror"] = series(job.input.hydro, "bus_ror")
    return System(
        **offshore,
        step_hours=job.params.step_hours,
        load_gw=series(job.input.demand, "bus_load_gw"),
        buses=buses,
        technologies=scale_costs(read_technologies(table_file(job, "technologies")), cost_changes),
        fleet=load_table(job.input.fleet),
        links=load_table(job.input.links),
        factors={kind: factors_by_zone(table, buses) for kind, table in factors.items()},
        inflow_gw=series(job.input.hydro, "bus_inflow_gw"),
    )


def _offshore_parts(
    job: Job, years: Sequence[int], names: pd.Index | None, cost_changes: CostChanges, radial: bool
) -> dict[str, Any]:
    """The sites, their factors, their wakes and the cables of the hubs."""
    candidates = candidate_sites(job)
    positions = np.arange(len(candidates)) if names is None else candidates.index.get_indexer(names)
    sites = candidates.iloc[positions]
    if not job.params.sites_have_buses:
        buses = load_table(job.input.buses, "bus")
        sites = sites.assign(bus=nearest_buses(sites, buses, allowed_buses(sites, buses, job.params.abroad)))
    cables = load_table(job.input.cables[0]) if given(job, "cables") else pd.DataFrame(columns=CABLE_COLUMNS)
    sites = scale_site_costs(as_hubs(sites, cables), cost_changes)

    delivered_share = 1 - np.asarray(sites.get("export_loss", np.zeros(len(sites))))
    blocks = profile_blocks(job.input.profiles, years)
    factors = pd.concat(block.iloc[:, positions] * delivered_share.astype(np.float32) for block in blocks)
    wakes = None
    if job.params.wake_strength:
        speeds_m_s = np.concatenate([block[:, :, positions] for block in speed_blocks(job.input.profiles, years)])
        curves = profile_curves(job.input.profiles)[positions] * delivered_share[:, None]
        wakes = WakeModel(sites, speeds_m_s, curves, job.params.wake_strength)
    return {
        "sites": sites,
        # The factors of all candidates stay in single precision, which halves their memory.
        "site_factors": factors if names is None else factors.astype(float),
        "wakes": wakes,
        "cables": scale_site_costs(only_radial(cables) if radial else cables, cost_changes),
    }


def _network_system(job: Job, offshore: dict[str, Any], cost_changes: CostChanges) -> NetworkSystem:
    network = read_network(job.input.network[0])
    named = named_generators(network, job.params.carriers)
    candidates = named.index[named.p_nom_extendable]
    are_generators = job.params.candidates_are_generators
    offshore_changes = [change for change in cost_changes if change[0] == "offshore"]
    other_changes = [change for change in cost_changes if change[0] != "offshore"]
    scale_network_costs(network, candidates, cost_changes if are_generators else other_changes)
    co2_1990_mt = np.nan
    if job.params.sizing["co2_share"] is not None:
        co2_1990_mt = emissions_of_1990_mt(read_buses(table_file(job, "buses"), job.params.countries))
    return NetworkSystem(
        **offshore | {"site_factors": offshore["site_factors"].set_axis(network.snapshots)},
        load_gw=load_gw(network),
        buses=bus_table(network),
        technologies=scale_costs(read_technologies(table_file(job, "technologies")), offshore_changes),
        network=network,
        candidates=candidates,
        sites_are_generators=are_generators,
        co2_1990_mt=co2_1990_mt,
    )


def sizing_settings(job: Job) -> Sizing:
    """The job's section `sizing`, with floors that count only the sites."""
    settings = job.params.sizing
    return Sizing(**settings | {"min_offshore_gw": floors_on_sites(job, settings["min_offshore_gw"])})


def study_solver(job: Job) -> Solver:
    return Solver(job.params.solver, job.params.solver_options, job.threads, log_to_console=True)
