"""From a planner's tables to a problem."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid.companions.regional.config import Policy
from sitegrid.companions.regional.problem import Problem
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.guarded_tables import read_rows
from sitegrid.inputs.tables.reader import Column
from sitegrid.inputs.tables.row_checks import known_names, new_names, refuse_repeats, whole_numbers
from sitegrid.inputs.tables.sheets import TableFile

SHARE_TOLERANCE = 1e-3
"""Enough for rounding, as in three shares of 0.333."""
_REGION = Column("region", "text")
_SOURCE = Column("source", "text", aliases=("technology",))
_YEAR = Column("year", low=1, high=9999)
_COSTS = ("construction_cost_per_mw", "operating_cost_per_mwh")


def read_regions(file: TableFile) -> pd.DataFrame:
    """`share`, `lon` and `lat` by region. The shares are scaled to sum to exactly 1, which the balances need."""
    position = [
        Column("lon", default=np.nan, low=-180, high=180, aliases=("longitude", "long", "lng")),
        Column("lat", default=np.nan, low=-90, high=90, aliases=("latitude",)),
    ]
    table = read_rows(file, [_REGION, Column("share", high=1), *position])
    regions = new_names(file, table.region)
    if (half := table.lon.isna() != table.lat.isna()).any():
        raise file.error("give both `lon` and `lat`, or neither", half.idxmax())
    if abs((total := table.share.sum()) - 1) > SHARE_TOLERANCE * (1 + 1e-9):
        rows = listing((f"{row.region} {row.share:g} (line {row.Index})" for row in table.itertuples()), 20)
        raise file.error(f"the shares sum to {total:.6g}, but must sum to 1: {rows}")
    return table.assign(share=table.share / total).drop(columns="region").set_axis(regions)


def read_sources(file: TableFile) -> pd.Series:
    """Construction time by source."""
    time = Column("construction_years", low=1, high=100, aliases=("construction_time", "construction_time_years"))
    table = read_rows(file, [_SOURCE, time])
    return whole_numbers(file, table.construction_years).set_axis(new_names(file, table.source))


def read_years(file: TableFile) -> pd.DataFrame:
    columns = [_YEAR, Column("demand_mwh"), Column("renewable_share", high=1), Column("budget", default=np.inf)]
    table = _keyed(file, columns).sort_values("year")
    if (gaps := table.year.diff() > 1).any():
        before, after = int(table.year.shift()[gaps.idxmax()]), table.year[gaps.idxmax()]
        reason = f"{after} follows {before}, so there is no row for {listing(range(before + 1, after))}"
        raise file.error(reason, gaps.idxmax())
    return table.set_index("year")


def _keyed(file: TableFile, columns: Sequence[Column], *known: pd.Index) -> pd.DataFrame:
    """A table whose names are ``known``, with at most one row for each combination of them and the year."""
    table = read_rows(file, columns)
    for names in known:
        table[names.name] = known_names(file, table[names.name], names, f"in `regional.inputs.{names.name}s`")
    if "year" in table:
        table["year"] = whole_numbers(file, table.year)
    refuse_repeats(file, table.filter(["region", "source", "year"]))
    return table


def _spread(table: pd.DataFrame, column: str, fill: float, *axes: pd.Index) -> xr.DataArray:
    values = np.full([len(axis) for axis in axes], fill)
    values[tuple(axis.get_indexer(table[axis.name]) for axis in axes)] = table[column]
    return xr.DataArray(values, list(axes))


def read_potentials(file: TableFile, regions: pd.Index, sources: pd.Index) -> dict[str, xr.DataArray]:
    """A source has no potential in a region for which it has no row."""
    sizes = [
        Column("potential_mw"),
        Column("existing_mw", default=0.0, aliases=("installed_mw", "initial_mw")),
        Column("capacity_factor", default=1.0, high=1, aliases=("cf",)),
    ]
    table = _keyed(file, [_REGION, _SOURCE, *sizes], regions, sources)
    if (overfull := table.existing_mw > table.potential_mw * (1 + 1e-9)).any():
        raise file.error("`existing_mw` is above `potential_mw`, which must include it", overfull.idxmax())
    table["existing_mw"] = table.existing_mw.clip(upper=table.potential_mw)
    return {size.name: _spread(table, size.name, float(size.default or 0), regions, sources) for size in sizes}


def read_costs(file: TableFile, potential_mw: xr.DataArray, years: pd.Index) -> dict[str, xr.DataArray]:
    """A row without a year holds in every year. One without a region holds wherever a source has no other row."""
    regions, sources = potential_mw.indexes["region"], potential_mw.indexes["source"]
    scope = [Column("region", "text", default=""), _SOURCE, Column("year", default=np.nan, low=1, high=9999)]
    amounts = [Column(name, aliases=(name.replace("_per_", "_"),)) for name in _COSTS]
    table = _keyed(file, [*scope, *amounts], regions, sources)
    costs = np.full((len(regions), len(sources), len(years), len(_COSTS)), np.nan)
    # The blank region sorts first, so the others overwrite it.
    for (region, source), rows in table.groupby(["region", "source"]):
        where = regions.get_loc(region) if region else slice(None)
        costs[where, sources.get_loc(source)] = _by_year(file, rows, years, " in ".join(filter(None, (source, region))))
    arrays = xr.DataArray(costs, [regions, sources, years, pd.Index(_COSTS, name="kind")])
    unpriced = (arrays.isnull().any(["year", "kind"]) & (potential_mw > 0)).to_series()
    if unpriced.any():
        pairs = listing(f"{source} in {region}" for region, source in unpriced.index[unpriced])
        raise file.error(f"there is potential but no row for {pairs}")
    return {name: arrays.sel(kind=name, drop=True).fillna(0) for name in _COSTS}


def _by_year(file: TableFile, rows: pd.DataFrame, years: pd.Index, name: str) -> np.ndarray:
    if (undated := rows.year.isna()).any():
        if len(rows) > 1:
            raise file.error(f"{name} has rows with a year, and this one without", undated.idxmax())
        return rows[list(_COSTS)].to_numpy()
    if len(missing := years.difference(rows.year)):
        nearest = (rows.year - missing[0]).abs().idxmin()
        raise file.error(f"{name} has costs for {rows.year[nearest]}, but no row for {listing(missing)}", nearest)
    return rows.set_index("year").loc[years, list(_COSTS)].to_numpy()


def read_trajectories(file: TableFile | None, sources: pd.Index, years: pd.Index) -> dict[str, xr.DataArray]:
    """National bounds. A source and year without a row has none."""
    free = {"min_mw": 0.0, "max_mw": np.inf}
    table = pd.DataFrame(columns=["source", "year", *free])
    if file:
        table = _keyed(file, [_SOURCE, _YEAR, *(Column(name, default=no) for name, no in free.items())], sources)
        if len(outside := table.year[~table.year.isin(years)]):
            raise file.error(f"the year {outside.iloc[0]} is missing from `regional.inputs.years`", outside.index[0])
        if (crossed := table.min_mw > table.max_mw).any():
            raise file.error("`min_mw` is above `max_mw`", crossed.idxmax())
        if (table[list(free)] == pd.Series(free)).all(axis=None):
            raise file.error("no row has a bound under `min_mw` or `max_mw`")
    return {name: _spread(table, name, fill, sources, years) for name, fill in free.items()}


def read_national_capacity(file: TableFile, sources: pd.Index, years: pd.Index) -> pd.DataFrame:
    """History, or another plan. Only the plan's years are kept."""
    table = _keyed(file, [_SOURCE, _YEAR, Column("capacity_mw")], sources)
    if not table.year.isin(years).any():
        raise file.error(f"none of its years is in the plan, which runs from {years[0]} to {years[-1]}")
    return table[table.year.isin(years)]


def read_problem(files: Mapping[str, TableFile], links: pd.DataFrame, policy: Policy) -> Problem:
    regions, sources = read_regions(files["regions"]), read_sources(files["sources"])
    years = read_years(files["years"])
    potentials = read_potentials(files["potentials"], regions.index, sources.index)
    return Problem(
        policy=policy,
        links=links,
        share=xr.DataArray(regions.share),
        construction_years=xr.DataArray(sources),
        **{name: xr.DataArray(values) for name, values in years.items()},
        **potentials,
        **read_costs(files["costs"], potentials["potential_mw"], years.index),
        **read_trajectories(files.get("trajectories"), sources.index, years.index),
    )
