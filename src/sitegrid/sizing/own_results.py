"""What a user's own network built, produced and cost, by carrier and in sitegrid's units."""

import numpy as np
import pandas as pd
import pypsa

from sitegrid.inputs.network.parts import MW_PER_GW, grid_buses
from sitegrid.inputs.tables.names import keyword
from sitegrid.sizing.constraints import TIED_TO
from sitegrid.sizing.offshore import OFFSHORE
from sitegrid.sizing.reserve import LOST_LOAD, is_load_shedding
from sitegrid.sizing.results import COLUMNS
from sitegrid.sizing.system import NetworkSystem

_NOMINAL = {"Generator": "p_nom", "StorageUnit": "p_nom", "Store": "e_nom", "Link": "p_nom", "Process": "p_nom"}
_NOMINAL |= {"Line": "s_nom", "Transformer": "s_nom"}
_KINDS = {"Generator": "generator", "StorageUnit": "storage", "Store": "storage", "Link": "link", "Process": "link"}
_KINDS |= {"Line": "line", "Transformer": "link"}
_OFFSHORE_CARRIERS = ("offwind", "offshore")
_MWH_PER_TWH = _EUR_PER_MEUR = _TONNES_PER_MT = 1e6
_ROUNDING = 1e-6


def _series(network: pypsa.Network, kind: str, attribute: str, names: pd.Index) -> pd.DataFrame:
    series = network.components[kind].dynamic.get(attribute, pd.DataFrame())
    return series.reindex(index=network.snapshots, columns=names).fillna(0)


def _rows(network: pypsa.Network, system: NetworkSystem, kind: str) -> pd.DataFrame:
    """Return a row for each active component of one kind."""
    component = network.components[kind]
    table = component.static[component.static.active]
    nominal, names = _NOMINAL[kind], table.index
    weights = network.snapshot_weightings
    is_extendable = table[f"{nominal}_extendable"]
    built = table[f"{nominal}_opt"].where(is_extendable, table[nominal])
    new = built - table[nominal]
    dispatch = {"Generator": "p", "StorageUnit": "p_dispatch", "Store": "p", "Process": "p"}.get(kind, "p0")
    flow_mw = _series(network, kind, dispatch, names)
    carriers = table.get("carrier", pd.Series("", names)).map(keyword)
    # Load shedding is often stated in kW, through its sign.
    scale = table.sign.abs() if kind == "Generator" else 1.0

    rows = pd.DataFrame({"technology": carriers.mask(carriers == "", keyword(kind)), "kind": _KINDS[kind]})
    rows["fixed_cost_meur"] = new * component.periodized_cost.to_pandas()[names] / _EUR_PER_MEUR
    if "marginal_cost" in table:
        prices = network.get_switchable_as_dense(kind, "marginal_cost")[names]
        rows["variable_cost_meur"] = weights.objective @ (prices * flow_mw) / _EUR_PER_MEUR
    output_mw = flow_mw.clip(lower=0) if kind == "Store" else flow_mw.abs()
    rows["output_twh"] = weights.generators @ output_mw * scale / _MWH_PER_TWH
    if kind == "Store":
        return rows.assign(storage_gwh=built / MW_PER_GW)
    is_counted = table.get(TIED_TO, pd.Series("", names)).fillna("") == ""
    rows["capacity_gw"] = built * scale * is_counted / MW_PER_GW
    rows["new_gw"] = new * scale * is_counted / MW_PER_GW

    if kind == "StorageUnit":
        rows["storage_gwh"] = built * table.max_hours / MW_PER_GW
        rows["curtailed_twh"] = weights.stores @ _series(network, kind, "spill", names) / _MWH_PER_TWH
    elif kind == "Generator":
        varying = names.intersection(network.generators_t.p_max_pu.columns)
        unused_mw = network.generators_t.p_max_pu[varying] * built[varying] - flow_mw[varying]
        rows["curtailed_twh"] = weights.generators @ unused_mw * scale[varying] / _MWH_PER_TWH  # type: ignore[index]
        rows.loc[carriers.str.startswith(_OFFSHORE_CARRIERS), ["technology", "kind"]] = OFFSHORE
        is_shedding = is_load_shedding(table.carrier)
        rows.loc[is_shedding, ["technology", "kind"]] = LOST_LOAD
        rows.loc[is_shedding, ["capacity_gw", "new_gw", "curtailed_twh"]] = 0.0
    elif kind in ("Line", "Link"):
        grid = grid_buses(system.network).index.union(system.hubs.index)
        is_line = table.bus0.isin(grid) & table.bus1.isin(grid)
        rows.loc[is_line, "kind"] = "line"
        rows["capacity_twkm"] = (rows.capacity_gw * table.length / 1000).where(is_line)
    return rows


def breakdown(network: pypsa.Network, system: NetworkSystem) -> pd.DataFrame:
    """Return the capacity, output and costs of each carrier. All offshore wind is the technology ``offshore``.

    Costs of other kinds, such as those of starting up, are the technology ``other_costs``.
    """
    rows = pd.concat(_rows(network, system, kind) for kind in _NOMINAL if len(network.components[kind].static))
    table = rows.reindex(columns=["technology", *COLUMNS]).groupby("technology", sort=False).sum().astype(float)
    table["kind"] = rows.groupby("technology").kind.first()
    if OFFSHORE not in table.index:
        table.loc[OFFSHORE] = [*np.zeros(len(COLUMNS)), OFFSHORE]
    cost_meur = (network.objective or 0) / _EUR_PER_MEUR
    other_meur = cost_meur - table.fixed_cost_meur.sum() - table.variable_cost_meur.sum()
    if abs(other_meur) > _ROUNDING * abs(cost_meur):
        table.loc["other_costs"] = [*np.zeros(len(COLUMNS)), "other"]
        table.loc["other_costs", "variable_cost_meur"] = other_meur
    return table


def emissions_mt(network: pypsa.Network) -> float:
    """Return the CO2 that PyPSA's limits count: that of the generators' fuels, and of the stores that are emptied."""
    t_per_mwh = network.carriers.co2_emissions
    generators = network.generators[network.generators.carrier.map(t_per_mwh).fillna(0) != 0]
    efficiency = network.get_switchable_as_dense("Generator", "efficiency")[generators.index]
    fuel_mwh = network.snapshot_weightings.generators @ (
        _series(network, "Generator", "p", generators.index) / efficiency
    )
    stores = network.stores[~network.stores.e_cyclic]
    emptied_mwh = stores.e_initial - _series(network, "Store", "e", stores.index).iloc[-1]
    from_stores = (emptied_mwh * stores.carrier.map(t_per_mwh)).sum()
    return float((fuel_mwh * generators.carrier.map(t_per_mwh)).sum() + from_stores) / _TONNES_PER_MT


def co2_budget_mt(network: pypsa.Network) -> float:
    """Return the tightest limit on emissions, or NaN if there is none."""
    limits = network.global_constraints.query("carrier_attribute == 'co2_emissions' and sense != '>='")
    return float(limits.constant.min() / _TONNES_PER_MT)
