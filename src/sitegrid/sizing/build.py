"""From a system of either kind to its unsolved PyPSA network."""

import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.sizing.network import network_from_tables
from sitegrid.sizing.own_network import network_with_sites
from sitegrid.sizing.reserve import add_reserve_data
from sitegrid.sizing.system import NetworkSystem, SitedSystem, System


def build_network(system: SitedSystem, settings: Sizing) -> pypsa.Network:
    """Return the unsolved network. It holds all its data, so ``sitegrid.optimize`` can solve a saved copy again."""
    if isinstance(system, NetworkSystem):
        network = network_with_sites(system, settings)
    else:
        assert isinstance(system, System)
        network = network_from_tables(system, settings)
    add_reserve_data(network, system, settings)
    return network
