import numpy as np
import pandas as pd
import pytest
from companions.pathways.studies import TECHNOLOGIES, files, plant
from support import table_file

from sitegrid.companions.pathways import tables
from sitegrid.companions.pathways.config import Pathways
from sitegrid.companions.pathways.hours import read_hours
from sitegrid.companions.pathways.system import read_system
from sitegrid.config.validation import validated
from sitegrid.core.errors import InputError
from sitegrid.inputs.series.reader import FACTOR, POWER

PLANTS = [plant("Old", "base", 100), plant("Pumps", "pumps", 10, storage_hours=4)]
VARIABLES = "variable,plant,parameter,low,high\nslc,Pumps,centile,70,99\n"


@pytest.fixture(scope="module")
def known(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    technologies = tables.read_technologies(table_file(folder, TECHNOLOGIES))
    plants = tables.read_plants(table_file(folder, pd.DataFrame(PLANTS).to_csv(index=False)), technologies)
    return technologies, plants, tables.read_variables(table_file(folder, VARIABLES), plants)


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (plant("X", "basse", 1), "'basse' is not in the table of technologies. Did you mean 'base'"),
        (plant("Old", "base", 1), "Old appears twice"),
        (plant("X", "base", -1), "`capacity_mw` is -1"),
        (plant("X", "base", 1, first_year=2030, close_year=2020), "X closes in 2020, but starts in 2030"),
        (plant("X", "base", 1, close_year=2020.5), "`close_year` is 2020.5, but must be a whole number"),
        (plant("X", "base", 1, min_output=30), "`min_output` is 30, but must be at most 1"),
        (plant("X", "base", 1, heat_network="town"), "X needs both `heat_network` and `power_to_heat`"),
        (plant("X {y}", "wind", 1), "X {y} needs a `profile`"),
        (
            plant("X", "wind", 1, profile="w", min_output=0.1),
            "X is of the kind wind, but `min_output` is only for thermal",
        ),
        (plant("X", "hydro", 1, profile="w", output_gwh=9), "X cannot give 9 GWh a year with 1 MW"),
        (plant("X", "pumps", 1), "X is a store, and needs `storage_hours`"),
        (plant("X", "pumps", 1, storage_hours=1, basin="Drava"), "'Drava' is not the basin of a hydro plant"),
    ],
)
def test_a_bad_plant_is_named_with_its_line(tmp_path, known, row, reason):
    with pytest.raises(InputError, match=f"line 4: {reason}"):
        tables.read_plants(table_file(tmp_path, pd.DataFrame([*PLANTS, row]).to_csv(index=False)), known[0])


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("x,Olde,growth_mw_per_year,0,1", "'Olde' is not in the table of plants"),
        ("x,Old,growth,0,1", "'growth' is not a parameter"),
        ("x,Old,growth_mw_per_year,5,1", r"x has `low` \(5\) above `high` \(1\)"),
        ("x,Old,capacity_mw,0,1", "x would be free, since Old has no `first_year`"),
        ("x,Old,centile,70,99", "x is a centile, but of no store"),
        ("x,Vehicles,centile,0.7,0.99", "x is a centile, and must lie from 1 to 100"),
        ("x,Pumps,centile,70,99", "x sets the `centile` of Pumps a second time"),
        ("npv_eur,Old,growth_mw_per_year,0,1", "npv_eur cannot be a name"),
    ],
)
def test_a_bad_variable_is_named_with_its_line(tmp_path, known, row, reason):
    with pytest.raises(InputError, match=f"line 3: {reason}"):
        tables.read_variables(table_file(tmp_path, VARIABLES + row), known[1])


def test_names_match_in_any_case_and_shares_may_be_in_percent(tmp_path, known):
    rows = [
        plant("Dam", "hydro", 5, profile="flow", basin="Drava", storage_hours=9),
        plant("Weir", "hydro", 5, profile="flow", basin="DRAVA"),
        plant("Pumps", "pumps", 10, storage_hours=4, basin="drava"),
        plant("Old", "base", 100, min_output="30%"),
    ]
    plants = tables.read_plants(table_file(tmp_path, pd.DataFrame(rows).to_csv(index=False)), known[0])
    assert plants.basin.tolist() == ["Drava"] * 3 + [""] and plants.min_output.tolist() == [0, 0, 0, 0.3]
    assert tables.read_variables(table_file(tmp_path, VARIABLES.upper()), plants).plant.tolist() == ["Pumps"]


def test_bad_technologies_and_designs_are_named_with_their_line(tmp_path, known):
    header = "technology,kind,capex_eur_per_mw,discharge_efficiency\ngas,thermal,,\n"
    for row, reason in {
        "sun,pv,,": "'pv' is not a kind",
        "sun,solar,5,": "sun has an investment, but no `payment_years`",
        "gas,thermal,,": "gas appears twice",
        "coal,thermal,,0.4": "coal is no storage",
    }.items():
        with pytest.raises(InputError, match=f"line 3: {reason}"):
            tables.read_technologies(table_file(tmp_path, header + row))
    for row, reason in {
        "B,npv_eur,5": "the design B has no value for slc",
        "A,npv,5": "'npv' is not a variable",
    }.items():
        with pytest.raises(InputError, match=f"line 3: {reason}"):
            tables.read_designs(table_file(tmp_path, "design,name,value\nA,slc,80\n" + row), known[2])


def test_a_profile_is_scaled_to_the_yearly_output_even_where_it_is_cut_off(tmp_path):
    weir = plant("Weir", "hydro", 10, profile="flow", output_gwh=0.7 * 87.6)
    system = read_system(files(tmp_path, [weir], {"flow": [100, 900]}))
    column, factor = system.profiles["Weir"]
    assert factor * system.series[column][:2].to_numpy() == pytest.approx([0.4, 1])
    with pytest.raises(InputError, match="line 2: Weir cannot give 61.32 GWh, since flow is too often 0"):
        read_system(files(tmp_path, [weir], {"flow": [0, 900]}))


COUNT = np.arange(8784.0)
WITHOUT_LEAP_DAY = np.delete(COUNT, range(1416, 1440))


@pytest.mark.parametrize(
    ("zone", "form", "hints", "shift"),
    [
        ("UTC", "%Y-%m-%d %H:%M", {"timezone": "UTC"}, 0),
        ("Europe/Zagreb", "%d.%m.%Y %H:%M", {"timezone": "Europe/Zagreb"}, 0),
        ("Europe/Zagreb", "%Y-%m-%dT%H:%M%z", {}, 0),
        ("UTC", "%Y-%m-%dT%H:%MZ", {"timezone": "Europe/Zagreb"}, 1),
    ],
)
def test_dated_series_start_at_local_midnight_and_lose_the_leap_day(tmp_path, zone, form, hints, shift):
    times = pd.date_range("2016-01-01", periods=8784, freq="h", tz=zone).strftime(form)
    text = pd.DataFrame({"Time": times, "Demand (GW)": COUNT}).to_csv(index=False)
    found = read_hours(table_file(tmp_path, text, **hints), {"demand": POWER})
    assert found.demand.to_numpy() == pytest.approx(1000 * ((WITHOUT_LEAP_DAY - shift) % 8784))


def test_counted_series_must_be_whole_and_in_order(tmp_path):
    table = pd.DataFrame({"hour": COUNT + 1, "demand": COUNT, "Wind (%)": 50.0, "Market price (EUR/MWh)": 45})

    def read(table):
        return read_hours(table_file(tmp_path, table.to_csv(index=False)), {"demand": POWER, "wind": FACTOR})

    found = read(table)
    assert (found.demand == WITHOUT_LEAP_DAY).all() and (found.wind == 0.5).all() and (found.market_price == 45).all()
    for faulty, reason in [
        (table[:100], "needs 8,760 or 8,784 rows, but has 100"),
        (table[::-1], "line 3: 'hour' does not rise by one"),
        (table.replace(7.0, np.nan), "line 9: demand has no value"),
        (table.rename(columns={"Wind (%)": "wind"}), "line 2: wind is 50, but must be a capacity factor"),
        (table.drop(columns="Wind (%)"), "there is no column for wind"),
        (table.assign(chargin=1), "Did you mean `charging`"),
    ]:
        with pytest.raises(InputError, match=reason):
            read(faulty)


def test_settings_that_disagree_are_refused():
    inputs = dict.fromkeys(("series", "plants", "technologies", "variables"), "file.csv")
    for change, reason in [
        ({"limits": {"target_year": 2060}}, "`limits.target_year` is 2060, outside 2015-2050"),
        ({"limits": {"target_share": 0.39}}, "needs `limits.target_year`"),
        ({"horizon": {"last_year": 2010}}, "is before `first_year`"),
        ({"inputs": inputs | {"plants": "open-data"}}, "`plants` cannot come from the data set"),
    ]:
        with pytest.raises(InputError, match=reason):
            validated(Pathways, {"inputs": inputs} | change, "pathways")
