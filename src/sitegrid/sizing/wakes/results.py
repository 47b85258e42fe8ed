"""Turn the mixer's network, which has one offshore generator at each bus, into one with a generator for each site."""

import pandas as pd
import pypsa

from sitegrid.sizing.offshore import add_sites
from sitegrid.sizing.optimize import assign_results
from sitegrid.sizing.reserve import add_reserve_data
from sitegrid.sizing.system import SitedSystem
from sitegrid.sizing.wakes.mixing import LayoutMixer, Mix


def network_by_site(mixer: LayoutMixer, system: SitedSystem, mix: Mix) -> pypsa.Network:
    """Return the network of the mixer's last solve, which gave ``mix``. The mixer cannot be used afterwards.

    Each site's capacity is fixed, since its factors hold only for the wakes of this layout. The sites of a bus share
    its output in proportion to what they have available.
    """
    network, settings = mixer.network, mixer.settings
    assign_results(network)
    group_output = network.generators_t.p[mixer.generators].set_axis(mixer.groups, axis=1)
    network.remove("Generator", network.generators.index.intersection([*mixer.generators, *mixer.firm_generators]))

    waked = system.with_wakes_of(mix.layout)
    add_sites(network, waked, settings)
    add_reserve_data(network, waked, settings)
    generators, groups = system.site_generators, system.site_groups
    built = mix.layout * system.units.per_gw
    for attribute in ("p_nom_min", "p_nom_max", "p_nom_opt"):
        network.generators.loc[generators, attribute] = built

    available = waked.site_factors * built
    group_available = available.T.groupby(groups).sum().T
    used_share = (group_output / group_available.where(group_available > 0)).fillna(0).clip(0, 1)
    output = (available * used_share[groups].to_numpy()).set_axis(generators, axis=1)
    network.generators_t.p = pd.concat([network.generators_t.p, output], axis=1).rename_axis("snapshot")
    return network
