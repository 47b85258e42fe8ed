"""Small PyPSA networks as their users build them, in MW and EUR."""

import numpy as np
import pandas as pd
import pypsa
from systems import small_system

from sitegrid.config.stages import Sizing
from sitegrid.inputs.network.parts import bus_table, candidate_sites, load_gw
from sitegrid.sizing.system import NetworkSystem

OFFSHORE = ["offwind*"]
NO_FURTHER_RULES = Sizing(extendable=["offshore"], co2_share=None, reserve_margin=None)


def two_snapshots():
    """A flat 1,000 MW, for 3,000 h and then 1,000 h. Gas costs 100 EUR/MWh, and wind 100,000 EUR/MW.

    Each site holds 1,000 MW. Long blows at 0.6 in the first snapshot, and Short at 1 in the second.
    """
    network = pypsa.Network(snapshots=pd.to_datetime(["2016-01-01 00:00", "2016-05-05 00:00"]))
    network.snapshot_weightings.loc[:, :] = np.array([[3000.0], [1000.0]])
    network.add("Carrier", ["AC", "gas", "offwind-ac"], co2_emissions=[0, 0.5, 0])
    network.add("Bus", "Paris", carrier="AC", country="FR", x=2.3, y=48.9)
    network.add("Load", "load", bus="Paris", p_set=1000)
    network.add("Generator", "gas", bus="Paris", carrier="gas", p_nom=1000, marginal_cost=100)
    wind = {"bus": "Paris", "carrier": "offwind-ac", "p_nom_extendable": True, "p_nom_max": 1000, "capital_cost": 1e5}
    network.add("Generator", "Long", p_max_pu=[0.6, 0], **wind)
    network.add("Generator", "Short", p_max_pu=[0, 1], **wind | {"capital_cost": 4e4})
    return network


def meshed(seed):
    """Three buses in a loop, with unequal weights, a heat sector, storage, a CO2 limit and a limit on floating wind."""
    rng = np.random.default_rng(seed)
    lengths_h = np.array([2, 5, 3, 8, 2, 4])
    starts = pd.Timestamp("2016-02-01") + pd.to_timedelta(lengths_h.cumsum() - lengths_h, "h")
    network = pypsa.Network(snapshots=starts)
    network.meta = {"run": {"name": "theirs"}, "data": {"theirs": 1}}
    network.snapshot_weightings.loc[:, :] = lengths_h[:, None].astype(float)
    network.add("Carrier", ["AC", "heat", "gas", "offwind-ac", "offwind-float"], co2_emissions=[0, 0, 0.2, 0, 0])
    buses = ["FR0", "FR1", "BE0"]
    network.add("Bus", buses, carrier="AC", country=["FR", "FR", "BE"], x=[0.5, 2.5, 4.0], y=[49.0, 50.0, 50.8])
    network.add("Bus", "FR0 heat", carrier="heat", location="FR0")
    lines = {"x": [0.1, 0.2, 0.3], "r": 0.01, "s_nom": 150, "s_nom_min": 150, "s_nom_extendable": True, "length": 150}
    network.add(
        "Line", ["a", "b", "c"], bus0=buses, bus1=[*buses[1:], buses[0]], capital_cost=300, carrier="AC", **lines
    )
    loads = pd.DataFrame(rng.uniform(400, 1200, (6, 4)), starts, [*buses, "FR0 heat"])
    network.add("Load", loads.columns, bus=loads.columns, p_set=loads)
    sized = {"p_nom_extendable": True}
    gas = {"carrier": "gas", "efficiency": 0.5, "capital_cost": 150, "marginal_cost": 70, **sized}
    network.add("Generator", buses, suffix=" gas", bus=buses, **gas)
    network.add("Generator", buses, suffix=" load", bus=buses, carrier="load", sign=1e-3, p_nom=1e9, marginal_cost=0.5)
    network.add(
        "Link", "heat pump", bus0="FR0", bus1="FR0 heat", efficiency=3, capital_cost=90, carrier="heat", **sized
    )
    chp = {"bus0": "FR1", "bus1": "FR0 heat", "bus2": "BE0", "efficiency": 0.5, "efficiency2": 0.3, "p_nom": 50}
    network.add("Link", "three ports", carrier="heat", **chp)
    network.add(
        "StorageUnit", "battery", bus="FR1", max_hours=6, capital_cost=200, cyclic_state_of_charge=True, **sized
    )

    names = pd.Index([f"wind {number}" for number in range(6)])
    existing_mw = [200, 0, 0, 0, 0, 0]
    network.add(
        "Generator",
        names,
        bus=["FR0", "FR0", "FR1", "FR1", "BE0", "BE0"],
        carrier=["offwind-ac", "offwind-float"] * 3,
        p_nom=existing_mw,
        p_nom_min=existing_mw,
        p_nom_max=rng.uniform(500, 1500, 6),
        p_max_pu=pd.DataFrame(np.clip(rng.normal(0.5, 0.35, (6, 6)), 0, 1), starts, names),
        capital_cost=rng.uniform(400, 800, 6),
        marginal_cost=rng.uniform(0, 5, 6),
        **sized,
    )
    network.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=15_000)
    limit = {"type": "tech_capacity_expansion_limit", "carrier_attribute": "offwind-float", "sense": "<="}
    network.add("GlobalConstraint", "floating", constant=900, **limit)
    return network


def system_of(network, **changes):
    """The system whose candidates are the network's offshore generators."""
    sites, factors = candidate_sites(network, OFFSHORE)
    parts = {"sites": sites, "site_factors": factors, "candidates": sites.index, "sites_are_generators": True}
    parts["technologies"] = small_system([1], {})[0].technologies.assign(capex_meur_per_gw=1.0)
    return NetworkSystem(network=network, load_gw=load_gw(network), buses=bus_table(network), **parts | changes)


def pypsa_cost_meur(network, closed=()):
    """The optimum by PyPSA alone, without some generators."""
    network = network.copy()
    network.remove("Generator", list(closed))
    assert network.optimize(include_objective_constant=True, log_to_console=False) == ("ok", "optimal")
    return network.objective / 1e6
