"""The constraints that PyPSA has no attribute for. To add one, write a function and list it in ``CONSTRAINTS``.

Each function takes a network whose linopy model has been built. Its data are extra columns of the network, or the
settings in ``network.meta["sizing"]``, so they are saved with it. ``sitegrid.optimize`` accepts any PyPSA network,
so a function must do nothing if its data are absent.
"""

from collections.abc import Callable

import pandas as pd
import pypsa
import xarray as xr

from sitegrid.config.stages import TOTAL
from sitegrid.core.errors import SolverError
from sitegrid.sizing.floors import TOLERANCE_GW, sites_under_floors

REQUIRED_FIRM_GW = "sitegrid_firm_capacity"
"""The column of the buses that holds the firm capacity that each needs."""
CAPACITY_CREDIT = "sitegrid_capacity_credit"
"""The column of the plants that holds the share of their capacity that counts as firm."""
TIED_TO = "sitegrid_tied_to"
"""The column of the links that names the link whose capacity fixes theirs."""
TIE_RATIO = "sitegrid_tie_ratio"
"""The column of the links that holds their capacity divided by that of the link they are tied to."""
_TOLERANCE_GW = 1e-9


def tie_link_capacities(network: pypsa.Network) -> None:
    """Keep the capacity of each tied link at a fixed multiple of another link's.

    This ties the charging power of a store to its discharging power (equation 4l), and the two directions of a
    lossy line to each other (equation 4p).
    """
    links = network.links
    if TIED_TO not in links:
        return
    is_tied = links[TIED_TO].fillna("") != ""
    tied = links[is_tied & links.p_nom_extendable & links.active]
    if tied.empty:
        return
    capacity = network.model["Link-p_nom"]
    names = pd.Index(tied.index, name="name")
    other_capacity = capacity.sel(name=tied[TIED_TO].to_numpy()).assign_coords(name=names)
    ratio = xr.DataArray(tied[TIE_RATIO].to_numpy(float), coords=[names])
    network.model.add_constraints(capacity.sel(name=names) - ratio * other_capacity == 0, name="tied_capacity")


def _firm_plants(network: pypsa.Network) -> pd.DataFrame:
    """Return the plants that have a capacity credit, with the columns ``component``, ``credit`` and ``max_gw``."""
    parts = []
    for component, table in (("Generator", network.generators), ("StorageUnit", network.storage_units)):
        parts.append(table.assign(component=component, credit=table.get(CAPACITY_CREDIT, 0.0)))
    plants = pd.concat(parts)
    plants = plants[plants.active & (plants.credit > 0)]
    return plants.assign(max_gw=plants.p_nom_max.where(plants.p_nom_extendable, plants.p_nom))


def require_reserve_margin(network: pypsa.Network) -> None:
    """Require that the firm capacity at each bus covers its peak load and the reserve margin (equation 4s)."""
    if REQUIRED_FIRM_GW not in network.buses:
        return
    all_plants = _firm_plants(network)
    required_gw = network.buses[REQUIRED_FIRM_GW]
    for bus, needed_gw in required_gw[required_gw > 0].items():
        plants = all_plants[all_plants.bus == bus]
        possible_gw = (plants.credit * plants.max_gw).sum()
        if possible_gw < needed_gw - _TOLERANCE_GW:
            raise SolverError(
                f"The model is infeasible: `sizing.reserve_margin` needs {needed_gw:.4g} GW of firm capacity in {bus}, "
                f"but `sizing.extendable` and the limits in `inputs.plants` allow only {possible_gw:.4g} GW.",
                "infeasible",
            )
        terms = []
        for component, extendable in plants[plants.p_nom_extendable].groupby("component"):
            capacity = network.model[f"{component}-p_nom"].sel(name=extendable.index)
            terms.append((capacity * extendable.credit.rename_axis("name")).sum())
        if terms:
            fixed = plants[~plants.p_nom_extendable]
            missing_gw = needed_gw - (fixed.credit * fixed.p_nom).sum()
            network.model.add_constraints(sum(terms[1:], terms[0]) >= missing_gw, name=f"reserve_margin {bus}")


def require_offshore_floors(network: pypsa.Network) -> None:
    """Require that the offshore capacity of a country, or of all, is at least its floor."""
    floors = network.meta.get("sizing", {}).get("min_offshore_gw")
    if not floors:
        return
    farms = network.generators.query("carrier == 'offshore' and p_nom_extendable")
    for key, floor_gw, counts in sites_under_floors(farms.bus.map(network.buses.country), floors):
        if counts.any() and farms.p_nom_min[counts].sum() < floor_gw - 10 * TOLERANCE_GW:
            capacity = network.model["Generator-p_nom"].sel(name=farms.index[counts])
            network.model.add_constraints(capacity.sum() >= floor_gw, name=f"offshore_floor {key}")


def _dual(network: pypsa.Network, name: str) -> float:
    """Return the dual of a constraint of one row, or 0 if the model has no such constraint."""
    return float(network.model.constraints[name].dual) if name in network.model.constraints else 0.0


def reserve_price(network: pypsa.Network, bus: str) -> float:
    """Return what one more GW of firm capacity at a bus would have saved the solved network, in million EUR."""
    return _dual(network, f"reserve_margin {bus}")


def floor_price(network: pypsa.Network, bus: str) -> float:
    """Return what one more GW of offshore capacity at a bus would have saved in meeting the floors, in million EUR."""
    return _dual(network, f"offshore_floor {network.buses.country[bus]}") + _dual(network, f"offshore_floor {TOTAL}")


CONSTRAINTS: list[Callable[[pypsa.Network], None]] = [
    tie_link_capacities,
    require_reserve_margin,
    require_offshore_floors,
]
