"""What each site of a solved network built, yielded and cost."""

import numpy as np
import pandas as pd
import pypsa

from sitegrid.sizing.system import SitedSystem


def farm_table(network: pypsa.Network, system: SitedSystem) -> pd.DataFrame:
    """Return a row for each site. Its gross output, less the wake loss and the export loss, is what is available.

    The sites of a bus are alike to the model when it curtails. So in each period they share the curtailment in
    proportion to what they have available.
    """
    sites = system.sites
    units = system.units
    generators = network.generators.loc[system.site_generators]
    built_gw = generators.p_nom_opt.to_numpy() / units.per_gw
    existing_gw = generators.p_nom.to_numpy() / units.per_gw
    fixed_costs = network.components["Generator"].periodized_cost.sel(name=generators.index).to_numpy()
    twh_per_gw = network.snapshot_weightings.generators.to_numpy() / 1000
    available_gw = network.get_switchable_as_dense("Generator", "p_max_pu")[generators.index] * built_gw
    output_gw = (
        network.generators_t.p.reindex(index=network.snapshots, columns=generators.index).fillna(0) / units.per_gw
    )
    bus_available_gw, bus_output_gw = (
        power_gw.T.groupby(generators.bus).transform("sum").T for power_gw in (available_gw, output_gw)
    )
    curtailed_share = (1 - bus_output_gw / bus_available_gw.where(bus_available_gw > 0)).fillna(0).clip(0, 1)

    available_twh = twh_per_gw @ available_gw.to_numpy()
    without_wakes_twh = available_twh
    if system.wakes is not None:
        without_wakes_twh = twh_per_gw @ system.wakes.factors(np.zeros(len(sites))) * built_gw
    delivered_share = 1 - np.asarray(sites.get("export_loss", 0.0))
    return pd.DataFrame(
        {
            "site": sites.index,
            "built_gw": built_gw,
            "gross_twh": without_wakes_twh / delivered_share,
            "wake_loss_twh": (without_wakes_twh - available_twh) / delivered_share,
            "available_twh": available_twh,
            "curtailed_twh": twh_per_gw @ (available_gw * curtailed_share).to_numpy(),
            "fixed_cost_meur": (built_gw - existing_gw) * fixed_costs * units.per_gw / units.per_meur,
            "export_loss_twh": available_twh / delivered_share - available_twh,
            "existing_gw": existing_gw,
            "country": sites.country.to_numpy(),
            "bus": sites.bus.to_numpy(),
        }
    )
