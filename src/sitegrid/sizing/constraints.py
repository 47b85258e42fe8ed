"""The constraints that PyPSA has no attribute for. To add one, write a function and list it in ``CONSTRAINTS``.

Each function takes a network whose linopy model has been built. Its data are extra columns of the network, or the
settings in its ``own_meta``, so they are saved with it. ``sitegrid.optimize`` accepts any PyPSA network,
so a function must do nothing if its data are absent.
"""

from collections.abc import Callable, Iterable
from typing import Any

import linopy
import numpy as np
import pandas as pd
import pypsa
import xarray as xr

from sitegrid.config.stages import TOTAL
from sitegrid.core.errors import SolverError
from sitegrid.sizing.floors import TOLERANCE_GW, sites_under_floors

REQUIRED_FIRM_GW = "sitegrid_firm_capacity"
"""The column of the buses that holds the firm capacity that each needs, in the network's unit of power."""
RESERVE_AREA = "sitegrid_reserve_area"
"""The column of the buses that names the area in which each pools its firm capacity. Without it, each is its own."""
CAPACITY_CREDIT = "sitegrid_capacity_credit"
"""The column of the plants that holds the share of their capacity that counts as firm."""
TIED_TO = "sitegrid_tied_to"
"""The column of the links that names the link whose capacity fixes theirs."""
TIE_RATIO = "sitegrid_tie_ratio"
"""The column of the links that holds their capacity divided by that of the link they are tied to."""
META_KEY = "sitegrid"
"""The key of ``network.meta`` that holds sitegrid's entries in a user's own network."""
SITE_COUNTRIES = "site_countries"
"""The entry that holds the country of each site's generator."""
_TOLERANCE_GW = 1e-9
FLOOR_DUALS = "floor_duals"
"""The entry of the meta data with the floors' duals, if the last solve had a fixed layout and cannot give them."""


def own_meta(network: pypsa.Network) -> dict[str, Any]:
    """Return the part of ``network.meta`` that sitegrid writes to. In a network that it built, that is all of it."""
    entries: dict[str, Any] = network.meta.get(META_KEY, network.meta)
    return entries


def _units_per_gw(network: pypsa.Network) -> float:
    return 1000 if META_KEY in network.meta else 1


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


def _firm_plants(network: pypsa.Network, areas: pd.Series) -> pd.DataFrame:
    """Return the plants and links that have a capacity credit.

    They get the columns ``component``, ``credit``, ``most`` capacity, the ``area`` that they supply and, for a cable
    from a hub, the ``source`` area.
    """
    parts = []
    for component in ("Generator", "StorageUnit", "Link"):
        table = network.components[component].static
        supplied = table.bus1 if component == "Link" else table.bus
        source = table.bus0.map(areas) if component == "Link" else ""
        credit = table.get(CAPACITY_CREDIT, 0.0)
        parts.append(table.assign(component=component, credit=credit, area=supplied.map(areas), source=source))
    plants = pd.concat(parts)
    plants = plants[plants.active & (plants.credit > 0)]
    return plants.assign(most=plants.p_nom_max.where(plants.p_nom_extendable, plants.p_nom))


def _firm_flows(network: pypsa.Network, cables: pd.DataFrame) -> Any:
    """Add a variable for the firm capacity that each cable takes from its hub. It is at most the cable's capacity."""
    names = pd.Index(cables.index, name="name")
    # A negative flow is never of use. But a limit of 0 would pin the flow from an empty hub, whose firm capacity could
    # then have any price. That spoils VALUE's bound, and the accuracy of an interior-point solver.
    least = -_units_per_gw(network)
    flow = network.model.add_variables(least, xr.DataArray(cables.most.to_numpy(float), [names]), name="firm_flow")
    extendable = names[cables.p_nom_extendable.to_numpy(bool)]
    if len(extendable):
        spare = network.model["Link-p_nom"].sel(name=extendable) - flow.sel(name=extendable)
        network.model.add_constraints(spare >= 0, name="firm_flow_limit")
    return flow


def require_reserve_margin(network: pypsa.Network) -> None:
    """Require that the firm capacity of each country covers its peak load and the reserve margin (equation 4s).

    The firm capacity at a hub counts as far as its cables to its own country can carry it.
    """
    buses = network.buses
    if REQUIRED_FIRM_GW not in buses:
        return
    areas = buses.get(RESERVE_AREA, buses.index.to_series()).fillna("")
    firm = _firm_plants(network, areas)
    all_plants, cables = firm[firm.source == ""], firm[firm.source != ""]
    variables = {
        kind: network.model[f"{kind}-p_nom"] for kind in all_plants.component[all_plants.p_nom_extendable].unique()
    }
    if len(cables):
        variables["flow"] = _firm_flows(network, cables)
    label_of = {
        (kind, name): label
        for kind, variable in variables.items()
        for name, label in variable.labels.to_series().items()
    }
    required = buses[REQUIRED_FIRM_GW].groupby(areas, sort=False).sum()
    for area, needed in required[(required > 0) | required.index.isin(cables.source)].items():
        plants = all_plants[all_plants.area == area]
        arriving, leaving = cables[cables.area == area], cables[cables.source == area]
        within_reach = all_plants[all_plants.area.isin([area, *arriving.source])]
        _refuse_shortfall(network, str(area), needed, (within_reach.credit * within_reach.most).sum())
        extendable = plants[plants.p_nom_extendable]
        labels = [label_of[key] for key in zip(extendable.component, extendable.index, strict=True)]
        labels += [label_of["flow", name] for name in (*arriving.index, *leaving.index)]
        if labels:
            credits = np.concatenate([extendable.credit, arriving.credit, -np.ones(len(leaving))])
            # One expression from the variables' labels takes a tenth of the time of adding several up.
            terms = xr.Dataset({"coeffs": ("_term", credits), "vars": ("_term", labels)})
            fixed = plants[~plants.p_nom_extendable]
            missing = needed - (fixed.credit * fixed.p_nom).sum()
            firm_capacity = linopy.LinearExpression(terms, network.model)
            network.model.add_constraints(firm_capacity >= missing, name=f"reserve_margin {area}")


def _refuse_shortfall(network: pypsa.Network, area: str, needed: float, possible: float) -> None:
    needed_gw, possible_gw = needed / _units_per_gw(network), possible / _units_per_gw(network)
    if possible_gw < needed_gw - _TOLERANCE_GW:
        limits = "`sizing.extendable` and the limits in `inputs.plants`"
        if META_KEY in network.meta:
            limits = "the selected sites and the limits in `inputs.network`"
        raise SolverError(
            f"The model is infeasible: `sizing.reserve_margin` needs {needed_gw:.4g} GW of firm capacity in {area}, "
            f"but {limits} allow only {possible_gw:.4g} GW.",
            "infeasible",
        )


def require_offshore_floors(network: pypsa.Network) -> None:
    """Require that the capacity of the sites of a country, or of all, is at least its floor."""
    entries = own_meta(network)
    if SITE_COUNTRIES not in entries:
        return
    countries = pd.Series(entries[SITE_COUNTRIES], dtype=str)
    generators = network.generators
    farms = generators[generators.index.isin(countries.index) & generators.p_nom_extendable]
    for key, floor_gw, counts in sites_under_floors(countries[farms.index], entries["sizing"]["min_offshore_gw"]):
        least_gw = farms.p_nom_min[counts].sum() / _units_per_gw(network)
        if counts.any() and least_gw < floor_gw - 10 * TOLERANCE_GW:
            capacity = network.model["Generator-p_nom"].sel(name=farms.index[counts])
            floor = floor_gw * _units_per_gw(network)
            network.model.add_constraints(capacity.sum() >= floor, name=f"offshore_floor {key}")


def _dual(network: pypsa.Network, name: str) -> float:
    """Return the dual of a constraint of one row, or 0 if the model has no such constraint."""
    return float(network.model.constraints[name].dual) if name in network.model.constraints else 0.0


def reserve_price(network: pypsa.Network, area: str) -> float:
    """Return what one more unit of firm capacity in an area would have saved the solved network."""
    return _dual(network, f"reserve_margin {area}")


def floor_price(network: pypsa.Network, country: str) -> float:
    """Return what one more unit of capacity at a country's sites would have saved in meeting the floors."""
    duals = own_meta(network).get(FLOOR_DUALS) or floor_duals(network, [country, TOTAL])
    return float(duals.get(country, 0) + duals.get(TOTAL, 0))


def floor_duals(network: pypsa.Network, floors: Iterable[str]) -> dict[str, float]:
    """Return the duals of the floors of these countries, or of the total."""
    return {floor: float(_dual(network, f"offshore_floor {floor}")) for floor in floors}


CONSTRAINTS: list[Callable[[pypsa.Network], None]] = [
    tie_link_capacities,
    require_reserve_margin,
    require_offshore_floors,
]
