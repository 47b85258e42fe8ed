"""The planner's tables, checked row by row and against each other. Each is indexed by its line in the file."""

import numpy as np
import pandas as pd

from sitegrid.core.economics import HOURS_PER_YEAR
from sitegrid.core.errors import listing
from sitegrid.inputs.tables.columns import Column
from sitegrid.inputs.tables.names import name_key
from sitegrid.inputs.tables.reader import read_table
from sitegrid.inputs.tables.row_checks import known_names, new_names, refuse_rows, whole_numbers
from sitegrid.inputs.tables.table_file import TableFile

KINDS = ("wind", "solar", "hydro", "thermal", "storage")
PARAMETERS = ("capacity_mw", "growth_mw_per_year", "centile")
VEHICLES = "vehicles"
"""What the table of variables calls the store that the electric vehicles make up."""
INDICATORS = (
    *("npv_eur", "npv_eur_per_mwh", "res_share", "res_hydro_share", "conventional_share", "import_share"),
    *("excess_mwh", "import_mwh", "market_eur", "max_capacity_mw", "end_capacity_mw"),
    *("min_load_factor", "max_load_factor", "mean_load_factor", "end_load_factor"),
    *("new_thermal_max_mw", "new_thermal_load_factor", "worst_import_share", "worst_import_year", "target_year_share"),
    *("peak_load_mw", "unmet_heat_mwh", "final_reservoir_mwh"),
)
"""The results of a design: the paper's Table 6, the two constraints, and three checks on the system."""
_LABELS = ("design", "origin", "feasible", "charging", "year_step", "data")
_KINDS_OF_COLUMN = {
    "profile": ("wind", "solar", "hydro"),
    "output_gwh": ("wind", "solar", "hydro"),
    "basin": ("hydro", "storage"),
    "storage_hours": ("hydro", "storage"),
    "heat_network": ("thermal",),
    "power_to_heat": ("thermal",),
    "min_output": ("thermal",),
    "charge_ratio": ("storage",),
    "centile": ("storage",),
}
"""The kinds of plant for which each optional column may be filled in."""


def _read(file: TableFile, columns: list[Column], *unique: str) -> pd.DataFrame:
    """Read a table, and check that its years are whole numbers."""
    table = read_table(file, columns, unique, strict=True)
    for name in table:
        if name.endswith(("year", "years")) and "_per_" not in name:
            whole_numbers(file, table[name])
    return table


def _year(name: str, default: float | None = np.nan) -> Column:
    return Column(name, default=default, low=1800, high=2300)


def read_technologies(file: TableFile) -> pd.DataFrame:
    """Read the costs. A technology may have several rows: each holds from its `from_year`, the first also before."""
    costs = ("capex_eur_per_mw", "fixed_eur_per_mw_year", "variable_eur_per_mwh")
    columns = [
        Column("technology", "keyword"),
        Column("kind", "keyword"),
        _year("from_year", 1800),
        *(Column(name, default=0.0) for name in costs),
        Column("payment_years", default=np.nan, low=1, high=200),
        Column("variable_inflation", default=np.nan, low=-0.5, high=0.5),
        *(Column(name, default=1.0, low=0.01, high=1) for name in ("charge_efficiency", "discharge_efficiency")),
    ]
    table = _read(file, columns)
    table["kind"] = known_names(file, table.kind, KINDS, "a kind")
    lossy = (table.charge_efficiency < 1) | (table.discharge_efficiency < 1)
    for faulty, reason in [
        (table.duplicated(["technology", "from_year"]), "appears twice with the same `from_year`"),
        (table.kind != table.groupby("technology").kind.transform("first"), "has another kind in an earlier row"),
        ((table.capex_eur_per_mw > 0) & table.payment_years.isna(), "has an investment, but no `payment_years`"),
        (lossy & (table.kind != "storage"), "is no storage, so it takes no efficiency. Put fuel in its variable cost"),
    ]:
        refuse_rows(file, table, faulty, "{technology} " + reason)
    return table.sort_values("from_year", kind="stable")


def read_plants(file: TableFile, technologies: pd.DataFrame) -> pd.DataFrame:
    """Read the existing and planned plants, and give each the `kind` of its technology."""
    columns = [
        Column("plant", "text"),
        Column("technology", "keyword"),
        Column("capacity_mw"),
        *map(_year, ("first_year", "close_year", "last_build_year")),
        Column("growth_mw_per_year", default=0.0),
        Column("interval_years", default=1.0, low=1),
        *(Column(name, "text", default="") for name in ("profile", "basin", "heat_network")),
        *(Column(name, default=np.nan) for name in ("output_gwh", "storage_hours", "charge_ratio")),
        Column("power_to_heat", default=np.nan, low=0.001),
        Column("min_output", default=np.nan, high=1),
        Column("centile", default=np.nan, low=1, high=100),
    ]
    table = _read(file, columns)
    new_names(file, table.plant)
    table["technology"] = known_names(file, table.technology, technologies.technology, "in the table of technologies")
    table["kind"] = table.technology.map(technologies.groupby("technology").kind.first())
    given = table.notna() & (table != "")
    for name, kinds in _KINDS_OF_COLUMN.items():
        misplaced = given[name] & (table[name] != 0) & ~table.kind.isin(kinds)
        reason = f"{{plant}} is of the kind {{kind}}, but `{name}` is only for {listing(kinds)}"
        refuse_rows(file, table, misplaced, reason)
    stores, hydro = table.kind == "storage", table.kind == "hydro"
    for faulty, reason in [
        (table.plant.str.lower() == VEHICLES, "is the name of the electric vehicles; choose another"),
        (table.close_year <= table.first_year, "closes in {close_year:.0f}, but starts in {first_year:.0f}"),
        (table.last_build_year < table.first_year, "has its `last_build_year` before its `first_year`"),
        (table.kind.isin(_KINDS_OF_COLUMN["profile"]) & ~given.profile, "needs a `profile`: a column of the series"),
        (given.heat_network != given.power_to_heat, "needs both `heat_network` and `power_to_heat`, or neither"),
        (stores & ~(table.storage_hours > 0), "is a store, and needs `storage_hours`"),
        (given.output_gwh & (table.capacity_mw == 0), "has `output_gwh`, which needs a `capacity_mw` above 0"),
        (
            table.output_gwh * 1000 > table.capacity_mw * HOURS_PER_YEAR,
            "cannot give {output_gwh:g} GWh a year with {capacity_mw:g} MW",
        ),
    ]:
        refuse_rows(file, table, faulty, "{plant} " + reason)
    # A hydro plant with a reservoir and no named basin has a basin of its own.
    table["basin"] = table.basin.mask(hydro & ~given.basin & (table.storage_hours > 0), table.plant)
    table["basin"] = table.basin.groupby(table.basin.map(name_key)).transform("first")
    basins = table.basin[hydro & (table.basin != "")]
    shared = known_names(file, table.basin[stores & given.basin], basins, "the basin of a hydro plant")
    refuse_rows(
        file, table, shared.duplicated(), "{plant} is the second store on the turbines of {basin}; join the two"
    )
    return table.fillna({"storage_hours": 0, "min_output": 0, "charge_ratio": 1})


def read_variables(file: TableFile, plants: pd.DataFrame) -> pd.DataFrame:
    """Read the decision variables: which parameter of which plant the search may set, and within which bounds."""
    columns = [
        Column("variable", "keyword"),
        Column("plant", "text"),
        Column("parameter", "keyword"),
        Column("low"),
        Column("high"),
        Column("step", default=0.0),
    ]
    table = _read(file, columns, "variable")
    table["plant"] = known_names(file, table.plant, [*plants.plant, VEHICLES], "in the table of plants")
    table["parameter"] = known_names(file, table.parameter, PARAMETERS, "a parameter that the search can set")
    centile, fleet = table.parameter == "centile", table.plant == VEHICLES
    standing = table.plant.isin(plants.plant[plants.first_year.isna()])
    for faulty, reason in [
        (table.variable.isin([*INDICATORS, "", *_LABELS]), "cannot be a name; choose another"),
        (table.duplicated(["plant", "parameter"]), "sets the `{parameter}` of {plant} a second time"),
        (table.low > table.high, "has `low` ({low:g}) above `high` ({high:g})"),
        (centile & ~fleet & ~table.plant.isin(plants.plant[plants.kind == "storage"]), "is a centile, but of no store"),
        (centile & ((table.low < 1) | (table.high > 100)), "is a centile, and must lie from 1 to 100"),
        (fleet & ~centile, "sets the `{parameter}` of the vehicles, which have only a `centile`"),
        (
            standing & (table.parameter == "capacity_mw"),
            "would be free, since {plant} has no `first_year` and so no investment",
        ),
    ]:
        refuse_rows(file, table, faulty, "{variable} " + reason)
    return table


def read_outlook(file: TableFile) -> pd.DataFrame:
    """Read the demand and the number of electric vehicles in future years, indexed by year."""
    values = [Column("demand_twh", default=np.nan, low=1e-9), Column("vehicles", default=np.nan)]
    table = _read(file, [_year("year", None), *values], "year").set_index("year").sort_index()
    if table.isna().all(axis=None):
        raise file.error("has no value of `demand_twh` or `vehicles`")
    return table


def read_designs(file: TableFile, variables: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each design, with a column for each variable and for each indicator that was published."""
    table = _read(file, [Column("design", "text"), Column("name", "keyword"), Column("value")], "design", "name")
    table["name"] = known_names(file, table.name, [*variables.variable, *INDICATORS], "a variable or an indicator")
    centiles = table.name.isin(variables.variable[variables.parameter == "centile"])
    refuse_rows(file, table, centiles & ~table.value.between(1, 100), "{name} is a centile, and must lie from 1 to 100")
    for design, rows in table.groupby("design", sort=False):
        lacking = [name for name in variables.variable if name not in set(rows.name)]
        if lacking:
            raise file.error(f"the design {design} has no value for {listing(lacking)}", rows.index[0])
    return table.pivot(index="design", columns="name", values="value").loc[table.design.unique()]
