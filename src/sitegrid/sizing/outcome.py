"""All that the summary keeps of one sizing run."""

from typing import Any

import pypsa

from sitegrid.sizing import own_results, results
from sitegrid.sizing.farms import farm_table
from sitegrid.sizing.lines import line_table
from sitegrid.sizing.system import NetworkSystem, SitedSystem


def run_outcome(network: pypsa.Network, system: SitedSystem) -> dict[str, Any]:
    """Return the cost, the emissions and three tables of a solved network, in GW, TWh, million EUR and Mt."""
    if isinstance(system, NetworkSystem):
        breakdown = own_results.breakdown(network, system)
        co2_mt, co2_budget_mt = own_results.emissions_mt(network), own_results.co2_budget_mt(network)
    else:
        breakdown = results.breakdown(network)
        co2_mt, co2_budget_mt = (
            results.emissions_mt(network),
            network.global_constraints.constant.sum(min_count=1) / 1000,
        )
    return network.meta["solution"] | {
        "system_cost_meur": (network.objective or 0) / system.units.per_meur,
        "hours": system.hours,
        "co2_mt": co2_mt,
        "co2_budget_mt": co2_budget_mt,
        "breakdown": breakdown.reset_index().to_dict("records"),
        "farms": farm_table(network, system).to_dict("records"),
        "lines": line_table(network, system).to_dict("records"),
    }
