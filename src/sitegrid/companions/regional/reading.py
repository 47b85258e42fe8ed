"""Reading a planner's tables into the data of the regional model."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.regional.config import Policy
from sitegrid.companions.regional.problem import PlanningProblem
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.columns import Column, position_columns
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.row_checks import (
    known_names,
    new_names,
    refuse_half_positions,
    refuse_repeats,
    refuse_rows,
    whole_numbers,
)
from sitegrid.inputs.tables.table_file import TableFile

SHARE_TOLERANCE = 1e-3
"""How far the sum of the shares may be from 1. It allows for rounding, as in three shares of 0.333."""
_REGION = Column("region", "text")
_SOURCE = Column("source", "text", aliases=("technology",))
_YEAR = Column("year", low=1, high=9999)
_COSTS = ("construction_cost_per_mw", "operating_cost_per_mwh")


def read_regions(file: TableFile) -> pd.DataFrame:
    """Read `share`, `lon` and `lat` by region. The shares are scaled to sum to exactly 1, as the balances need."""
    table = read_table(file, [_REGION, Column("share", high=1), *position_columns(np.nan)], strict=True)
    regions = new_names(file, table.region)
    refuse_half_positions(file, table)
    total = table.share.sum()
    if abs(total - 1) > SHARE_TOLERANCE * (1 + 1e-9):
        rows = listing((f"{row.region} {row.share:g} (line {row.Index})" for row in table.itertuples()), 20)
        raise file.error(f"the shares sum to {total:.6g}, but must sum to 1: {rows}")
    return table.assign(share=table.share / total).drop(columns="region").set_axis(regions)


def read_sources(file: TableFile) -> pd.Series:
    """Read the construction time of each source, in years."""
    time = Column("construction_years", low=1, high=100, aliases=("construction_time", "construction_time_years"))
    table = read_table(file, [_SOURCE, time], strict=True)
    return whole_numbers(file, table.construction_years).set_axis(new_names(file, table.source))


def read_years(file: TableFile) -> pd.DataFrame:
    """Read the demand, the renewable share and the budget of each year. No year may be skipped."""
    columns = [_YEAR, Column("demand_mwh"), Column("renewable_share", high=1), Column("budget", default=np.inf)]
    table = _read_keyed(file, columns).sort_values("year")
    follows_gap = table.year.diff() > 1
    if follows_gap.any():
        line = follows_gap.idxmax()
        before, after = int(table.year.shift()[line]), table.year[line]
        reason = f"{after} follows {before}, so there is no row for {listing(range(before + 1, after))}"
        raise file.error(reason, line)
    return table.set_index("year")


def _read_keyed(file: TableFile, columns: Sequence[Column], *known: pd.Index) -> pd.DataFrame:
    """Read a table whose names are ``known``, with at most one row for each combination of them and the year."""
    table = read_table(file, columns, strict=True)
    for names in known:
        table[names.name] = known_names(file, table[names.name], names, f"in `regional.inputs.{names.name}s`")
    if "year" in table:
        table["year"] = whole_numbers(file, table.year)
    refuse_repeats(file, table.filter(["region", "source", "year"]))
    return table


def _to_array(table: pd.DataFrame, column: str, fill: float, *axes: pd.Index) -> xr.DataArray:
    """Return a column as an array over these axes, with ``fill`` wherever the table has no row."""
    values = np.full([len(axis) for axis in axes], fill)
    values[tuple(axis.get_indexer(table[axis.name]) for axis in axes)] = table[column]
    return xr.DataArray(values, list(axes))


def read_potentials(file: TableFile, regions: pd.Index, sources: pd.Index) -> dict[str, xr.DataArray]:
    """Read the potential, existing capacity and capacity factor. Without a row, a source has no potential there."""
    sizes = [
        Column("potential_mw"),
        Column("existing_mw", default=0.0, aliases=("installed_mw", "initial_mw")),
        Column("capacity_factor", default=1.0, high=1, aliases=("cf",)),
    ]
    table = _read_keyed(file, [_REGION, _SOURCE, *sizes], regions, sources)
    overfull = table.existing_mw > table.potential_mw * (1 + 1e-9)
    refuse_rows(file, table, overfull, "`existing_mw` is above `potential_mw`, which must include it")
    table["existing_mw"] = table.existing_mw.clip(upper=table.potential_mw)
    return {size.name: _to_array(table, size.name, float(size.default or 0), regions, sources) for size in sizes}


def read_costs(file: TableFile, potential_mw: xr.DataArray, years: pd.Index) -> dict[str, xr.DataArray]:
    """Read the costs by region, source and year.

    A row without a year holds in every year. One without a region holds wherever the source has no other row.
    """
    regions, sources = potential_mw.indexes["region"], potential_mw.indexes["source"]
    scope = [Column("region", "text", default=""), _SOURCE, Column("year", default=np.nan, low=1, high=9999)]
    amounts = [Column(name, aliases=(name.replace("_per_", "_"),)) for name in _COSTS]
    table = _read_keyed(file, [*scope, *amounts], regions, sources)
    costs = np.full((len(regions), len(sources), len(years), len(_COSTS)), np.nan)
    # The blank region sorts first, so the others overwrite it.
    for (region, source), rows in table.groupby(["region", "source"]):
        where = regions.get_loc(region) if region else slice(None)
        name = f"{source} in {region}" if region else source
        costs[where, sources.get_loc(source)] = _by_year(file, rows, years, name)
    arrays = xr.DataArray(costs, [regions, sources, years, pd.Index(_COSTS, name="kind")])
    unpriced = (arrays.isnull().any(["year", "kind"]) & (potential_mw > 0)).to_series()
    if unpriced.any():
        pairs = listing(f"{source} in {region}" for region, source in unpriced.index[unpriced])
        raise file.error(f"there is potential but no row for {pairs}")
    return {name: arrays.sel(kind=name, drop=True).fillna(0) for name in _COSTS}


def _by_year(file: TableFile, rows: pd.DataFrame, years: pd.Index, name: str) -> np.ndarray:
    """Return the costs of one source and region: a row for each year, or one row for all years."""
    undated = rows.year.isna()
    if undated.any():
        if len(rows) > 1:
            raise file.error(f"{name} has rows with a year, and this one without", undated.idxmax())
        return rows[list(_COSTS)].to_numpy()
    missing = years.difference(rows.year)
    if len(missing):
        nearest = (rows.year - missing[0]).abs().idxmin()
        raise file.error(f"{name} has costs for {rows.year[nearest]}, but no row for {listing(missing)}", nearest)
    return rows.set_index("year").loc[years, list(_COSTS)].to_numpy()


def read_trajectories(file: TableFile | None, sources: pd.Index, years: pd.Index) -> dict[str, xr.DataArray]:
    """Read the bounds on national capacity. A source and year without a row has no bounds."""
    unbounded = {"min_mw": 0.0, "max_mw": np.inf}
    table = pd.DataFrame(columns=["source", "year", *unbounded])
    if file:
        bounds = [Column(name, default=default) for name, default in unbounded.items()]
        table = _read_keyed(file, [_SOURCE, _YEAR, *bounds], sources)
        refuse_rows(file, table, ~table.year.isin(years), "the year {year} is missing from `regional.inputs.years`")
        refuse_rows(file, table, table.min_mw > table.max_mw, "`min_mw` is above `max_mw`")
        if (table[list(unbounded)] == pd.Series(unbounded)).all(axis=None):
            raise file.error("no row has a bound under `min_mw` or `max_mw`")
    return {name: _to_array(table, name, fill, sources, years) for name, fill in unbounded.items()}


def read_national_capacity(file: TableFile, sources: pd.Index, years: pd.Index) -> pd.DataFrame:
    """Read the capacity by source and year of history or of another plan. Only this plan's years are kept."""
    table = _read_keyed(file, [_SOURCE, _YEAR, Column("capacity_mw")], sources)
    if not table.year.isin(years).any():
        raise file.error(f"none of its years is in the plan, which runs from {years[0]} to {years[-1]}")
    return table[table.year.isin(years)]


def read_problem(files: Mapping[str, TableFile], links: pd.DataFrame, policy: Policy) -> PlanningProblem:
    """Read all tables of a study. ``files`` is keyed as `regional.inputs`."""
    regions, sources = read_regions(files["regions"]), read_sources(files["sources"])
    years = read_years(files["years"])
    potentials = read_potentials(files["potentials"], regions.index, sources.index)
    return PlanningProblem(
        policy=policy,
        links=links,
        share=xr.DataArray(regions.share),
        construction_years=xr.DataArray(sources),
        **{name: xr.DataArray(values) for name, values in years.items()},
        **potentials,
        **read_costs(files["costs"], potentials["potential_mw"], years.index),
        **read_trajectories(files.get("trajectories"), sources.index, years.index),
    )
