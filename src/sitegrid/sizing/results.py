"""What a solved network built, produced and cost."""

import math
from typing import Any

import pandas as pd
import pypsa

from sitegrid.core.errors import SolverError
from sitegrid.sizing.constraints import TIED_TO
from sitegrid.sizing.network import LOST_LOAD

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


def breakdown(network: pypsa.Network) -> pd.DataFrame:
    """A row for each technology. Fixed and variable costs sum to the objective, or this fails."""
    hours = network.snapshot_weightings.objective
    generators, reservoirs, stores, links = (
        network.generators,
        network.storage_units,
        network.stores,
        network.links,
    )

    def energy_gwh(series: pd.DataFrame, table: pd.DataFrame) -> pd.Series:
        return (hours @ series.reindex(index=hours.index, columns=table.index).fillna(0).abs()).astype(float)

    def rows(table: pd.DataFrame, flow_gwh: pd.Series, rating: Any = 1.0, delivered: Any = 1.0) -> pd.DataFrame:
        new = table.p_nom_opt - table.p_nom
        return table[["carrier"]].assign(
            capacity_gw=table.p_nom_opt * rating,
            new_gw=new * rating,
            output_twh=flow_gwh * delivered / 1000,
            fixed_cost_meur=new * table.capital_cost,
            variable_cost_meur=flow_gwh * table.marginal_cost,
        )

    kind = network.carriers.kind
    output_gwh = energy_gwh(network.generators_t.p, generators)
    available_gwh = (
        energy_gwh(network.get_switchable_as_dense("Generator", "p_max_pu"), generators) * generators.p_nom_opt
    )
    curtailable = ~generators.carrier.map(kind).isin(["thermal", LOST_LOAD])
    is_line = links.carrier.map(kind) == "line"
    leads = links.get(TIED_TO, pd.Series("", links.index)).fillna("") == ""
    grid_side = links.efficiency.where(~is_line, 1.0)
    parts = [
        rows(generators, output_gwh, rating=generators.carrier != LOST_LOAD).assign(
            curtailed_twh=(available_gwh - output_gwh) * curtailable / 1000
        ),
        rows(reservoirs, energy_gwh(network.storage_units_t.p_dispatch, reservoirs)).assign(
            storage_gwh=reservoirs.p_nom * reservoirs.max_hours,
            curtailed_twh=energy_gwh(network.storage_units_t.spill, reservoirs) / 1000,
        ),
        rows(links, energy_gwh(network.links_t.p0, links), grid_side * leads, grid_side * (leads | is_line)).assign(
            capacity_twkm=links.p_nom_opt * links.length * leads / 1000
        ),
        stores[["carrier"]].assign(
            storage_gwh=stores.e_nom_opt,
            fixed_cost_meur=(stores.e_nom_opt - stores.e_nom) * stores.capital_cost,
        ),
    ]
    table = pd.concat(parts).reindex(columns=["carrier", *COLUMNS]).groupby("carrier").sum().astype(float)
    table = table.reindex(kind.index[kind != "bus"], fill_value=0.0).rename_axis("technology")
    total = table.fixed_cost_meur.sum() + table.variable_cost_meur.sum()
    if not math.isclose(total, network.objective or 0, rel_tol=1e-6, abs_tol=1e-6):
        raise SolverError(f"The costs sum to {total} million EUR, but the objective is {network.objective}.")
    return table.assign(kind=kind)


def emissions_mt(network: pypsa.Network) -> float:
    generators = network.generators
    intensity = generators.carrier.map(network.carriers.co2_emissions) / generators.efficiency
    return float(network.snapshot_weightings.generators @ network.generators_t.p @ intensity / 1000)
