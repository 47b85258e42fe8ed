"""The paper's Tables 1 and 3 to 7, for this study."""

import pandas as pd
import xarray as xr

from sitegrid.report.summary import base_runs

RUN_KEYS = ["partitioned", "weather_year", "scheme"]
KEYS = ("country", "technology", *RUN_KEYS)
PAPER = "paper_"


def _grouped_costs(costs: pd.DataFrame, run: str) -> pd.DataFrame:
    """A run's breakdown with all kinds of line as one grid."""
    table = costs[costs.run == run]
    return table.groupby(table.technology.mask(table.kind == "line", "grid"), sort=False).sum(numeric_only=True)


def candidates(survey: pd.DataFrame) -> pd.DataFrame:
    return survey[["country", "target_gw", "candidates", "legacy_sites", "target_sites", "quota"]]


def system_design(summary: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for _, run in base_runs(summary, several_years=False).iterrows():
        table = _grouped_costs(costs, run.run).reindex(["offshore", "ocgt", "ccgt", "battery", "grid"], fill_value=0.0)
        row = run[RUN_KEYS].to_dict()
        for name in ("offshore", "ocgt", "ccgt"):
            row |= {f"{name}_gw": table.capacity_gw[name], f"{name}_twh": table.output_twh[name]}
            row |= {"curtailed_twh": table.curtailed_twh[name]} if name == "offshore" else {}
        row |= {"battery_gwh": table.storage_gwh["battery"], "grid_twkm": table.capacity_twkm["grid"]}
        rows.append(row | {"grid_twh": table.output_twh["grid"], "cost_bn_eur": run.system_cost_meur / 1000})
    return pd.DataFrame(rows)


def multi_year(summary: pd.DataFrame, costs: pd.DataFrame) -> pd.DataFrame:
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
        parts.append(part.reset_index(names="technology").assign(**run[RUN_KEYS]))
    table = pd.concat(parts, ignore_index=True)
    return table[RUN_KEYS + [name for name in table if name not in RUN_KEYS]]


def flood_thresholds(hydro: xr.Dataset) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "flood_quantile": hydro.flood_quantile.to_pandas(),
            "mean_factor": hydro.ror.mean("time").to_pandas(),
        }
    )
    return table.dropna().sort_index().reset_index(names="country")


def flow_multipliers(hydro: xr.Dataset) -> pd.DataFrame:
    return (
        hydro.flow_multiplier.to_pandas()
        .dropna()
        .sort_index()
        .rename_axis("country")
        .reset_index(name="flow_multiplier")
    )


def pumped_storage(fleet: pd.DataFrame) -> pd.DataFrame:
    plants = fleet[fleet.technology == "phs"].rename(columns={"capacity_gw": "power_gw"})
    return plants[["country", "power_gw", "storage_gwh"]]


def beside_published(table: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """After each column, the paper's values for the same rows."""
    keys = [name for name in published if name in KEYS]
    merged = table.merge(published.set_index(keys).add_prefix(PAPER).reset_index(), "left", keys)
    return merged[[column for name in table for column in (name, PAPER + name) if column in merged]]
