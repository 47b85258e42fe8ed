"""Other people's PyPSA networks, from the mirror that SITEGRID_MIRROR names."""

import os
from pathlib import Path

import pypsa

_GEMS = "AntaresSimulatorTeam/PyPSA-to-GEMS-Converter/resources/test_files"
_EXAMPLES = "PyPSA/PyPSA/examples/networks"
_MANUAL = "Tooblippe/pypsa-studio/test_networks/pypsa_scraped"
PATHS = {
    "eur-fr50": f"{_GEMS}/france_clusters_50_snapshots_365_period_one_year.nc",
    "eur-4": f"{_GEMS}/base_s_4_elec.nc",
    "eur-6": f"{_GEMS}/base_s_6_elec_lvopt_.nc",
    "rte-60": f"{_GEMS}/network_336_60_s_nl.nc",
    "earth-nigeria": "Chaitanya-Chaurasia/PyPSA-Project/networks/elec_s_10_ec_lcopt_Co2L-4H-CCL-EQ0.8-solar+c0.1-Ep.nc",
    "earth-kenya": "DevSingal/PyPSA-earth_Kenya/results/2030_scenenario/networks/elec_s_4_ec_lcopt_Co2L-3h.nc",
    "model-energy": f"{_EXAMPLES}/model-energy/model-energy.nc",
    "scigrid-de": f"{_EXAMPLES}/scigrid-de/scigrid-de.nc",
    "stochastic": f"{_EXAMPLES}/stochastic-network/stochastic-network.nc",
    "sector-coupling": f"{_MANUAL}/sector-coupling-single-node/sector-coupling-single-node.nc",
    "myopic": f"{_MANUAL}/myopic-pathway/myopic-pathway.nc",
    "etrago-82": "openego/eTraGo/etrago/results/lopf_iteration_1",
    "etrago-market": "openego/eTraGo/etrago/results/pre_market",
    "gb-39": "andrewlyden/PyPSA-GB/PyPSA-GB/LOPF_data",
}


def real_network(name):
    """Return a network, and the options with which its model is a linear program."""
    network = pypsa.Network(Path(os.environ["SITEGRID_MIRROR"], PATHS[name]))
    options = {"multi_investment_periods": True} if network.has_investment_periods else {}
    if network.generators.committable.any() or network.links.committable.any():
        options["linearized_unit_commitment"] = True
    return network, options
