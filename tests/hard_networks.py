"""Small networks on which an interior-point solver that exploits time goes wrong most easily."""

import numpy as np
import pandas as pd
import pypsa


def _ring(buses: int, hours: int, rng: np.random.Generator) -> pypsa.Network:
    """A ring of buses, each with a load and extendable wind and gas."""
    n = pypsa.Network()
    n.set_snapshots(range(hours))
    n.snapshot_weightings["objective"] = 8760 / hours
    names = pd.Index([f"b{i}" for i in range(buses)])
    load, wind = (pd.DataFrame(rng.random((hours, buses)), n.snapshots, names) for _ in range(2))
    n.add("Bus", names)
    n.add("Load", names, bus=names, p_set=500 + 500 * load)
    n.add("Generator", names, suffix=" wind", bus=names, p_nom_extendable=True, capital_cost=1e5, p_max_pu=wind)
    n.add("Generator", names, suffix=" gas", bus=names, p_nom_extendable=True, capital_cost=5e4, marginal_cost=80)
    n.add("Link", names, suffix=" tie", bus0=names, bus1=np.roll(names, 1), p_nom=200, p_min_pu=-1)
    return n


def free_capacity(seed: int = 0) -> pypsa.Network:
    """A battery whose discharger costs nothing and has no limit."""
    n = _ring(3, 168, np.random.default_rng(seed))
    n.add("Bus", "battery")
    n.add("Store", "battery", bus="battery", e_nom_extendable=True, e_cyclic=True, capital_cost=1e4)
    n.add("Link", "charger", bus0="b0", bus1="battery", efficiency=0.95, p_nom_extendable=True, capital_cost=2e4)
    n.add("Link", "discharger", bus0="battery", bus1="b0", efficiency=0.95, p_nom_extendable=True, capital_cost=0)
    return n


def idle_ramps(units: int = 200, ramp: float = 1.0, seed: int = 0) -> pypsa.Network:
    """Many plants whose ramp limits cannot bind."""
    rng = np.random.default_rng(seed)
    n = _ring(5, 168, rng)
    n.add(
        "Generator",
        [f"unit {i}" for i in range(units)],
        bus=rng.choice(n.buses.index, units),
        p_nom=rng.uniform(5, 20, units),
        marginal_cost=rng.uniform(10, 70, units),
        ramp_limit_up=ramp,
        ramp_limit_down=ramp,
    )
    return n


def linearised_commitment(seed: int = 0) -> pypsa.Network:
    """Plants with minimum outputs and times, to be solved with ``linearized_unit_commitment=True``."""
    rng, units = np.random.default_rng(seed), 12
    n = _ring(3, 48, rng)
    switching = rng.uniform(500, 5000, units)
    n.add(
        "Generator",
        [f"unit {i}" for i in range(units)],
        bus=rng.choice(n.buses.index, units),
        committable=True,
        p_nom=rng.uniform(100, 400, units),
        p_min_pu=rng.uniform(0.2, 0.5, units),
        marginal_cost=rng.uniform(10, 70, units),
        start_up_cost=switching,
        shut_down_cost=switching,
        min_up_time=rng.integers(1, 6, units),
        min_down_time=rng.integers(1, 6, units),
        ramp_limit_up=0.5,
        ramp_limit_down=0.5,
    )
    return n


def prepared_model(seed: int = 0) -> pypsa.Network:
    """A network whose model has been built, with a cap of 100 MW on one wind farm."""
    n = _ring(3, 24, np.random.default_rng(seed))
    model = n.optimize.create_model(include_objective_constant=True)
    model.add_constraints(model["Generator-p_nom"].loc["b0 wind"] <= 100, name="wind cap")
    return n


def scenarios(count: int = 16, seed: int = 0) -> pypsa.Network:
    """Scenarios of wind that share only the capacities."""
    rng = np.random.default_rng(seed)
    n = _ring(20, 168, rng)
    n.add("StorageUnit", n.buses.index, bus=n.buses.index, p_nom=200, max_hours=4, cyclic_state_of_charge=True)
    n.set_scenarios({f"s{i}": 1 / count for i in range(count)})
    n.generators_t.p_max_pu.loc[:, :] = rng.random(n.generators_t.p_max_pu.shape)
    return n
