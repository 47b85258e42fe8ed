"""The two constraints of equation 4 that PyPSA has no attribute for.

Their data are extra columns of the network, so they survive saving. A network without those columns
gets neither.
"""

import pandas as pd
import pypsa
import xarray as xr

from sitegrid.core.errors import SolverError

REQUIRED = "sitegrid_firm_capacity"
CREDIT = "sitegrid_capacity_credit"
TIED_TO = "sitegrid_tied_to"
TIE_RATIO = "sitegrid_tie_ratio"
_TOLERANCE_GW = 1e-9


def tie_link_capacities(network: pypsa.Network) -> None:
    """A link's capacity is a fixed multiple of another's: charging power (4l), and a lossy corridor (4p)."""
    links = network.links
    if TIED_TO not in links:
        return
    tied = links[links.p_nom_extendable & links.active & (links[TIED_TO].fillna("") != "")]
    if tied.empty:
        return
    capacity = network.model["Link-p_nom"]
    names = pd.Index(tied.index, name="name")
    leaders = capacity.sel(name=tied[TIED_TO].to_numpy()).assign_coords(name=names)
    ratio = xr.DataArray(tied[TIE_RATIO].to_numpy(float), coords=[names])
    network.model.add_constraints(capacity.sel(name=names) - ratio * leaders == 0, name="tied_capacity")


def firm_plants(network: pypsa.Network) -> pd.DataFrame:
    """Every plant with a capacity credit: its component, bus, credit and the most it can be built to."""
    tables = {"Generator": network.generators, "StorageUnit": network.storage_units}
    parts = [table.assign(component=component, credit=table.get(CREDIT, 0.0)) for component, table in tables.items()]
    plants = pd.concat(parts)
    plants = plants[plants.active & (plants.credit > 0)]
    return plants.assign(most=plants.p_nom_max.where(plants.p_nom_extendable, plants.p_nom))


def require_reserve_margin(network: pypsa.Network) -> None:
    """Equation 4s: at each bus, credited capacity covers the peak load and the margin."""
    if REQUIRED not in network.buses:
        return
    plants = firm_plants(network)
    required = network.buses[REQUIRED]
    for bus, needed_gw in required[required > 0].items():
        here = plants[plants.bus == bus]
        if (most_gw := (here.credit * here.most).sum()) < needed_gw - _TOLERANCE_GW:
            raise SolverError(
                f"The model is infeasible: `sizing.reserve_margin` needs {needed_gw:.4g} GW of firm capacity in {bus}, "
                f"but `sizing.extendable` and the limits in `inputs.plants` allow only {most_gw:.4g} GW.",
                "infeasible",
            )
        fixed, sized = here[~here.p_nom_extendable], here[here.p_nom_extendable]
        terms = [
            (network.model[f"{component}-p_nom"].sel(name=group.index) * group.credit.rename_axis("name")).sum()
            for component, group in sized.groupby("component")
        ]
        if terms:
            rest_gw = needed_gw - (fixed.credit * fixed.p_nom).sum()
            network.model.add_constraints(sum(terms[1:], terms[0]) >= rest_gw, name=f"reserve_margin {bus}")


def reserve_price(network: pypsa.Network, bus: str) -> float:
    """What one more GW of firm capacity at a bus would have saved the solved network."""
    name, constraints = f"reserve_margin {bus}", network.model.constraints
    return float(constraints[name].dual) if name in constraints else 0.0
