"""Catalogues and power curves, as users write them."""

import numpy as np
import pandas as pd
import pytest
from support import table_file

from sitegrid.companions.hybrid import wind
from sitegrid.companions.hybrid.catalogue import read_catalogue
from sitegrid.core.errors import InputError
from sitegrid.inputs.tables.table_file import TableFile

CATALOGUE = """\
kind,name,price,om_per_year,life_years,power_kw,hub_height_m,curve,capacity_ah,dc_voltage_v,ac_voltage_v,available_share
turbine,Gull,900,9,20,10,18,gull,,,,
bank,Cell,100,1,8,,,,200,48,,0.9
inverter,Box,50,1,15,5,,,,48,380,
rectifier,Bridge,40,1,15,5,,,,48,,
"""
CURVE = "Wind Speed [m/s],Power [kW],Cp [-]\n2,-0.6,0\n4,1,0.3\n10,11,0.3\n18,12,0.1\n,,\n,,\n"


def test_a_bank_holds_its_available_charge_at_its_voltage(tmp_path):
    items = read_catalogue([table_file(tmp_path, CATALOGUE)])
    assert items.energy_kwh[1] == pytest.approx(0.001 * 0.9 * 200 * 48)
    assert items.price.tolist() == [900, 100, 50, 40] and np.isinf(items.max_count).all()


@pytest.mark.parametrize(("header", "cell"), [("available_share", "90%"), ("Available share (%)", "90")])
def test_a_share_may_be_in_percent(tmp_path, header, cell):
    text = CATALOGUE.replace("available_share", header).replace("0.9", cell)
    assert read_catalogue([table_file(tmp_path, text)]).energy_kwh[1] == pytest.approx(0.001 * 0.9 * 200 * 48)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        (",life_years", ",remark", "the column `life_years` is missing"),
        (",hub_height_m", ",remark", "line 2: the turbine 'Gull' needs a `hub_height_m`"),
        ("Cell,100", "Cell,-100", "line 3: `price` is -100, but must be at least 0"),
        ("Cell,100,1", "Cell,0,0", "line 3: the bank 'Cell' costs nothing, so it needs a `max_count`"),
        ("200,48", "200,24", "line 3: the bank 'Cell' is for 24 V DC, but no inverter has that `dc_voltage_v`. They"),
        ("200,48", "200,", "line 3: the bank 'Cell' needs a `capacity_ah` above 0 with a `dc_voltage_v`"),
        (",48,,\n", ",96,,\n", "line 3: the bank 'Cell' is for 48 V DC, but no rectifier has"),
        ("48,380", "48,230", "line 4: the inverter 'Box' has an `ac_voltage_v` that does not match the 400 V"),
        ("15,5,,,,48,380", "15,,,,,48,380", "line 4: the inverter 'Box' needs a `power_kw`"),
        ("rectifier,Bridge", "inverter,Box", "line 5: the inverter 'Box' appears twice"),
        ("rectifier,", "flywheel,", "line 5: `kind` is 'flywheel'"),
        ("rectifier,", "diesel,", "line 5: the diesel 'Bridge' needs a `fuel_l_per_kwh`"),
        (",gull,", ",,", "line 2: the turbine 'Gull' needs a `curve`, or a `rotor_diameter_m`"),
    ],
)
def test_a_faulty_catalogue_is_refused_by_its_row(tmp_path, right, wrong, message):
    with pytest.raises(InputError) as refusal:
        read_catalogue([table_file(tmp_path, CATALOGUE.replace(right, wrong))])
    assert message in str(refusal.value)


def workbook(folder, **sheets):
    with pd.ExcelWriter(path := folder / "offer.xlsx") as writer:
        for name, table in sheets.items():
            pd.DataFrame(table).to_excel(writer, sheet_name=name, index=False)
    return TableFile(path)


def test_a_workbook_may_have_a_sheet_for_each_kind_beside_notes_and_curves(tmp_path):
    costs = {"Price (RUB)": [7], "O&M per year": [1], "Life (years)": [10]}
    sheets = {
        "Notes": {"Name of the supplier": ["Someone"]},
        "Gensets": {"Name": ["Ox"], "Power (MW)": [0.2], "Fuel (L per kWh)": [0.3], **costs},
        "Batteries": {"Model": ["Cell"], "Energy (kWh)": [40], "Power (kW)": [10], **costs},
        "Gull": {"Wind speed (m/s)": [3, 9, 20], "Power (kW)": [0, 8, 10]},
    }
    items = read_catalogue([file := workbook(tmp_path, **sheets)], currency="RUB")
    assert items[["kind", "name", "price"]].to_numpy().tolist() == [["diesel", "Ox", 7], ["bank", "Cell", 7]]
    assert (items.power_kw[0], items.c_rate[1]) == (200, 0.25)
    assert wind.read_power_curves([file])["gull"].to_dict() == {3: 0, 9: 8, 20: 10}
    with pytest.raises(InputError, match="sheet 'Panels': the column `price` is missing"):
        read_catalogue([workbook(tmp_path, **sheets, Panels={"Name": ["Sheet"]})], currency="RUB")


def gull(**keys):
    row = {"kind": "turbine", "name": "Gull", "power_kw": 10, "hub_height_m": 18, "curve": "table", "place": "line 2"}
    return pd.Series(row | {"cut_out_m_s": np.nan} | keys)


def test_a_curve_that_stops_early_is_held_only_up_to_a_stated_cut_out(tmp_path):
    curves, speeds = wind.read_power_curves([table_file(tmp_path, CURVE)]), np.array([1, 3, 7, 18, 22, 40])
    output, (note,) = wind.turbine_output(gull(), curves, speeds)
    assert output == pytest.approx([0, 0.05, 0.6, 1.2, 0, 0]) and "ends at 18 m/s" in note
    assert wind.turbine_output(gull(cut_out_m_s=25), curves, speeds)[0] == pytest.approx([0, 0.05, 0.6, 1.2, 1.2, 0])
    with pytest.raises(InputError, match="line 2: the turbine 'Gull' is rated 100 kW, but its curve peaks at 12 kW"):
        wind.turbine_output(gull(power_kw=100), curves, speeds)
    with pytest.raises(InputError, match="line 2: the turbine 'Gull' has the curve 'tern', which is neither"):
        wind.turbine_output(gull(curve="tern"), curves, speeds)


def test_the_generic_curve_is_the_published_one_for_a_900_kw_turbine():
    speeds = np.array([0, 2, 5, 10, 15, 25, 25.1])
    published = np.maximum(0, -np.log(np.exp(-3.1) + np.exp(-3.1 * 7.53005e-4 * speeds**3)) / 3.1) * (speeds <= 25)
    output, _ = wind.turbine_output(gull(curve="", power_kw=900, rotor_diameter_m=52), {}, speeds)
    assert output == pytest.approx(published, abs=1e-6)


def test_a_calm_counts_whole_in_the_month_where_it_ends():
    speed = pd.Series(9.0, pd.date_range("2001-01-01", "2001-03-31 23:00", freq="h"))
    for first, last in (("01-05 00", "01-05 03"), ("01-31 14", "02-01 05"), ("03-31 22", "03-31 23")):
        speed[f"2001-{first}:00" : f"2001-{last}:00"] = 2.9
    assert wind.longest_calms(speed, 3) == (4, 16, 2, *[0] * 9)
