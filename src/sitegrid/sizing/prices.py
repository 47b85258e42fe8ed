"""What offshore wind is worth to a system that has been sized, from the duals of its model."""

from dataclasses import dataclass

import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.sizing.constraints import floor_price, reserve_price
from sitegrid.sizing.costs import model_costs
from sitegrid.sizing.network import peak_periods
from sitegrid.sizing.system import System


@dataclass(frozen=True)
class Prices:
    """In million EUR, for each bus."""

    output: pd.DataFrame
    """By period and bus, for each GW that is available: the worth of its energy, and of its firm capacity."""
    capacity: pd.Series
    """By bus, for each GW that is built. It is above zero only where a floor on offshore capacity binds."""


def offshore_prices(network: pypsa.Network, system: System, settings: Sizing) -> Prices:
    """Return the prices of the solved ``network.model``."""
    running_cost = (
        system.step_hours * model_costs(system.technologies, settings, system.hours).marginal_cost["offshore"]
    )
    # PyPSA may split the balance of the buses into several constraints.
    constraints = network.model.constraints.items()
    balances = [rows.dual.transpose("snapshot", ...) for name, rows in constraints if name.endswith("nodal_balance")]
    energy = pd.concat([duals.to_pandas() for duals in balances], axis=1)
    buses = system.buses.index
    # Output can be curtailed, so a price below the running cost earns nothing and loses nothing.
    output = (energy[buses] - running_cost).clip(lower=0)
    for bus in buses:
        peaks = peak_periods(system.load_gw[bus], settings.peak_share)
        output.loc[peaks, bus] += reserve_price(network, bus) / len(peaks)
    return Prices(output, pd.Series({bus: floor_price(network, bus) for bus in buses}))
