"""The linear program of one round: it sizes the system, and takes a weighted mean of some layouts at each bus.

Where sites of several countries land at one bus, each country's are mixed apart, as a group of their own.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.config.stages import Sizing
from sitegrid.sizing.build import build_network
from sitegrid.sizing.constraints import CAPACITY_CREDIT
from sitegrid.sizing.offshore import OFFSHORE
from sitegrid.sizing.prices import Prices, offshore_prices, require_prices
from sitegrid.sizing.reserve import peak_periods
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import SitedSystem
from sitegrid.sizing.wakes.earnings import Earnings
from sitegrid.sizing.wakes.sites import WakeSites

Quota = tuple[np.ndarray, int]
"""The positions of some sites, and how many of them may be built."""
_WEIGHT = "layout_weight"
_SAME_GW = 1e-5
"""Capacities that differ by less than this count as equal."""


@dataclass(frozen=True)
class Mix:
    """The optimum of one round. Money is in million EUR over the system's periods."""

    layout: np.ndarray
    prices: Prices
    counted_cost: float
    """The objective. It counts the mean of the layouts' outputs, and the charges for wakes cast on other buses."""
    cost: float
    """An estimate of the system's cost with ``layout``. It corrects the output at the prices, and has no charges."""
    cost_without_sites: float
    """With any layout, the system costs at least this, plus its fixed cost, less its earnings at the prices."""


class LayoutMixer:
    """The system with one offshore generator at each bus that has sites.

    Its model is built once, and each round replaces a part. So it serves for any selection from the system's sites.
    """

    def __init__(self, system: SitedSystem, settings: Sizing, solver: Solver) -> None:
        self.system = system
        self.settings = settings
        self.solver = solver
        self.groups = system.groups.index
        grouped = _with_a_site_for_each_group(system)
        self.network = build_network(grouped, settings)
        self.generators = grouped.site_generators
        self.network.generators.loc[self.generators, ["p_nom_extendable", "capital_cost"]] = (True, 0.0)
        self.firm_generators = self.generators + " firm"
        if settings.reserve_margin is not None:
            self._add_firm_generators()
        solver.build_model(self.network)
        require_prices(self.network)
        self._objective = self.network.model.objective.expression
        self._own_rows: list[str] = []

    def _add_firm_generators(self) -> None:
        """Firm capacity is not in proportion to capacity here. So it is a generator of its own, without output."""
        self.network.generators.loc[self.generators, CAPACITY_CREDIT] = 0.0
        potential_gw = self.system.sites.potential_gw.groupby(self.system.site_groups).sum()[self.groups]
        self.network.add(
            "Generator",
            self.firm_generators,
            bus=self.system.groups.bus.to_numpy(),
            carrier=OFFSHORE,
            p_nom_extendable=True,
            p_nom_max=potential_gw.to_numpy() * self.system.units.per_gw,
            p_max_pu=0.0,
        )
        self.network.generators.loc[self.firm_generators, CAPACITY_CREDIT] = 1.0

    def mix(
        self,
        layouts: Sequence[np.ndarray],
        reference: np.ndarray,
        earnings: Earnings,
        quotas: Iterable[Quota] = (),
        charge_wakes: bool = True,
    ) -> Mix:
        """Size the system with the best weighted mean of the layouts at each bus. They are over ``earnings.sites``.

        A layout's output at a bus is the wake model's, with the other buses' sites at their ``reference`` capacities.
        It is charged for what it takes from those, at the prices of ``earnings``. ``quotas`` limit the weighted
        number of sites that are built.
        """
        sites = earnings.sites
        choices = _Choices(sites, self.groups, np.array(layouts), reference, earnings if charge_wakes else None)
        weights, counted_cost, gap = self._solve(choices, quotas)
        prices = offshore_prices(self.network, self.system, self.settings)
        layout = (choices.at_bus * (weights @ choices.layouts)).sum(axis=0)
        for limit_gw in (sites.existing_gw, sites.potential_gw):
            layout = np.where(np.abs(layout - limit_gw) < _SAME_GW, limit_gw, layout)

        output_prices = prices.output[self.groups].to_numpy()
        counted_earnings = np.einsum("tb,tbl,bl->", output_prices, choices.output_gw, weights)
        true_output_gw = np.column_stack([sites.output_gw(layout, is_here) for is_here in choices.at_bus])
        true_earnings = (output_prices * true_output_gw).sum()
        other_costs = counted_cost - (weights * choices.cost).sum()
        cost = other_costs + sites.cost_per_gw @ (layout - sites.existing_gw) + counted_earnings - true_earnings
        floor_earnings = prices.capacity[self.groups].to_numpy() @ (weights * choices.capacity_gw).sum(axis=1)
        cost_without_sites = other_costs + counted_earnings + floor_earnings - gap * max(1, abs(counted_cost))
        return Mix(layout, prices, counted_cost, float(cost), float(cost_without_sites))

    def _solve(self, choices: "_Choices", quotas: Iterable[Quota]) -> tuple[np.ndarray, float, float]:
        """Return the weights by bus and layout, the objective and its relative gap."""
        model = self.network.model
        if self._own_rows:
            model.remove_constraints(self._own_rows)
            model.remove_variables(_WEIGHT)
        coords = [self.generators, pd.RangeIndex(len(choices.layouts), name="layout")]
        weight = model.add_variables(0, xr.DataArray(np.where(choices.is_distinct, np.inf, 0), coords), name=_WEIGHT)

        def weighted(values: np.ndarray) -> linopy.LinearExpression:
            return (weight * xr.DataArray(values, [self.network.snapshots, *coords][-values.ndim :])).sum("layout")

        capacity = model["Generator-p_nom"]
        per_gw, per_meur = self.system.units.per_gw, self.system.units.per_meur
        rows = {
            "layout_weights": weight.sum("layout") == 1,
            "layout_output": model["Generator-p"].sel(name=self.generators) - weighted(choices.output_gw * per_gw) <= 0,
            "layout_capacity": capacity.sel(name=self.generators) - weighted(choices.capacity_gw * per_gw) == 0,
        }
        if self.settings.reserve_margin is not None:
            firm = capacity.sel(name=self.firm_generators).assign_coords(name=self.generators)
            rows["layout_firm"] = firm - weighted(self._firm_gw(choices) * per_gw) == 0
        for region, (free, places) in enumerate(quotas):
            counts = choices.sites_built(free)
            if counts.max(axis=1).sum() > places:
                rows[f"layout_quota {region}"] = weighted(counts).sum() <= places
        for name, row in rows.items():
            model.add_constraints(row, name=name)
        self._own_rows = list(rows)
        model.add_objective(self._objective + weighted(choices.cost * per_meur).sum(), overwrite=True)

        gap = self.solver.solve_model(self.network)
        weights = model[_WEIGHT].solution.to_numpy().clip(min=0)
        return weights / weights.sum(axis=1, keepdims=True), float(model.objective.value or 0) / per_meur, gap

    def _firm_gw(self, choices: "_Choices") -> np.ndarray:
        """Return the mean output in each bus's peak periods, by bus and layout."""
        firm_gw = []
        for number, bus in enumerate(self.system.groups.bus):
            load_gw = self.system.country_load_gw(bus)
            is_peak = load_gw.index.isin(peak_periods(load_gw, self.settings.peak_share))
            firm_gw.append(choices.output_gw[is_peak, number].mean(axis=0))
        return np.array(firm_gw)


class _Choices:
    """What each layout gives and costs at each bus. Arrays are by bus and layout, and the output also by period."""

    def __init__(
        self, sites: WakeSites, groups: pd.Index, layouts: np.ndarray, reference: np.ndarray, earnings: Earnings | None
    ) -> None:
        self.layouts = layouts
        self.at_bus = groups.to_numpy()[:, None] == sites.system.site_groups.to_numpy()
        """By bus and site."""
        self.capacity_gw = self.at_bus @ layouts.T
        self.cost = self.at_bus @ (sites.cost_per_gw * (layouts - sites.existing_gw)).T
        self.is_distinct = np.zeros(self.cost.shape, bool)
        """False for a layout that repeats an earlier one at a bus."""
        self.output_gw = np.zeros((len(sites.system.load_gw), *self.cost.shape))
        earned = earnings.by_site(reference) if earnings else 0
        for bus, is_here in enumerate(self.at_bus):
            for number, layout in enumerate(layouts):
                differences_gw = np.abs(layouts[self.is_distinct[bus]] - layout)[:, is_here]
                if (differences_gw < _SAME_GW).all(axis=1).any():
                    continue
                self.is_distinct[bus, number] = True
                combined = np.where(is_here, layout, reference)
                self.output_gw[:, bus, number] = sites.output_gw(combined, is_here)
                if earnings:
                    self.cost[bus, number] += (earned - earnings.by_site(combined))[~is_here].sum()

    def sites_built(self, positions: np.ndarray) -> np.ndarray:
        """Count the sites among ``positions`` at which anything is built."""
        return np.asarray(self.at_bus[:, positions].astype(float) @ (self.layouts[:, positions] > 0).T)


def _with_a_site_for_each_group(system: SitedSystem) -> SitedSystem:
    sites = system.groups.assign(potential_gw=np.inf, legacy_gw=0.0, legacy=False)
    return replace(system, sites=sites, site_factors=pd.DataFrame(1.0, system.load_gw.index, sites.index), wakes=None)
