"""Explain why a study's network is infeasible."""

import pypsa

from sitegrid.core.errors import listing
from sitegrid.sizing.constraints import META_KEY


def explain_infeasibility(network: pypsa.Network) -> str:
    """Return one or two sentences that name the likely cause, and the settings to change.

    Lost load covers any shortfall of supply. So the usual cause is output that plants are forced to make.
    """
    if META_KEY in network.meta:
        return (
            "`inputs.network` is feasible as given, so it needs more of its candidates than this selection has, or "
            "cannot meet what `sizing` adds. Raise `siting.quotas`, or give the network load shedding."
        )
    generators = network.generators
    forced = generators[(generators.p_min_pu > 0) & (generators.p_nom > 0)]
    forced_gw = forced.p_min_pu * forced.p_nom
    hours = network.snapshot_weightings.generators.sum()
    fuel_gw = forced_gw / forced.efficiency
    forced_kt = (fuel_gw * forced.carrier.map(network.carriers.co2_emissions)).sum() * hours
    for budget_kt in network.global_constraints.constant:
        if forced_kt > budget_kt:
            return (
                f"Plants at their `min_output` emit {forced_kt / 1000:.4g} Mt of CO2, "
                f"but `sizing.co2_share` allows {budget_kt / 1000:.4g} Mt."
            )
    lowest_load_gw = network.loads_t.p_set.min()
    forced_gw_by_country = forced_gw.groupby(forced.bus).sum()
    surplus = [
        f"{country} ({output_gw:.4g} GW against a lowest load of {lowest_load_gw[country]:.4g} GW)"
        for country, output_gw in forced_gw_by_country.items()
        if output_gw > lowest_load_gw[country]
    ]
    if surplus:
        return (
            f"Plants at their `min_output` make more than can be used, stored or exported in {listing(surplus)}. "
            "Lower it in `inputs.technologies`, or widen `sizing.extendable` or `sizing.link_limit`."
        )
    return (
        "Check `sizing.reserve_margin` and `sizing.co2_share` against `min_output`, `min_level` "
        "and `standing_loss_per_hour` in `inputs.technologies`."
    )
