"""One sizing run: from a system to its solved network, with wakes or without."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.sizing.floors import raised_to_floors, require_room_for_floors
from sitegrid.sizing.network import build_network, site_generator
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import System
from sitegrid.sizing.wakes.mixing import Mix
from sitegrid.sizing.wakes.rounds import settle_layout
from sitegrid.sizing.wakes.sites import WakeSites

_LEEWAY = 1.002


@dataclass(frozen=True)
class Sized:
    """A system once it is sized."""

    network: pypsa.Network
    mix: Mix | None = None
    """With wakes, the last round's result."""


def size_system(system: System, settings: Sizing, solver: Solver) -> Sized:
    """Size the system. With wakes, the network holds each site at its capacity, with the output that is left."""
    require_room_for_floors(system, settings)
    if system.wakes is None:
        network = build_network(system, settings)
        solver.optimize(network)
        return Sized(network)

    sites = WakeSites(system, settings)
    mix = settle_layout(sites, settings, solver)
    layout = raised_to_floors(mix.layout, sites.potential_gw, system.sites.country, settings.min_offshore_gw)
    try:
        return Sized(_size_around(layout, layout, system, settings, solver), mix)
    except SolverError as error:
        if not error.infeasible:
            raise
    # If only offshore wind can meet the reserve margin, the layout may miss it by the tolerance of the rounds.
    return Sized(_size_around(layout, np.minimum(_LEEWAY * layout, sites.potential_gw), system, settings, solver), mix)


def _size_around(
    layout: np.ndarray, most_gw: np.ndarray, system: System, settings: Sizing, solver: Solver
) -> pypsa.Network:
    """Size the rest of the system, with the output that the wakes of this layout leave."""
    assert system.wakes is not None
    factors = system.wakes.factors(system.wakes.shading(layout))
    waked = replace(system, site_factors=pd.DataFrame(factors, system.load_gw.index, system.sites.index))
    network = build_network(waked, settings)
    generators = system.sites.index.map(site_generator)
    network.generators.loc[generators, "p_nom_min"] = layout
    network.generators.loc[generators, "p_nom_max"] = most_gw
    solver.optimize(network)
    return network
