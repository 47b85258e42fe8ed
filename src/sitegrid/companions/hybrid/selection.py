"""Which equipment goes together: whole units, numbers of types, one DC voltage, and the stages of conversion."""

import linopy
import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.algebra import along, total
from sitegrid.companions.hybrid.problem import FEEDS, Problem


def add_counts(model: linopy.Model, problem: Problem, most: pd.Series) -> None:
    """n[.], between 0 and ``most``."""
    items = problem.items
    whole = ~items.kind.isin(problem.settings.choice.continuous)
    count = model.add_variables(0, along(most, "item"), [items.index], name="count")
    if whole.any():
        units = model.add_variables(0, along(np.floor(most[whole] + 1e-9), "item"), name="units", integer=True)
        model.add_constraints(count.sel(item=items.index[whole].to_numpy()) == units, name="whole_units")


def switched(problem: Problem) -> pd.Index:
    """The items that some rule may forbid or force. Only they need a binary z[.], and with it a bound."""
    items, choice = problem.items, problem.settings.choice
    turbine, panel, bank = (items.kind == kind for kind in ("turbine", "panel", "bank"))
    heights = items.hub_height_m[turbine].value_counts()
    too_many_turbines = heights.max() > (choice.max_turbine_types or np.inf)
    too_many_heights = len(heights) > (choice.max_hub_heights or np.inf)
    needed = (
        (items.min_count > np.where(items.kind.isin(choice.continuous), 0, 1))
        | (turbine & (too_many_turbines or too_many_heights))
        | (panel & (panel.sum() > (choice.max_panel_types or np.inf)))
        | (bank & (bank.sum() > 1))
        | (items.dc_voltage_v.notna() & (items.dc_voltage_v.nunique() > 1))
    )
    return items.index[needed]


def add_choices(model: linopy.Model, problem: Problem, most: pd.Series) -> None:
    """The rules that need binaries. Each is left out where the catalogue cannot break it."""
    items, choice = problem.items.loc[switched(problem)], problem.settings.choice
    if items.empty:
        return
    model.add_variables(coords=[items.index], name="used", binary=True)
    bound_counts(model, items, most[items.index])
    turbines = items[items.kind == "turbine"]
    for height, rows in turbines.groupby("hub_height_m"):
        limit_types(model, rows, choice.max_turbine_types, f"turbine_types_{height}")
    limit_groups(model, turbines.hub_height_m, choice.max_hub_heights)
    limit_types(model, items[items.kind == "panel"], choice.max_panel_types, "panel_types")
    limit_types(model, items[items.kind == "bank"], 1, "bank_types")
    limit_groups(model, items.dc_voltage_v.dropna(), 1)


def bound_counts(model: linopy.Model, items: pd.DataFrame, most: pd.Series) -> None:
    """4.2, 6.2 and 8.12 [P]."""
    count, used = model.variables["count"].sel(item=items.index.to_numpy()), model.variables["used"]
    model.add_constraints(count <= used * along(most, "item"), name="most_units")
    model.add_constraints(count >= used * along(items.min_count, "item"), name="fewest_units")


def limit_types(model: linopy.Model, rows: pd.DataFrame, most: int | None, name: str) -> None:
    """4.3, 6.3 and 8.14 [P]. The last is an inequality here, so that a plant may do without a battery."""
    if most and len(rows) > most:
        model.add_constraints(total(model.variables["used"], pd.Series(1, rows.index)) <= most, name=name)


def limit_groups(model: linopy.Model, groups: pd.Series, most: int | None) -> None:
    """4.4 [P] for hub heights. Block 3 [R], in place of 8.13, for DC voltages."""
    position, values = groups.factorize()
    if most and len(values) > most:
        name = str(groups.name)
        chosen = model.add_variables(coords=[pd.RangeIndex(len(values), name="group")], name=name, binary=True)
        own = chosen.isel(group=position).rename(group="item").assign_coords(item=groups.index.to_numpy())
        model.add_constraints(model.variables["used"].sel(item=groups.index.to_numpy()) <= own, name=f"in_{name}")
        model.add_constraints(chosen.sum() <= most, name=f"most_{name}")


def size_conversion(model: linopy.Model, problem: Problem) -> None:
    """Blocks 5 and 7 [R]. A stage that the catalogue lacks is free."""
    for stage, source in FEEDS.items():
        rows = problem.of_kind(stage, source)
        if rows.kind.nunique() == 2:
            surplus = rows.power_kw * np.where(rows.kind == stage, 1, -1)
            model.add_constraints(total(model.variables["count"], surplus) >= 0, name=f"{stage}_rating")


def size_transformers(model: linopy.Model, problem: Problem) -> None:
    """Block 9 [R]."""
    if len(rows := problem.of_kind("transformer")):
        needed_kw = problem.settings.reliability.reserve_factor * problem.year.medium_voltage_peak_kw
        model.add_constraints(total(model.variables["count"], rows.power_kw) >= needed_kw, name="transformer_rating")


def balance_power(model: linopy.Model, problem: Problem) -> None:
    """Block 1 [R]. The adequacy case implies it, but as one row it gives the solver better cuts."""
    rows, efficiency = problem.of_kind("diesel", "inverter"), problem.settings.efficiency
    if (rows.kind == "inverter").any():
        delivered = rows.power_kw * np.where(
            rows.kind == "diesel", efficiency.diesel_to_load, efficiency.inverter_to_load
        )
        needed_kw = problem.settings.reliability.reserve_factor * problem.year.load_kw.max()
        model.add_constraints(total(model.variables["count"], delivered) >= needed_kw, name="power_balance")
