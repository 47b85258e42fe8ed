"""Seeded random PyPSA networks with every kind of component, as users build them."""

import numpy as np
import pandas as pd
import pypsa


def random_network(seed, periods=40, cyclic=True, ramps=True, power=1.0, money=1.0):
    """In GW and million EUR. ``power`` and ``money`` are the numbers of other units in one of those."""
    rng = np.random.default_rng(seed)
    price = money / power
    network = pypsa.Network(snapshots=pd.date_range("2016-01-01", periods=periods, freq="h"))
    network.snapshot_weightings.loc[:, :] = rng.choice([1.0, 2.0, 3.0], (periods, 1))
    hours = network.snapshot_weightings.objective.sum()

    def series(low, high, *columns):
        return rng.uniform(low, high, (periods, *columns))

    def sized(count, cost, nominal="p_nom"):
        """Some are fixed, some can grow without limit, and some up to one."""
        existing = rng.uniform(0.2, 1, count) * power
        return {
            nominal: existing,
            f"{nominal}_extendable": rng.random(count) < 0.7,
            f"{nominal}_min": existing * rng.integers(0, 2, count),
            f"{nominal}_max": np.where(rng.random(count) < 0.5, np.inf, 3 * existing),
            "capital_cost": rng.uniform(0.5, 1.5, count) * cost * hours * price,
        }

    def names(kind, count):
        return [f"{kind} {number}" for number in range(count)]

    towns = names("town", 4)
    network.add("Carrier", ["AC", "heat", "hydrogen", "wind", "gas"], co2_emissions=[0, 0, 0, 0, 0.2])
    network.add("Bus", [*towns, "heat", "hydrogen"], carrier=["AC"] * 4 + ["heat", "hydrogen"], v_nom=380.0)
    network.add("Load", [*towns, "heat"], bus=[*towns, "heat"], p_set=series(1, 3, 5) * power)
    network.add("Generator", names("shed", 5), bus=[*towns, "heat"], p_nom=1e3 * power, marginal_cost=3 * price)
    wind = np.maximum(series(-0.2, 1, 8), 0)
    network.add("Generator", names("wind", 8), bus=towns[:2] * 4, carrier="wind", p_max_pu=wind, **sized(8, 0.015))
    gas = {"carrier": "gas", "efficiency": rng.uniform(0.4, 0.6, 4), "marginal_cost": series(0.04, 0.09, 4) * price}
    limits = {"ramp_limit_up": 0.3, "ramp_limit_down": 0.4} if ramps else {}
    network.add("Generator", names("gas", 4), bus=towns, p_min_pu=[0, 0, 0, 0.1], **gas, **limits, **sized(4, 0.01))
    network.add(
        "StorageUnit",
        names("dam", 2),
        bus=towns[1:3],
        max_hours=rng.uniform(3, 10, 2),
        efficiency_store=0.9,
        efficiency_dispatch=0.85,
        standing_loss=[0, 0.01],
        inflow=series(0, 0.3, 2) * [1, 0] * power,
        cyclic_state_of_charge=cyclic,
        state_of_charge_initial=0 if cyclic else 0.1 * power,
        **sized(2, 0.008),
    )
    stores = {"e_cyclic": cyclic, "e_initial": 0 if cyclic else 0.1 * power, "standing_loss": [0.02, 0]}
    network.add("Store", names("tank", 2), bus=["heat", "hydrogen"], **stores, **sized(2, 0.0005, "e_nom"))
    network.add(
        "Link",
        ["cable", "pump", "electrolyser", "fuel cell"],
        bus0=[towns[0], towns[1], towns[0], "hydrogen"],
        bus1=[towns[3], "heat", "hydrogen", towns[2]],
        bus2=["", "", "", "heat"],
        efficiency=series(0.9, 1, 4) * [0, 3, 0.7, 0.5] + [1, 0, 0, 0],
        efficiency2=0.3,
        p_min_pu=[-1, 0, 0, 0],
        carrier="AC",
        **sized(4, 0.004),
    )
    ends = {"bus0": towns[:3], "bus1": [*towns[1:3], towns[0]], "length": 100.0, "carrier": "AC"}
    network.add("Line", names("line", 3), x=rng.uniform(20, 60, 3), r=2.0, **ends, **sized(3, 0.002, "s_nom"))
    network.add("Transformer", "transformer", bus0=towns[2], bus1=towns[3], x=0.1, r=0.01, s_nom=power)
    network.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=1.2 * hours * power)
    return network


def awkward_network(seed, periods=48):
    """A random network in MW and EUR, with load shedding at 1e5 EUR/MWh and a random half of the features below.

    Returns it with the options for its model.
    """
    rng = np.random.default_rng([seed, 1])
    network = random_network(seed, periods, cyclic=rng.random() < 0.7, ramps=rng.random() < 0.5, power=1e3, money=1e6)
    generators, towns, options = network.generators, network.buses.index[:4], {}
    generators.loc[generators.index.str.startswith("shed"), ["marginal_cost", "p_nom"]] = 1e5, 1e9

    def free_capacities():
        free = {"capital_cost": 0.0, "p_nom_extendable": True, "p_nom_max": np.inf}
        network.links.loc[["fuel cell", "cable"], list(free)] = list(free.values())
        network.stores.loc["tank 1", ["capital_cost", "e_nom_extendable", "e_nom_max"]] = 0.0, True, np.inf

    def idle_ramps():
        sizes = {"p_nom": rng.uniform(5, 200, 6), "p_nom_extendable": rng.random(6) < 0.5, "capital_cost": 300.0}
        ramps = {"ramp_limit_up": rng.choice([1.0, 2.0, 0.99], 6), "ramp_limit_down": 1.0}
        names = [f"engine {number}" for number in range(6)]
        network.add(
            "Generator", names, bus=rng.choice(towns, 6), marginal_cost=rng.uniform(60, 200, 6), **sizes, **ramps
        )

    def no_emissions():
        network.generators["p_min_pu"] = 0.0
        network.global_constraints["constant"] = 0.0

    def shedding_in_kw():
        network.add("Generator", "shed in kW", bus=towns[0], sign=1e-3, p_nom=1e9, marginal_cost=90.0)

    def must_run():
        fixed = {"p_min_pu": 0.8, "p_max_pu": 0.8, "p_nom_extendable": True, "capital_cost": 9e3}
        network.add("Generator", "geothermal", bus=towns[2], **fixed)

    def dead_end():
        network.add("Bus", "unused")
        network.add("Link", "to unused", bus0=towns[1], bus1="unused", p_nom_extendable=True, capital_cost=1.0)
        network.add("Store", "unused", bus="unused", e_nom_extendable=True, e_cyclic=True, capital_cost=0.1)

    def commitment():
        times = {"min_up_time": rng.integers(1, 5, 3), "min_down_time": rng.integers(1, 5, 3), "up_time_before": 0}
        costs = {"marginal_cost": rng.uniform(10, 70, 3), "start_up_cost": 2e3, "shut_down_cost": 2e3}
        limits = {"p_nom": rng.uniform(100, 400, 3), "p_min_pu": 0.4, "ramp_limit_up": 0.5, "ramp_limit_down": 0.5}
        names = [f"coal {number}" for number in range(3)]
        network.add("Generator", names, bus=rng.choice(towns, 3), committable=True, **times, **costs, **limits)
        options["linearized_unit_commitment"] = True

    def scenarios():
        network.set_scenarios({"calm": 0.3, "windy": 0.7})
        network.generators_t.p_max_pu.loc[:, "calm"] = 0.6 * network.generators_t.p_max_pu["calm"].to_numpy()

    for add_feature in (free_capacities, idle_ramps, no_emissions, shedding_in_kw, must_run, dead_end):
        if rng.random() < 0.5:
            add_feature()
    rng.choice([commitment, scenarios, lambda: None])()
    return network, options
