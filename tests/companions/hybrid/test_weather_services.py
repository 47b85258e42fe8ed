"""Weather in the layouts of PVGIS, the NSRDB and NASA POWER. All values are made up."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from companions.hybrid.plants import item, turbine
from support import table_file

from sitegrid.companions.hybrid.config import Site
from sitegrid.companions.hybrid.measures import LOADS, MEASURES
from sitegrid.companions.hybrid.reading import YearReader
from sitegrid.companions.hybrid.records import read_records
from sitegrid.companions.hybrid.weather_year import YEAR, read_weather_year
from sitegrid.inputs.tables.table_file import TableFile

FILES = Path(__file__).parent / "files"
WEATHER = [key for key in MEASURES if key not in LOADS]


def read(file, site_zone="Asia/Tokyo"):
    assert read_weather_year(file) is None
    return read_records(file, WEATHER, {}, site_zone=site_zone)


def at(records, time):
    return {key: values[time] for key, values in records.series.items()}


def test_the_zone_in_the_header_holds_over_that_of_the_site():
    wind = read(TableFile(FILES / "hybrid_weather_utc_header.csv"), "America/Anchorage").series["wind_speed"]
    assert wind.index.equals(pd.date_range("2019-01-15", periods=24, freq="h"))
    assert wind.to_numpy() == pytest.approx(5 + 0.1 * np.arange(24))


@pytest.mark.parametrize(
    ("name", "zone", "time", "values", "position", "height_m", "minutes"),
    [
        (
            "nsrdb_utc",
            "America/Denver",
            "2019-06-15 19:00",
            {"ghi": 800, "dni": 720, "dhi": 160, "temperature": 16.75, "wind_speed": 6.9},
            (39.5, -105.5),
            None,
            30,
        ),
        (
            "pvgis_hourly",
            "Europe/Paris",
            "2019-06-15 12:00",
            {"poa": 800, "temperature": 15, "wind_speed": 6.2},
            (48.5, -5.1),
            10,
            10,
        ),
        (
            "nasa_power_hourly",
            "Indian/Antananarivo",
            "2019-06-15 09:00",
            {"ghi": 800, "temperature": 15, "wind_speed": 6.2},
            (-20, 45),
            50,
            30,
        ),
    ],
)
def test_each_service_has_its_own_clock_and_site(name, zone, time, values, position, height_m, minutes):
    records = read(TableFile(FILES / f"{name}.csv"), zone)
    assert at(records, time) == pytest.approx(values)
    assert (records.service.latitude, records.service.longitude) == position
    assert (records.wind_height_m, records.middle) == (height_m, pd.Timedelta(minutes=minutes))


def test_nasa_power_in_utc_with_a_missing_value_and_another_unit(tmp_path):
    text = (FILES / "nasa_power_hourly.csv").read_text()
    assert read(table_file(tmp_path, text)).series["ghi"].index[0] == pd.Timestamp("2019-06-14 21:00")
    text = text.replace("in LST", "in UTC").replace("15.00,6.20", "-999.0,6.20").replace("(m/s)", "(km/h)")
    noon = at(read(table_file(tmp_path, text)), "2019-06-15 12:00")
    assert noon == pytest.approx({"ghi": 800, "temperature": np.nan, "wind_speed": 6.2 / 3.6}, nan_ok=True)


def test_the_parts_of_the_light_from_pvgis_are_summed(tmp_path):
    head = (FILES / "pvgis_hourly.csv").read_text().partition("time,")[0]
    rows = "time,Gb(i),Gd(i),Gr(i),WS10m\n20190615:1210,500,200,10,5\n20190615:1310,400,200,10,5\n"
    notes = "\nWS10m: 10-m total wind speed (m/s)\n\n\nPVGIS (c) European Union, 2001-2024\n"
    assert read(table_file(tmp_path, head + rows + notes)).series["poa"].tolist() == [710, 610]


def nsrdb_year(folder, years):
    """A year in local time, in which the wind speed is the hour of the day."""
    head = (FILES / "nsrdb_utc.csv").read_text().replace("-105.5,0,", "-105.5,-7,").splitlines()[:3]
    rows = [
        f"{years[time.month % len(years)]},{time.month},{time.day},{time.hour},30,5,{sun},{sun},{sun},{time.hour}"
        for time, sun in zip(YEAR, 200 * (YEAR.hour == 12), strict=True)
    ]
    return table_file(folder, "\n".join(head + rows))


def test_a_typical_year_from_the_nsrdb(tmp_path):
    year = read_weather_year(nsrdb_year(tmp_path, [2003, 2010]))
    assert (year.records.series["wind_speed"]["2001-07-01 19:00"], year.utc_offset_h) == (12, -7)


def test_a_study_takes_its_site_from_the_nsrdb_and_keeps_the_zeros_of_its_load(tmp_path, caplog):
    (tmp_path / "load.csv").write_text("a,b\n0,1\n" + "5,1\n" * 8759)
    files = {"load": [TableFile(tmp_path / "load.csv", column="a")], "weather": [nsrdb_year(tmp_path, [2019])]}
    reader = YearReader(Site())
    items = pd.DataFrame(
        [item("panel", "panel", 1, power_kw=1), turbine("turbine", 900, 1, None, 50, rotor_diameter_m=52)]
    )
    year = reader.read(files, items)
    assert (reader.site.latitude, year.load_kw.iloc[:2].tolist()) == (39.5, [0, 5])
    assert set(year.hours[year.factors[0] > 0].hour) == {12}
    assert any("at 2 m" in note for note in reader.notes) and "'a' has zeros in 1 h: hour 1 of the file" in caplog.text
