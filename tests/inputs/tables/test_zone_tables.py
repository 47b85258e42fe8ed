"""Tables and series that name zones."""

import pandas as pd
import pytest
from support import table_file

from sitegrid import InputError
from sitegrid.inputs.series.by_zone import factors_by_zone, power_by_zone
from sitegrid.inputs.series.demand import read_load_of_zones
from sitegrid.inputs.tables.system import read_plants
from sitegrid.inputs.tables.zones import read_buses, read_hubs, read_links
from sitegrid.sizing.grid import fleet_by_bus

BUSES = "country,bus,weight,co2_1990_mt\nGB,Scotland,1,200\nGB,Kent,3,\nDK,DK1,,\nDK,DK2,,\nFR,,,50\n"
HOURS = pd.date_range("2016-01-01", periods=2, freq="h")


@pytest.fixture
def buses(tmp_path):
    return read_buses(table_file(tmp_path, BUSES))


def test_zones_get_shares_and_a_country_s_emissions_count_once(buses, tmp_path, caplog):
    assert buses.share.dropna().to_dict() == {"Scotland": 0.25, "Kent": 0.75, "FR": 1}
    assert buses.co2_1990_mt.dropna().to_dict() == {"Scotland": 200, "Kent": 0, "FR": 50}
    assert read_buses(table_file(tmp_path, "country,bus,co2_1990_mt\nGB,a,150\nGB,b,50\n")).co2_1990_mt.sum() == 200
    assert not caplog.text
    assert read_buses(table_file(tmp_path, "country,zone,co2_1990_mt\nGB,a,200\nGB,b,200\n")).co2_1990_mt.sum() == 200
    assert "taken for the whole country" in caplog.text


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("GB,Kent,1\nGB,,1", "line 3: GB has several zones, so each needs a `bus`"),
        ("GB,North,1\nFR,north,1", "line 3: north appears twice"),
        ("GB,Kent,1\nGB,Fife,", "line 3: `weight` is empty, but other zones of GB have one"),
        ("GB,Kent,0\nGB,Fife,0", "the weights of GB are all 0"),
        ("SE,South,1\nGB,SE,1", "line 3: the zone SE of GB has the name of another country"),
    ],
)
def test_zones_that_cannot_be_told_apart_or_weighted_are_refused(rows, message, tmp_path):
    with pytest.raises(InputError, match=message):
        read_buses(table_file(tmp_path, f"country,bus,weight\n{rows}\n"))


def test_links_and_cables_name_zones_in_any_case_or_countries_of_one_bus(buses, tmp_path):
    def links(row):
        return read_links(table_file(tmp_path, f"from,to,technology,capacity_gw\n{row},ac,1\n"), buses)

    assert links("kent,France").iloc[0, :2].tolist() == ["Kent", "FR"]
    with pytest.raises(InputError, match="line 2: GB has several zones, so name one of Scotland, Kent"):
        links("UK,FR")
    with pytest.raises(InputError, match="'Scotlnd' is not a country, or a zone .* Did you mean 'Scotland'"):
        links("Scotlnd,FR")
    assert read_hubs(table_file(tmp_path, "site,zone,Capacity (MW)\nA,dk1,700\nA,FRA,\n"), buses).bus.tolist() == [
        "DK1",
        "FR",
    ]
    with pytest.raises(InputError, match="'DE' is not a bus of the study"):
        read_hubs(table_file(tmp_path, "site,bus\nA,Germany\n"), buses)


def test_national_plants_and_limits_are_shared_by_weight(buses, tmp_path):
    def fleet(rows):
        plants = read_plants(table_file(tmp_path, f"country,bus,technology,capacity_gw,max_gw\n{rows}\n"), 2020, buses)
        return fleet_by_bus(plants, buses).set_index(["bus", "technology"])

    table = fleet("GB,,pv,8,20\n,Kent,ccgt,1,\nGB,kent,ccgt,2,\nDK2,,ccgt,4,\nFR,,ccgt,5,\nDE,DE4,ccgt,9,")
    capacities = {("Scotland", "pv"): 2, ("Kent", "pv"): 6, ("Kent", "ccgt"): 3, ("DK2", "ccgt"): 4, ("FR", "ccgt"): 5}
    assert table.capacity_gw.to_dict() == capacities
    assert table.max_gw.dropna().to_dict() == {("Scotland", "pv"): 5, ("Kent", "pv"): 15}
    with pytest.raises(InputError, match="line 2: this pv is in DK, which has the zones DK1, DK2. Name its `bus`"):
        fleet("DK,,pv,1,")
    with pytest.raises(InputError, match="the zone Kent is not in FR"):
        fleet("FR,Kent,pv,1,")


def load(tmp_path, buses, text):
    series = read_load_of_zones([table_file(tmp_path, text)], buses).on(HOURS, 0, "")
    return power_by_zone(series, buses, buses.share, "demand").iloc[0].to_dict()


def wide(header, values):
    return f"time_utc,{header}\n" + "".join(f"{hour},{values}\n" for hour in HOURS)


def test_load_is_by_zone_or_is_shared_by_weight(buses, tmp_path):
    expected = {"Scotland": 1000, "Kent": 3000, "DK1": 500, "DK2": 300, "FR": 9000}
    assert load(tmp_path, buses, wide("UK,DK1,DK2,FR", "4000,500,300,9000")) == expected
    assert load(tmp_path, buses, wide("scotland (GW),Kent (GW),DK,DK1,France", "1,3,800,500,9000")) == expected
    stacked = "".join(f"{hour},{zone},{value}\n" for hour in HOURS for zone, value in expected.items())
    assert load(tmp_path, buses, f"time_utc,zone,load\n{stacked}") == expected
    with pytest.raises(InputError, match="gives DK as a whole. To share that among DK1, DK2, state their `weight`"):
        load(tmp_path, buses, wide("GB,DK,FR", "4000,800,9000"))
    with pytest.raises(InputError, match="the zones of GB have more than all of GB"):
        load(tmp_path, buses, wide("GB,Kent,DK1,DK2,FR", "4000,5000,500,300,9000"))
    with pytest.raises(InputError, match="there is no column for GB"):
        load(tmp_path, buses, wide("Kent,DK1,DK2,FR", "3000,500,300,9000"))


def test_a_zone_takes_its_own_factors_or_else_its_country_s(buses):
    factors = pd.DataFrame({"GB": [0.3], "Scotland": [0.5]})
    assert factors_by_zone(factors, buses).iloc[0].to_dict() == {"Scotland": 0.5, "Kent": 0.3}


def test_a_column_of_time_zones_names_no_bus(tmp_path):
    buses = read_buses(table_file(tmp_path, "country,zone\nDE,CET\nFR,CET\n"))
    assert list(buses.index) == ["DE", "FR"]
    text = "time_utc,zone,load\n2016-01-01 00:00,CET,900\n2016-01-01 01:00,CET,950\n"
    assert load(tmp_path, buses[:1], text) == {"DE": 900}
