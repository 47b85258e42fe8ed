"""Turn the mixer's network, which has one offshore generator at each bus, into one with a generator for each site."""

from dataclasses import replace

import pandas as pd
import pypsa

from sitegrid.sizing.costs import model_costs
from sitegrid.sizing.network import add_reserve_data, add_sites, site_generator
from sitegrid.sizing.optimize import assign_results
from sitegrid.sizing.system import System
from sitegrid.sizing.wakes.mixing import LayoutMixer, Mix


def network_by_site(mixer: LayoutMixer, system: System, mix: Mix) -> pypsa.Network:
    """Return the network of the mixer's last solve, which gave ``mix``. The mixer cannot be used afterwards.

    Each site's capacity is fixed, since its factors hold only for the wakes of this layout. The sites of a bus share
    its output in proportion to what they have available.
    """
    assert system.wakes is not None
    network, settings = mixer.network, mixer.settings
    assign_results(network)
    bus_output_gw = network.generators_t.p[mixer.generators].set_axis(mixer.buses, axis=1)
    network.remove("Generator", network.generators.index.intersection([*mixer.generators, *mixer.firm_generators]))

    factors = system.wakes.factors(system.wakes.shading(mix.layout))
    waked = replace(system, site_factors=pd.DataFrame(factors, system.load_gw.index, system.sites.index))
    add_sites(network, waked, model_costs(system.technologies, settings, system.hours).loc["offshore"], settings)
    if settings.reserve_margin is not None:
        add_reserve_data(network, waked, settings.reserve_margin, settings.peak_share)
    generators = pd.Index(system.sites.index.map(site_generator), name="name")
    for attribute in ("p_nom_min", "p_nom_max", "p_nom_opt"):
        network.generators.loc[generators, attribute] = mix.layout

    available_gw = waked.site_factors * mix.layout
    bus_available_gw = available_gw.T.groupby(system.site_buses).sum().T
    used_share = (bus_output_gw / bus_available_gw.where(bus_available_gw > 0)).fillna(0).clip(0, 1)
    output_gw = (available_gw * used_share[system.site_buses].to_numpy()).set_axis(generators, axis=1)
    network.generators_t.p = pd.concat([network.generators_t.p, output_gw], axis=1).rename_axis("snapshot")
    return network
