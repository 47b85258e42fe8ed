"""Operate a design in a year of weather, with all its capacities fixed. Units are GW, million EUR and kt of CO2."""

from typing import Any

import pandas as pd
import pypsa

from sitegrid.config.stages import Sizing
from sitegrid.sizing import results
from sitegrid.sizing.build import build_network
from sitegrid.sizing.reserve import LOST_LOAD
from sitegrid.sizing.solver import Solver
from sitegrid.sizing.system import System

_NOMINAL = {"Generator": "p_nom", "Link": "p_nom", "Store": "e_nom"}
_BUDGET = "co2_budget"
_EXCESS = "co2_excess"
# An interior-point solver leaves less than this of a capacity that is not built, or of load that is served.
_ROUNDING_GW = 1e-6
_UNSERVED_GW = 1e-4
_HOURS_PER_WEEK = 168


def operate(design: pypsa.Network, system: System, settings: Sizing, solver: Solver) -> dict[str, Any]:
    """Return the cost and the results of a sized network in the periods of ``system``, which has the same sites.

    The reserve margin does not apply. Emissions above the budget are paid at the design's price of that budget. That
    price is the budget's dual, so in the periods that it was sized on, a design costs what it was sized at.
    """
    system = system.with_wakes_of(design.generators.p_nom_opt[system.site_generators].to_numpy())
    network = build_network(system, settings.model_copy(update={"reserve_margin": None, "min_offshore_gw": {}}))
    fixed_cost_meur = _fix_capacities(network, design)
    co2_price = abs(float(design.global_constraints.mu.fillna(0).get(_BUDGET, 0.0)))
    solver.optimize(network, extra_functionality=lambda network, _: _allow_excess(network, co2_price))

    excess_kt = float(network.model[_EXCESS].solution) if _EXCESS in network.model.variables else 0.0
    breakdown = results.breakdown(network, co2_price * excess_kt)
    series = _series(network, system)
    return network.meta["solution"] | {
        "system_cost_meur": fixed_cost_meur + (network.objective or 0),
        "fixed_cost_meur": fixed_cost_meur,
        "unserved_gwh": 1000 * breakdown.output_twh[LOST_LOAD],
        "unserved_hours": system.step_hours * int((series.unserved_gw > _UNSERVED_GW).sum()),
        "curtailed_twh": breakdown.curtailed_twh.sum(),
        "offshore_curtailed_twh": breakdown.curtailed_twh["offshore"],
        "co2_mt": results.emissions_mt(network),
        "co2_budget_mt": network.global_constraints.constant.sum(min_count=1) / 1000,
        "co2_price_eur_per_t": 1000 * co2_price,
        "co2_charge_meur": co2_price * excess_kt,
        "hours": system.hours,
        "worst_week": _worst_week(series, system.step_hours),
    }


def _fix_capacities(network: pypsa.Network, design: pypsa.Network) -> float:
    """Give each extendable component the design's capacity. Return what the new capacity costs over the periods."""
    cost_meur = 0.0
    for kind, nominal in _NOMINAL.items():
        table = network.components[kind].static
        names = table.index[table[f"{nominal}_extendable"]]
        new = design.components[kind].static[f"{nominal}_opt"][names] - table[nominal][names]
        cost_meur += float(new @ table.capital_cost[names])
        table.loc[names, nominal] += new.where(new > _ROUNDING_GW, 0.0)
        table.loc[names, f"{nominal}_extendable"] = False
    return cost_meur


def _allow_excess(network: pypsa.Network, price: float) -> None:
    """Let emissions exceed the budget at a price."""
    model, name = network.model, f"GlobalConstraint-{_BUDGET}"
    if name not in model.constraints:
        return
    emissions, budget = model.constraints[name].lhs, model.constraints[name].rhs
    model.remove_constraints(name)
    if price:
        excess = model.add_variables(0, name=_EXCESS)
        model.add_constraints(emissions - excess <= budget, name=name)
        model.add_objective(model.objective.expression + price * excess, overwrite=True)


def _series(network: pypsa.Network, system: System) -> pd.DataFrame:
    """Return the whole system's load and what meets it, in each period."""
    kinds = network.generators.carrier.map(network.carriers.kind)
    output = network.generators_t.p.reindex(columns=kinds.index, fill_value=0.0)
    is_storage = network.links.carrier.map(network.carriers.kind) == "storage"
    at_grid = [
        -flow.reindex(columns=network.links.index[is_storage & buses.isin(system.buses.index)], fill_value=0.0)
        for flow, buses in ((network.links_t.p0, network.links.bus0), (network.links_t.p1, network.links.bus1))
    ]
    from_storage = pd.concat([*at_grid, network.storage_units_t.p], axis=1).reindex(network.snapshots).sum(axis=1)
    is_wind, is_unserved = kinds.isin(["offshore", "onshore"]), kinds == LOST_LOAD
    return pd.DataFrame(
        {
            "load_gw": system.load_gw.sum(axis=1).to_numpy(),
            "wind_gw": output.loc[:, is_wind].sum(axis=1),
            "other_plants_gw": output.loc[:, ~is_wind & ~is_unserved].sum(axis=1),
            "storage_gw": from_storage,
            "unserved_gw": output.loc[:, is_unserved].sum(axis=1),
        }
    )


def _worst_week(series: pd.DataFrame, step_hours: int) -> dict[str, list[Any]]:
    """Return the week with the most unserved energy. If all is served, that with the most load beyond the wind."""
    length = min(_HOURS_PER_WEEK // step_hours, len(series))
    is_short = series.unserved_gw.max() > _UNSERVED_GW
    stress = series.unserved_gw if is_short else series.load_gw - series.wind_gw
    # A week must not span months that the study leaves out.
    is_whole = series.index.to_series().diff(length - 1) == pd.Timedelta(hours=step_hours * (length - 1))
    sums = stress.rolling(length).sum().where(is_whole, -float("inf")).to_numpy()
    # Of the weeks that hold the same shortfall, the middle one shows it best.
    worst = (sums >= sums.max() - _UNSERVED_GW).nonzero()[0]
    worst = worst[worst < worst[0] + length]
    end = max(worst[len(worst) // 2] + 1, length)
    week = series.iloc[end - length : end].round(6)
    return {"time": week.index.strftime("%Y-%m-%d %H:%M").tolist(), **week.to_dict("list")}
