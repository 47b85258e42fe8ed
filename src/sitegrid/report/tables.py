"""The paper's Tables 1 and 3 to 7, for this study."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from sitegrid.core.store import load_table, open_dataset
from sitegrid.report.summary import base_runs, with_first

PAPER = "paper_"
"""The prefix of a column that holds published values."""
_RUN_KEYS = ["partitioned", "weather_year", "scheme"]
_ROW_KEYS = ["country", "technology", *_RUN_KEYS]


def build_table(number: int, files: Mapping[str, str]) -> pd.DataFrame:
    """Return the table that has this number in the paper. ``files`` holds the paths that the catalogue names."""
    match number:
        case 1:
            return candidates(load_table(files["survey"]))
        case 3:
            return system_design(load_table(files["summary"]), load_table(files["costs"]))
        case 4:
            return multi_year(load_table(files["summary"]), load_table(files["costs"]))
        case 5:
            with open_dataset(files["hydro"]) as hydro:
                return flood_thresholds(hydro)
        case 6:
            with open_dataset(files["hydro"]) as hydro:
                return flow_multipliers(hydro)
        case 7:
            return pumped_storage(load_table(files["fleet"]))
    raise ValueError(f"The report has no Table {number}.")


def _grouped_costs(costs: pd.DataFrame, run: str) -> pd.DataFrame:
    """Return one run's results by technology, with all kinds of line added up as the technology "grid"."""
    table = costs[costs.run == run]
    technology = table.technology.mask(table.kind == "line", "grid")
    return table.groupby(technology, sort=False).sum(numeric_only=True)


def candidates(survey: pd.DataFrame) -> pd.DataFrame:
    """Return Table 1: each country's target, candidates, legacy sites and quota."""
    return survey[["country", "target_gw", "candidates", "legacy_sites", "target_sites", "quota"]]


def system_design(summary: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """Return Table 3: the capacities, output and cost of each one-year run of the base case."""
    rows = []
    for _, run in base_runs(summary, several_years=False).iterrows():
        table = _grouped_costs(costs, run.run).reindex(["offshore", "ocgt", "ccgt", "battery", "grid"], fill_value=0.0)
        rows.append(
            {
                **run[_RUN_KEYS],
                "offshore_gw": table.capacity_gw["offshore"],
                "offshore_twh": table.output_twh["offshore"],
                "curtailed_twh": table.curtailed_twh["offshore"],
                "ocgt_gw": table.capacity_gw["ocgt"],
                "ocgt_twh": table.output_twh["ocgt"],
                "ccgt_gw": table.capacity_gw["ccgt"],
                "ccgt_twh": table.output_twh["ccgt"],
                "battery_gwh": table.storage_gwh["battery"],
                "grid_twkm": table.capacity_twkm["grid"],
                "grid_twh": table.output_twh["grid"],
                "cost_bn_eur": run.system_cost_meur / 1000,
            }
        )
    return pd.DataFrame(rows)


def multi_year(summary: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    """Return Table 4: the capacity, output and costs of each technology, in each base run over several years."""
    parts = []
    for _, run in base_runs(summary, several_years=True).iterrows():
        table = _grouped_costs(costs, run.run)
        is_grid = table.index == "grid"
        part = pd.DataFrame(
            {
                "capacity_gw": table.capacity_gw.mask(is_grid | (table.index == "lost_load")),
                "capacity_twkm": table.capacity_twkm.where(is_grid),
                "fixed_bn_eur": table.fixed_cost_meur / 1000,
                "output_twh": table.output_twh,
                "variable_bn_eur": table.variable_cost_meur / 1000,
            }
        )
        part.loc["total"] = part[["fixed_bn_eur", "variable_bn_eur"]].sum()
        part["cost_bn_eur"] = part.fixed_bn_eur + part.variable_bn_eur
        parts.append(part.reset_index(names="technology").assign(**run[_RUN_KEYS]))
    return with_first(pd.concat(parts, ignore_index=True), _RUN_KEYS)


def flood_thresholds(hydro: xr.Dataset) -> pd.DataFrame:
    """Return Table 5: the flood threshold and the mean capacity factor of each country's run-of-river plants."""
    table = pd.DataFrame(
        {
            "flood_quantile": hydro.flood_quantile.to_pandas(),
            "mean_factor": hydro.ror.mean("time").to_pandas(),
        }
    )
    return table.dropna().sort_index().reset_index(names="country")


def flow_multipliers(hydro: xr.Dataset) -> pd.DataFrame:
    """Return Table 6: the flow multiplier of each country's reservoirs."""
    multipliers = hydro.flow_multiplier.to_pandas().dropna().sort_index()
    return multipliers.rename_axis("country").reset_index(name="flow_multiplier")


def pumped_storage(fleet: pd.DataFrame) -> pd.DataFrame:
    """Return Table 7: the power and storage of each country's pumped hydro."""
    plants = fleet[fleet.technology == "phs"].rename(columns={"capacity_gw": "power_gw"})
    return plants.groupby("country", as_index=False)[["power_gw", "storage_gwh"]].sum()


def beside_published(table: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """Return the table with the paper's values for the same rows, each in a column after the study's own."""
    keys = list(published.columns.intersection(_ROW_KEYS))
    published = published.set_index(keys).add_prefix(PAPER).reset_index()
    merged = table.merge(published, how="left", on=keys)
    columns = []
    for name in table:
        columns.append(name)
        if PAPER + name in merged:
            columns.append(PAPER + name)
    return merged[columns]
