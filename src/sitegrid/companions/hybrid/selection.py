"""The rules for combining equipment: whole units, the number of types, one DC voltage, and matching ratings."""

import linopy
import numpy as np
import pandas as pd

from sitegrid.companions.hybrid.expressions import to_array, weighted_sum
from sitegrid.companions.hybrid.problem import FEEDS, DesignProblem


def add_counts(model: linopy.Model, problem: DesignProblem, max_counts: pd.Series) -> None:
    """Add the variable ``count`` (n) for each item, and make it an integer unless its kind is continuous."""
    items = problem.items
    in_whole_units = ~items.kind.isin(problem.settings.choice.continuous)
    count = model.add_variables(0, to_array(max_counts, "item"), [items.index], name="count")
    if in_whole_units.any():
        max_units = np.floor(max_counts[in_whole_units] + 1e-9)
        units = model.add_variables(0, to_array(max_units, "item"), name="units", integer=True)
        model.add_constraints(count.sel(item=items.index[in_whole_units].to_numpy()) == units, name="whole_units")


def items_with_binaries(problem: DesignProblem) -> pd.Index:
    """Return the items that a rule of choice applies to. Only they need the binary ``used`` (z), and so a bound."""
    items, choice = problem.items, problem.settings.choice
    # Whole units meet a `min_count` of 1 without a binary.
    needs_binary = items.min_count > np.where(items.kind.isin(choice.continuous), 0, 1)
    turbines_by_height = items.hub_height_m[items.kind == "turbine"].value_counts()
    too_many_turbines = turbines_by_height.max() > (choice.max_turbine_types or np.inf)
    too_many_heights = len(turbines_by_height) > (choice.max_hub_heights or np.inf)
    if too_many_turbines or too_many_heights:
        needs_binary |= items.kind == "turbine"
    if len(problem.of_kind("panel")) > (choice.max_panel_types or np.inf):
        needs_binary |= items.kind == "panel"
    if len(problem.of_kind("bank")) > 1:
        needs_binary |= items.kind == "bank"
    if items.dc_voltage_v.nunique() > 1:
        needs_binary |= items.dc_voltage_v.notna()
    return items.index[needs_binary]


def add_choices(model: linopy.Model, problem: DesignProblem, max_counts: pd.Series) -> None:
    """Add the rules that need binaries. A rule is left out if no choice from the catalogue can break it."""
    items = problem.items.loc[items_with_binaries(problem)]
    choice = problem.settings.choice
    if items.empty:
        return
    model.add_variables(coords=[items.index], name="used", binary=True)
    bound_counts(model, items, max_counts[items.index])
    turbines = items[items.kind == "turbine"]
    for height, rows in turbines.groupby("hub_height_m"):
        limit_types(model, rows, choice.max_turbine_types, f"turbine_types_{height}")
    limit_groups(model, turbines.hub_height_m, choice.max_hub_heights)
    limit_types(model, items[items.kind == "panel"], choice.max_panel_types, "panel_types")
    limit_types(model, items[items.kind == "bank"], 1, "bank_types")
    limit_groups(model, items.dc_voltage_v.dropna(), 1)


def bound_counts(model: linopy.Model, items: pd.DataFrame, max_counts: pd.Series) -> None:
    """Keep the count of an item between its bounds if it is used, and at 0 if not (4.2, 6.2 and 8.12 [P])."""
    count = model.variables["count"].sel(item=items.index.to_numpy())
    used = model.variables["used"]
    model.add_constraints(count <= used * to_array(max_counts, "item"), name="most_units")
    model.add_constraints(count >= used * to_array(items.min_count, "item"), name="fewest_units")


def limit_types(model: linopy.Model, rows: pd.DataFrame, limit: int | None, name: str) -> None:
    """Allow at most ``limit`` of these items to be used (4.3, 6.3 and 8.14 [P]).

    8.14 is an equality in the paper. Here it is an inequality, so that a plant can do without a battery.
    """
    if limit and len(rows) > limit:
        model.add_constraints(weighted_sum(model.variables["used"], pd.Series(1, rows.index)) <= limit, name=name)


def limit_groups(model: linopy.Model, groups: pd.Series, limit: int | None) -> None:
    """Allow the items in use to have at most ``limit`` different values in ``groups``, a column of the catalogue.

    For hub heights this is 4.4 [P]. For DC voltages it is block 3 [R], which replaces 8.13.
    """
    position, values = groups.factorize()
    if limit and len(values) > limit:
        name = str(groups.name)
        chosen = model.add_variables(coords=[pd.RangeIndex(len(values), name="group")], name=name, binary=True)
        group_is_chosen = chosen.isel(group=position).rename(group="item").assign_coords(item=groups.index.to_numpy())
        model.add_constraints(
            model.variables["used"].sel(item=groups.index.to_numpy()) <= group_is_chosen, name=f"in_{name}"
        )
        model.add_constraints(chosen.sum() <= limit, name=f"most_{name}")


def size_conversion(model: linopy.Model, problem: DesignProblem) -> None:
    """Make the rectifiers match the rating of the turbines, and the converters that of the panels (blocks 5 and 7 [R]).

    If the catalogue has no rectifiers or no converters, that conversion is free and unlimited.
    """
    for stage, source in FEEDS.items():
        rows = problem.of_kind(stage, source)
        if rows.kind.nunique() == 2:
            surplus = rows.power_kw * np.where(rows.kind == stage, 1, -1)
            model.add_constraints(weighted_sum(model.variables["count"], surplus) >= 0, name=f"{stage}_rating")


def size_transformers(model: linopy.Model, problem: DesignProblem) -> None:
    """Make the transformers carry the peak load at medium voltage, times the reserve factor (block 9 [R])."""
    rows = problem.of_kind("transformer")
    if len(rows):
        needed_kw = problem.settings.reliability.reserve_factor * problem.year.medium_voltage_peak_kw
        rating_kw = weighted_sum(model.variables["count"], rows.power_kw)
        model.add_constraints(rating_kw >= needed_kw, name="transformer_rating")


def balance_power(model: linopy.Model, problem: DesignProblem) -> None:
    """Make the diesel sets and the inverters together carry the peak load, times the reserve factor (block 1 [R]).

    The adequacy case implies this. As a single row, however, it lets the solver derive stronger cuts.
    """
    rows, efficiency = problem.of_kind("diesel", "inverter"), problem.settings.efficiency
    if (rows.kind == "inverter").any():
        to_load = np.where(rows.kind == "diesel", efficiency.diesel_to_load, efficiency.inverter_to_load)
        delivered = rows.power_kw * to_load
        needed_kw = problem.settings.reliability.reserve_factor * problem.year.load_kw.max()
        model.add_constraints(weighted_sum(model.variables["count"], delivered) >= needed_kw, name="power_balance")
