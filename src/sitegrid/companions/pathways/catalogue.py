"""The names of the files that the rules read and write. The Snakefile imports this module, so it imports nothing."""

TABLES = ("designs", "years", "technologies", "week", "days", "reservoirs", "charging")
FIGURES = (
    "front",
    "cost_per_mwh",
    "new_thermal",
    "build_out",
    "operation",
    "last_year",
    "reservoir",
    "week",
    "charging",
)

_H2RES = "H2RES-model/H2RES-refactored/data"
LOAD = f"{_H2RES}/electricity/electricity_demand.parquet"
FACTORS = f"{_H2RES}/electricity/res_profile.parquet"
INFLOWS = f"{_H2RES}/electricity/scaled_inflows.parquet"
HEAT = f"{_H2RES}/heating/heat_demand.parquet"
DRIVING = "h2res/H2RES/H2RES_V1.0/data/ev_transp_load.csv"
YEAR = 2020
"""The year that is taken from the files of H2RES."""

FILES = {"synthetic": [], "open-data": [LOAD, FACTORS, INFLOWS, HEAT, DRIVING]}
"""The files from which each built-in data set is made. ``resources/pathways/downloads.yaml`` has their addresses."""
NOTES = {
    "synthetic": ["The hourly series are synthetic: cycles and seeded noise that stand for no real place or year."],
    "open-data": [
        f"The hourly series are those of the H2RES model for Croatia in {YEAR}, not the paper's, which are not "
        "published. Their units are not labelled, and were inferred.",
        "Wind factors are cut off at 1. The wind and solar series name no sites.",
        "Uncontrolled charging follows H2RES's series of driving: energy is charged in the hour in which it is driven.",
    ],
}
"""What the report says about each built-in data set."""
