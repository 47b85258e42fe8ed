"""The electric vehicles, as a load and as a store."""

import numpy as np

from sitegrid.companions.pathways.config import Vehicles
from sitegrid.companions.pathways.record_kernels import DAYS, HOURS
from sitegrid.core.errors import InputError


def lent_mwh(vehicles: Vehicles, count: np.ndarray) -> np.ndarray:
    """The capacity for vehicle-to-grid, for each size of the fleet and each hour of the day."""
    each_kwh = vehicles.battery_kwh * vehicles.participation * vehicles.lent_share
    return np.outer(count * each_kwh / 1000, vehicles.connected_share)


def steered_mw(vehicles: Vehicles, count: np.ndarray) -> np.ndarray:
    """The power of the connected chargers that take part, likewise."""
    return np.outer(count * vehicles.charger_kw * vehicles.participation / 1000, vehicles.connected_share)


def charging_on_arrival(vehicles: Vehicles) -> np.ndarray:
    """The share of a year's charging in each hour, if each car charges at full power from when it is plugged in."""
    connected = np.array(vehicles.connected_share)
    arriving = np.maximum(connected - np.roll(connected, 1), 0)
    duration = max(vehicles.driving_kwh_per_day / vehicles.charger_kw, 1)
    day = sum(np.roll(arriving, hour) * min(duration - hour, 1) for hour in range(int(np.ceil(duration))))
    year = np.tile(day if arriving.any() else np.ones(HOURS), DAYS)
    return np.asarray(year / year.sum())


def check_chargers(vehicles: Vehicles, charging: np.ndarray) -> None:
    needed = vehicles.driving_kwh_per_day * DAYS * charging.reshape(DAYS, HOURS).sum(axis=1).max()
    possible = vehicles.charger_kw * sum(vehicles.connected_share)
    if needed > possible * (1 + 1e-12):
        raise InputError(
            f"`pathways.vehicles`: a vehicle needs up to {needed:.3g} kWh in a day, but `charger_kw` and "
            f"`connected_share` give it at most {possible:.3g} kWh."
        )
