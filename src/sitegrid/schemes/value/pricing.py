"""Size the system on a pool of sites, and say what every candidate would earn at its prices."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from sitegrid.config.stages import Sizing
from sitegrid.siting.problem import Indices, SitingProblem
from sitegrid.sizing.build import build_network
from sitegrid.sizing.costs import model_costs, site_capital_costs
from sitegrid.sizing.floors import require_room_for_floors
from sitegrid.sizing.prices import generator_margins, offshore_prices
from sitegrid.sizing.system import NetworkSystem, SitedSystem
from sitegrid.sizing.worth import worth_at

Optimizer = Callable[..., object]
"""``sitegrid.optimize`` with its solver chosen."""


@dataclass(frozen=True)
class PricedPool:
    """A pool of sites, once the system is sized on it. Money is in million EUR over the system's periods.

    Arrays have a value for every candidate, in the pool or not.
    """

    cost: float
    bound: float
    """No selection costs less."""
    share: np.ndarray
    """The share of its potential that each site was built to."""
    margin: np.ndarray
    """What a site built to its potential would earn at these prices, less what it would cost."""
    worth: Callable[[], pd.DataFrame]
    """Returns what each candidate is worth, in more detail."""


def _limit_shares(
    network: pypsa.Network, _: pd.Index, system: SitedSystem, problem: SitingProblem, pool: Indices
) -> None:
    """A site uses up a place in its region's quota by the share of it that is built."""
    for region, (free, places) in enumerate(problem.choices()):
        here = np.intersect1d(free, pool)
        if len(here) > places:
            names = system.site_generators[here]
            potential = np.maximum(system.sites.potential_gw.to_numpy(float)[here], 1e-9) * system.units.per_gw
            used = (network.model["Generator-p_nom"].sel(name=names) * xr.DataArray(1 / potential, [names])).sum()
            network.model.add_constraints(used <= places, name=f"quota {region}")


def _margins(network: pypsa.Network, system: SitedSystem, settings: Sizing) -> np.ndarray:
    """What each candidate would earn from energy, from firm capacity and from the floors, less its fixed cost."""
    if isinstance(system, NetworkSystem) and system.sites_are_generators:
        potential = system.sites.potential_gw.to_numpy(float) * system.units.per_gw
        return generator_margins(network, system.site_generators) * potential / system.units.per_meur
    offshore = model_costs(system.technologies, settings, system.hours).loc["offshore"]
    prices = offshore_prices(network, system, settings)
    per_gw = -site_capital_costs(system.sites, offshore, settings, system.hours)
    for group, sites in system.sites.groupby(system.site_groups).groups.items():
        earned = prices.output[group].to_numpy() @ system.site_factors[sites].to_numpy(float)
        per_gw[sites] += earned + prices.capacity[group]
    return (per_gw * system.sites.potential_gw).to_numpy() * offshore.extendable


def price(
    system: SitedSystem, settings: Sizing, problem: SitingProblem, pool: Indices, optimize: Optimizer
) -> PricedPool:
    """Size ``system``, which holds every candidate, with only the sites of ``pool``, and price all candidates.

    A pool larger than the quotas may be built in shares that fit them.

    At fixed prices a selection earns the sum of its sites' positive margins. By duality, none can save more than
    the best one earns above the best one in the pool.
    """
    sites = system.sites.iloc[pool]
    in_pool_only = system.of_sites(pool)
    require_room_for_floors(in_pool_only, settings)
    network = build_network(in_pool_only, settings)
    optimize(network, extra_functionality=partial(_limit_shares, system=system, problem=problem, pool=pool))
    margin = _margins(network, system, settings)
    share = np.zeros(len(system.sites))
    built_gw = network.generators.p_nom_opt[in_pool_only.site_generators].to_numpy() / system.units.per_gw
    share[pool] = built_gw / np.maximum(sites.potential_gw.to_numpy(float), 1e-9)
    profit = np.maximum(margin, 0)
    in_pool = profit * np.isin(np.arange(len(profit)), pool)
    most_to_save = profit[problem.best_by(profit)].sum() - in_pool[problem.best_by(in_pool)].sum()
    cost = float(network.objective or 0) / system.units.per_meur
    gap = network.meta["solution"]["gap"] or 0
    return PricedPool(
        cost, cost - most_to_save - gap * max(1, abs(cost)), share, margin, worth_at(network, system, settings)
    )
