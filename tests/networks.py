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
