"""Units, countries and dates in tables, and the columns and rows that are not used."""

from pathlib import Path

import pytest
from support import table_file

from sitegrid import InputError
from sitegrid.inputs.tables.system import (
    read_hydro,
    read_plants,
    read_targets,
    read_technologies,
)
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.tables.zones import read_buses, read_links

FILES = Path(__file__).parent / "files"


def fleet_gw(plants):
    return plants.groupby(["country", "technology"]).capacity_gw.sum().to_dict()


def test_countries_by_name(caplog):
    plants = read_plants(TableFile(FILES / "plants_country_names.csv"), 2019)
    assert fleet_gw(plants) == pytest.approx({("DE", "ccgt"): 1.2, ("GB", "ccgt"): 0.9, ("CZ", "ocgt"): 0.1})
    assert caplog.text == ""


def test_only_the_plants_that_run_in_the_year_count(caplog):
    file = TableFile(FILES / "plants_retired.csv")
    assert fleet_gw(read_plants(file, 2019)) == {("DE", "ccgt"): 0.8}
    assert "(`DateIn` and `DateOut`) put them outside 2019 are not used: 1 GW, in line 3, 4" in caplog.text
    assert read_plants(file, 2012).capacity_gw.tolist() == [0.8, 0.4]
    assert read_plants(file, 2024).capacity_gw.tolist() == [0.8, 0.6]


def test_years_as_spreadsheets_write_them(tmp_path, caplog):
    rows = 'DE,ccgt,1,"2,012"\nDE,ccgt,2,2012.0\nDE,ccgt,４,31/12/12\n'
    assert read_plants(
        table_file(tmp_path, "country,technology,capacity_gw,DateOut\n" + rows), 2019
    ).capacity_gw.tolist() == [4]
    assert "'31/12/12' have no year of four digits" in caplog.text


def test_a_limit_outlasts_the_plant_in_its_row(tmp_path):
    file = table_file(tmp_path, "country,technology,capacity_gw,max_gw,Retirement date\nDE,ccgt,1,5,31/12/2012\n")
    assert read_plants(file, 2019)[["capacity_gw", "max_gw"]].to_numpy().tolist() == [[0, 5]]


def test_columns_that_look_as_if_they_matter_are_named(tmp_path, caplog):
    read_plants(table_file(tmp_path, "country,technology,capacity_gw,Owner,Status,Efficiency\nDE,ccgt,1,x,shut,0.5\n"))
    assert caplog.text.endswith("look as if they matter, but are not used: `Status`, `Efficiency`.\n")


def test_an_identical_row_is_dropped_where_names_must_be_unique(tmp_path, caplog):
    assert read_targets(table_file(tmp_path, "country,target_gw\nDE,1\nThe Netherlands,2\nDE,1\n")).to_dict() == {
        "DE": 1,
        "NL": 2,
    }
    assert "dropped: line 4" in caplog.text


@pytest.mark.parametrize(
    "header", ["Target (megawatts)", "Target [MWe]", "target in MW_el", "TargetMW", "Target\n,megawatts"]
)
def test_power_in_any_spelling(tmp_path, header):
    assert read_targets(table_file(tmp_path, f"country,{header}\nDE,1500\n")).to_dict() == {"DE": 1.5}


def test_other_kinds_of_unit_are_converted(tmp_path):
    links = read_links(table_file(tmp_path, "from,to,technology,capacity_gw,Length (miles)\nDE,FR,ac,1,100\n"))
    assert links.length_km.tolist() == [pytest.approx(160.9344)]
    assert read_buses(table_file(tmp_path, "country,CO2 1990 (kt)\nDE,2500\n"), ["DE"]).co2_1990_mt.tolist() == [2.5]
    hydro = read_hydro(table_file(tmp_path, "country,Output (GWh/yr),Flood quantile (%)\nNO,1500,90\n"))
    assert hydro.loc["NO", ["output_twh", "flood_quantile"]].tolist() == pytest.approx([1.5, 0.9])
    text = "technology,kind,CAPEX (€/MW),FOM (EUR/kW/a)\noffshore,offshore,2000000,50\n"
    costs = read_technologies(table_file(tmp_path, text)).loc["offshore"]
    assert [costs.capex_meur_per_gw, costs.fom_meur_per_gw_year] == pytest.approx([2000, 50])


@pytest.mark.parametrize(
    ("header", "unit"), [("capacity_gw,Length (furlongs)", "furlongs"), ("Capacity (MVA),x", "MVA")]
)
def test_an_unknown_unit_is_refused_by_name(tmp_path, header, unit):
    with pytest.raises(InputError, match=f"the unit '{unit}' of"):
        read_links(table_file(tmp_path, f"from,to,technology,{header}\nDE,FR,ac,1,100\n"))


def test_a_setting_for_series_is_refused_on_a_table(tmp_path):
    with pytest.raises(InputError, match="`inputs.thing.column` is only for series"):
        read_targets(table_file(tmp_path, "country,target_gw\nDE,1\n", column="target_gw"))
