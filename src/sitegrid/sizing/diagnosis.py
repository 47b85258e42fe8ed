"""Why a study's network is infeasible. Lost load covers any shortfall, so the cause is forced output."""

import pypsa

from sitegrid.core.errors import listing


def explain_infeasibility(network: pypsa.Network) -> str:
    generators = network.generators
    forced = generators[(generators.p_min_pu > 0) & (generators.p_nom > 0)]
    forced_gw = forced.p_min_pu * forced.p_nom
    hours = network.snapshot_weightings.generators.sum()
    forced_kt = (forced_gw / forced.efficiency * forced.carrier.map(network.carriers.co2_emissions)).sum() * hours
    for budget_kt in network.global_constraints.constant:
        if forced_kt > budget_kt:
            return (
                f"Plants at their `min_output` emit {forced_kt / 1000:.4g} Mt of CO2, "
                f"but `sizing.co2_share` allows {budget_kt / 1000:.4g} Mt."
            )
    lowest_gw = network.loads_t.p_set.min()
    by_country = forced_gw.groupby(forced.bus).sum()
    surplus = [
        f"{country} ({output_gw:.4g} GW against a lowest load of {lowest_gw[country]:.4g} GW)"
        for country, output_gw in by_country.items()
        if output_gw > lowest_gw[country]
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
