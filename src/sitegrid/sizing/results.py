"""What a solved network built, produced and cost."""

import math

import pandas as pd
import pypsa

from sitegrid.core.errors import SolverError
from sitegrid.sizing.constraints import TIED_TO
from sitegrid.sizing.reserve import LOST_LOAD

COLUMNS = [
    "capacity_gw",
    "new_gw",
    "storage_gwh",
    "capacity_twkm",
    "output_twh",
    "curtailed_twh",
    "fixed_cost_meur",
    "variable_cost_meur",
]


def breakdown(network: pypsa.Network, charges_meur: float = 0) -> pd.DataFrame:
    """Return the capacity, output and costs of each technology.

    Raise a ``SolverError`` if the fixed and variable costs and ``charges_meur`` do not sum to the objective.
    """
    components = pd.concat([_generators(network), _reservoirs(network), _links(network), _stores(network)])
    table = components.reindex(columns=["carrier", *COLUMNS]).groupby("carrier").sum().astype(float)
    kind = network.carriers.kind
    table = table.reindex(kind.index[kind != "bus"], fill_value=0.0).rename_axis("technology")
    total_meur = table.fixed_cost_meur.sum() + table.variable_cost_meur.sum() + charges_meur
    if not math.isclose(total_meur, network.objective or 0, rel_tol=1e-6, abs_tol=1e-6):
        raise SolverError(f"The costs sum to {total_meur} million EUR, but the objective is {network.objective}.")
    return table.assign(kind=kind)


def emissions_mt(network: pypsa.Network) -> float:
    """Return the CO2 that all generators emit over the run."""
    generators = network.generators
    kt_per_gwh = generators.carrier.map(network.carriers.co2_emissions) / generators.efficiency
    output_gwh = network.snapshot_weightings.generators @ network.generators_t.p
    return float(output_gwh @ kt_per_gwh / 1000)


def _energy_gwh(network: pypsa.Network, power_gw: pd.DataFrame, components: pd.DataFrame) -> pd.Series:
    """Sum the power of each component over time. Flows in both directions count as positive."""
    hours = network.snapshot_weightings.objective
    power_gw = power_gw.reindex(index=hours.index, columns=components.index).fillna(0)
    return (hours @ power_gw.abs()).astype(float)


def _common_columns(
    components: pd.DataFrame,
    flow_gwh: pd.Series,
    capacity_share: pd.Series | float = 1.0,
    output_share: pd.Series | float = 1.0,
) -> pd.DataFrame:
    """Return each component's capacity, output and costs. The shares scale what is reported, but not the costs."""
    new_gw = components.p_nom_opt - components.p_nom
    return components[["carrier"]].assign(
        capacity_gw=components.p_nom_opt * capacity_share,
        new_gw=new_gw * capacity_share,
        output_twh=flow_gwh * output_share / 1000,
        fixed_cost_meur=new_gw * components.capital_cost,
        variable_cost_meur=flow_gwh * components.marginal_cost,
    )


def _generators(network: pypsa.Network) -> pd.DataFrame:
    """Return a row for each generator. Lost load is a generator too, but has no capacity to report."""
    generators = network.generators
    output_gwh = _energy_gwh(network, network.generators_t.p, generators)
    factors = network.get_switchable_as_dense("Generator", "p_max_pu")
    available_gwh = _energy_gwh(network, factors, generators) * generators.p_nom_opt
    is_dispatchable = generators.carrier.map(network.carriers.kind).isin(["thermal", LOST_LOAD])
    curtailed_gwh = (available_gwh - output_gwh).mask(is_dispatchable, 0.0)
    is_plant = generators.carrier != LOST_LOAD
    table = _common_columns(generators, output_gwh, capacity_share=is_plant.astype(float))
    return table.assign(curtailed_twh=curtailed_gwh / 1000)


def _reservoirs(network: pypsa.Network) -> pd.DataFrame:
    """Return a row for each reservoir. Spilled water counts as curtailed."""
    reservoirs = network.storage_units
    output_gwh = _energy_gwh(network, network.storage_units_t.p_dispatch, reservoirs)
    spilled_gwh = _energy_gwh(network, network.storage_units_t.spill, reservoirs)
    table = _common_columns(reservoirs, output_gwh)
    return table.assign(storage_gwh=reservoirs.p_nom * reservoirs.max_hours, curtailed_twh=spilled_gwh / 1000)


def _links(network: pypsa.Network) -> pd.DataFrame:
    """Return a row for each link: a direction of a line, or the charging or discharging of a store.

    A tied link shares the capacity of another, so its own is not counted. Charging is not output. Discharging is
    reported on the grid's side, after its losses.
    """
    links = network.links
    is_line = links.carrier.map(network.carriers.kind) == "line"
    is_tied = links.get(TIED_TO, pd.Series("", links.index)).fillna("") != ""
    is_charging = is_tied & ~is_line
    to_grid_side = links.efficiency.mask(is_line, 1.0)
    table = _common_columns(
        links,
        _energy_gwh(network, network.links_t.p0, links),
        capacity_share=to_grid_side.mask(is_tied, 0.0),
        output_share=to_grid_side.mask(is_charging, 0.0),
    )
    capacity_twkm = links.p_nom_opt * links.length / 1000
    return table.assign(capacity_twkm=capacity_twkm.mask(is_tied, 0.0))


def _stores(network: pypsa.Network) -> pd.DataFrame:
    """Return a row for the energy capacity of each store."""
    stores = network.stores
    new_gwh = stores.e_nom_opt - stores.e_nom
    return stores[["carrier"]].assign(storage_gwh=stores.e_nom_opt, fixed_cost_meur=new_gwh * stores.capital_cost)
