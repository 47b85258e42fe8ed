"""The sites of a system with wakes, as the arrays that the search for a layout works on."""

from functools import cached_property

import numpy as np
import pandas as pd

from sitegrid.config.stages import Sizing
from sitegrid.sizing.costs import model_costs, site_capital_costs
from sitegrid.sizing.prices import Prices
from sitegrid.sizing.system import System


class WakeSites:
    """Money is in million EUR over the system's periods."""

    def __init__(self, system: System, settings: Sizing) -> None:
        assert system.wakes is not None
        self.system = system
        self.wakes = system.wakes
        offshore = model_costs(system.technologies, settings, system.hours).loc["offshore"]
        self.existing_gw = system.existing_gw.to_numpy(float)
        self.potential_gw = system.sites.potential_gw.to_numpy(float) if offshore.extendable else self.existing_gw
        self.cost_per_gw = site_capital_costs(system.sites, offshore, settings, system.hours).to_numpy(float)
        self.bus_numbers, self.buses = pd.factorize(system.site_buses)

    def output_gw(self, layout: np.ndarray, bus_number: int) -> np.ndarray:
        """Return the output that is available at one bus in each period, after all wakes."""
        built = np.flatnonzero((self.bus_numbers == bus_number) & (layout > 0))
        return np.asarray(self.wakes.factors(self.wakes.shading(layout), built) @ layout[built])

    @cached_property
    def _break_even_price(self) -> float:
        """The price of a GW in a period at which a typical site pays for itself."""
        output = np.maximum(self.system.site_factors.to_numpy().sum(axis=0, dtype=float), 1e-9)
        return max(float(np.median(self.cost_per_gw / output)), 1e-3 * self.system.step_hours)

    def flat_prices(self) -> Prices:
        """Return prices to start from, which are the same at all times and buses."""
        output = pd.DataFrame(self._break_even_price, self.system.load_gw.index, self.buses)
        return Prices(output, pd.Series(0.0, self.buses))

    @cached_property
    def price_response(self) -> np.ndarray:
        """A guess at how much the earnings of a GW at each site (row) fall with a further GW at each site (column).

        Prices are taken to fall in proportion to the further output: half by its share of the whole system's load,
        and half by its share of the load near its bus. The guess only guides the search.
        """
        factors = self.system.site_factors.to_numpy(np.float32)
        load_gw = self.system.load_gw.mean()
        total_gw = max(load_gw.sum(), 1e-6)
        nearby_gw = (load_gw[self.buses] + total_gw / len(load_gw)).to_numpy()[self.bus_numbers]
        same_bus = self.bus_numbers[:, None] == self.bus_numbers
        slope = self._break_even_price * (1 / total_gw + same_bus / nearby_gw) / 2
        return np.asarray(slope * (factors.T @ factors))
