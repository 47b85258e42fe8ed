"""The sites of a system with wakes, as the arrays that the search for a layout works on."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import pandas as pd

from sitegrid.config.base import family
from sitegrid.config.stages import Sizing
from sitegrid.sizing.costs import model_costs, site_capital_costs
from sitegrid.sizing.prices import Prices
from sitegrid.sizing.system import SitedSystem, System

# These share no factor with the periods of a day or of a week, so a sample holds all times of both.
_SAMPLE_STRIDES = (5, 11, 23)
_FEWEST_SAMPLED_PERIODS = 120
_ENOUGH_SAMPLED_PERIODS = 500


class WakeSites:
    """Money is in million EUR over the system's periods."""

    def __init__(self, system: SitedSystem, settings: Sizing) -> None:
        assert system.wakes is not None
        self.system = system
        self.wakes = system.wakes
        offshore = model_costs(system.technologies, settings, system.hours).loc["offshore"]
        self.existing_gw = system.existing_gw.to_numpy(float)
        self.potential_gw = np.maximum(
            system.sites.potential_gw.to_numpy(float) * offshore.extendable, self.existing_gw
        )
        self.cost_per_gw = site_capital_costs(system.sites, offshore, settings, system.hours).to_numpy(float)
        self.group_numbers, self.groups = pd.factorize(system.site_groups)

    def output_gw(self, layout: np.ndarray, counts: np.ndarray) -> np.ndarray:
        """Return the output that is available in each period from the sites that count, after all wakes."""
        built = np.flatnonzero(counts & (layout > 0))
        return np.asarray(self.wakes.factors(self.wakes.shading(layout), built) @ layout[built])

    def sample(self, settings: Sizing) -> "WakeSites | None":
        """Return the sites over every few periods of the run. A short run has no sample.

        Of the periods on which the sample could start, it takes the one that gives the most typical wind and load.
        """
        system = self.system
        # A user's network may have limits over the whole run, which would not fit a sample.
        if not isinstance(system, System):
            return None
        periods = len(system.load_gw)
        wider = [stride for stride in _SAMPLE_STRIDES if periods / stride >= _ENOUGH_SAMPLED_PERIODS]
        stride = max(wider, default=_SAMPLE_STRIDES[0])
        if periods / stride < _FEWEST_SAMPLED_PERIODS:
            return None
        wind_and_load = pd.DataFrame({"wind": system.site_factors.mean(axis=1), "load": system.load_gw.sum(axis=1)})
        starts = np.arange(periods) % stride
        errors = (wind_and_load.groupby(starts).mean() / wind_and_load.mean() - 1).fillna(0)
        best_start = (errors.wind - errors.load).abs().idxmin()
        sampled = system.at(np.flatnonzero(starts == best_start))
        # Longer periods keep calm spells as long as they are. But they would hide the daily storage that PV needs.
        if "pv" not in map(family, settings.extendable):
            sampled = replace(sampled, step_hours=stride * system.step_hours)
        sample = WakeSites(sampled, settings)
        # A site that happens to be windier in the sample is made dearer in proportion, so that it ranks as it should.
        mean_factors = (np.maximum(part.site_factors.mean().to_numpy(), 1e-3) for part in (sample.system, system))
        sample.cost_per_gw = sample.cost_per_gw * np.divide(*mean_factors)
        return sample

    @cached_property
    def _break_even_price(self) -> float:
        """The price of a GW, in a period of the mean length, at which a typical site pays for itself."""
        output = np.maximum(self._relative_lengths @ self.system.site_factors.to_numpy(), 1e-9)
        return max(float(np.median(self.cost_per_gw / output)), 1e-3 * self.system.period_hours.mean())

    @property
    def _relative_lengths(self) -> np.ndarray:
        return np.asarray(self.system.period_hours / self.system.period_hours.mean())

    def flat_prices(self) -> Prices:
        """Return prices to start from, at which a MWh is worth the same at all times and places."""
        output = np.outer(self._break_even_price * self._relative_lengths, np.ones(len(self.groups)))
        return Prices(pd.DataFrame(output, self.system.load_gw.index, self.groups), pd.Series(0.0, self.groups))

    @cached_property
    def price_response(self) -> np.ndarray:
        """A guess at how much the earnings of a GW at each site (row) fall with a further GW at each site (column).

        Prices are taken to fall in proportion to the further output: half by its share of the whole system's load,
        and half by its share of the load near its bus. The guess only guides the search.
        """
        factors = self.system.site_factors.to_numpy(np.float32)
        load_gw = self.system.load_gw.mean()
        total_gw = max(load_gw.sum(), 1e-6)
        buses = self.system.sites.bus.to_numpy()
        nearby_gw = load_gw.reindex(buses, fill_value=0.0).to_numpy() + total_gw / len(load_gw)
        same_group = self.group_numbers[:, None] == self.group_numbers
        slope = self._break_even_price * (1 / total_gw + same_group / nearby_gw) / 2
        return np.asarray(slope * (factors.T * self._relative_lengths.astype(np.float32) @ factors))
