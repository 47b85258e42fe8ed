"""The electric vehicles, as a load and as a store."""

import numpy as np

from sitegrid.companions.pathways.config import Vehicles
from sitegrid.companions.pathways.record_kernels import DAYS, HOURS
from sitegrid.core.errors import InputError


def v2g_storage_mwh(vehicles: Vehicles, fleet_sizes: np.ndarray) -> np.ndarray:
    """Return the battery capacity that the grid can use, for each size of the fleet and each hour of the day."""
    kwh_per_vehicle = vehicles.battery_kwh * vehicles.participation * vehicles.lent_share
    return np.outer(fleet_sizes * kwh_per_vehicle / 1000, vehicles.connected_share)


def controlled_power_mw(vehicles: Vehicles, fleet_sizes: np.ndarray) -> np.ndarray:
    """Return the charger power that the grid can control, for each size of the fleet and each hour of the day."""
    return np.outer(fleet_sizes * vehicles.charger_kw * vehicles.participation / 1000, vehicles.connected_share)


def charging_on_arrival(vehicles: Vehicles) -> np.ndarray:
    """Return each hour's share of a year's charging, if every vehicle charges at full power once it is plugged in."""
    connected = np.array(vehicles.connected_share)
    arriving = np.maximum(connected - np.roll(connected, 1), 0)
    duration_hours = max(vehicles.driving_kwh_per_day / vehicles.charger_kw, 1)
    day = np.zeros(HOURS)
    for hours_since_arrival in range(int(np.ceil(duration_hours))):
        day += np.roll(arriving, hours_since_arrival) * min(duration_hours - hours_since_arrival, 1)
    if not arriving.any():
        day = np.ones(HOURS)
    year = np.tile(day, DAYS)
    return np.asarray(year / year.sum())


def check_chargers(vehicles: Vehicles, charging_shares: np.ndarray) -> None:
    """Raise an InputError if a charger cannot supply the energy that a vehicle needs on its busiest day."""
    largest_daily_share = charging_shares.reshape(DAYS, HOURS).sum(axis=1).max()
    needed_kwh = vehicles.driving_kwh_per_day * DAYS * largest_daily_share
    possible_kwh = vehicles.charger_kw * sum(vehicles.connected_share)
    if needed_kwh > possible_kwh * (1 + 1e-12):
        raise InputError(
            f"`pathways.vehicles`: a vehicle needs up to {needed_kwh:.3g} kWh in a day, but `charger_kw` and "
            f"`connected_share` give it at most {possible_kwh:.3g} kWh."
        )
