"""What each site of a solved network built, yielded and cost."""

import numpy as np
import pandas as pd
import pypsa

from sitegrid.sizing.network import site_generator
from sitegrid.sizing.system import System


def farm_table(network: pypsa.Network, system: System) -> pd.DataFrame:
    """Return a row for each site. Its gross output, less the wake loss and the export loss, is what is available.

    The sites of a bus are alike to the model when it curtails. So in each period they share the curtailment in
    proportion to what they have available.
    """
    sites = system.sites
    generators = network.generators.loc[sites.index.map(site_generator)]
    built_gw = generators.p_nom_opt.to_numpy()
    twh_per_gw = system.step_hours / 1000
    available_gw = network.get_switchable_as_dense("Generator", "p_max_pu")[generators.index] * built_gw
    output_gw = network.generators_t.p.reindex(columns=generators.index, fill_value=0.0)
    bus_available_gw, bus_output_gw = (
        power_gw.T.groupby(generators.bus).transform("sum").T for power_gw in (available_gw, output_gw)
    )
    curtailed_share = (1 - bus_output_gw / bus_available_gw.where(bus_available_gw > 0)).fillna(0).clip(0, 1)

    available_twh = available_gw.sum().to_numpy() * twh_per_gw
    without_wakes_twh = available_twh
    if system.wakes is not None:
        without_wakes_twh = system.wakes.factors(np.zeros(len(sites))).sum(axis=0) * built_gw * twh_per_gw
    delivered_share = 1 - np.asarray(sites.get("export_loss", 0.0))
    return pd.DataFrame(
        {
            "site": sites.index,
            "built_gw": built_gw,
            "gross_twh": without_wakes_twh / delivered_share,
            "wake_loss_twh": (without_wakes_twh - available_twh) / delivered_share,
            "available_twh": available_twh,
            "curtailed_twh": (available_gw * curtailed_share).sum().to_numpy() * twh_per_gw,
            "fixed_cost_meur": ((generators.p_nom_opt - generators.p_nom) * generators.capital_cost).to_numpy(),
            "export_loss_twh": available_twh / delivered_share - available_twh,
            "existing_gw": generators.p_nom.to_numpy(),
            "country": sites.country.to_numpy(),
        }
    )
