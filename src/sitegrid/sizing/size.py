"""One sizing run: from a system to its solved network, with wakes or without."""

import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.core.errors import SolverError
from sitegrid.sizing.build import build_network
from sitegrid.sizing.constraints import FLOOR_DUALS, floor_duals, own_meta
from sitegrid.sizing.floors import raised_to_floors, require_room_for_floors
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import SitedSystem
from sitegrid.sizing.wakes.earnings import Earnings
from sitegrid.sizing.wakes.mixing import LayoutMixer, Mix
from sitegrid.sizing.wakes.results import network_by_site
from sitegrid.sizing.wakes.rounds import settle_layout
from sitegrid.sizing.wakes.sites import WakeSites

_LEEWAY = 1.002


def size_system(system: SitedSystem, settings: Sizing, solver: Solver) -> pypsa.Network:
    """Return the solved network. With wakes, it holds each site at its capacity, with the output that is left."""
    require_room_for_floors(system, settings)
    if system.wakes is None:
        network = build_network(system, settings)
        solver.optimize(network)
        return network
    sites = WakeSites(system, settings)
    mixer = LayoutMixer(system, settings, solver)
    settled = settle_layout(sites, mixer, settings)
    duals = floor_duals(mixer.network, settings.min_offshore_gw)
    network = network_by_site(mixer, system, size_around(settled, sites, mixer, settings))
    if duals:
        own_meta(network)[FLOOR_DUALS] = duals
    return network


def size_around(settled: Mix, sites: WakeSites, mixer: LayoutMixer, settings: Sizing) -> Mix:
    """Size the rest of the system around the layout of a mix, with exactly the output that its wakes leave."""
    layout = raised_to_floors(settled.layout, sites.potential_gw, sites.system.sites.country, settings.min_offshore_gw)
    earnings = Earnings(sites, settled.prices)
    try:
        exact = mixer.mix([layout], layout, earnings, charge_wakes=False)
        if exact.counted_cost <= settled.cost + settings.wake_tolerance * abs(settled.cost):
            return exact
    except SolverError as error:
        if not error.infeasible:
            raise
    # The layout may give a little less than its mix counted on. That is dear, or impossible, if nothing but offshore
    # wind can meet the load or the reserve margin. Over so short a range, output is linear in the capacity.
    larger = (_LEEWAY * layout).clip(max=sites.potential_gw)
    return mixer.mix([layout, larger], larger, earnings, charge_wakes=False)
