"""Load and weather, from measurements and from weather years."""

import numpy as np
import pandas as pd
import pvlib
import pytest
from companions.hybrid.plants import item, turbine
from support import table_file

from sitegrid.companions.hybrid import solar
from sitegrid.companions.hybrid.config import Array, Columns, Period, Site
from sitegrid.companions.hybrid.example import bundled_weather
from sitegrid.companions.hybrid.measures import MEASURES
from sitegrid.companions.hybrid.reading import YearReader
from sitegrid.companions.hybrid.records import read_records
from sitegrid.companions.hybrid.weather_year import YEAR, read_weather_year
from sitegrid.core.errors import InputError
from sitegrid.inputs.tables.table_file import TableFile

WEATHER = [key for key in MEASURES if "load" not in key]
PANEL = item("panel", "panel", 1, power_kw=1)
TURBINE = turbine("turbine", 900, 1, None, 50, rotor_diameter_m=52)


def records_of(folder, header, values, keys=WEATHER, step="h", **options):
    times = pd.date_range("2020-06-01 10:00", periods=len(values), freq=step)
    text = f"time,{header}\n" + "".join(f"{time},{value}\n" for time, value in zip(times, values, strict=True))
    return read_records(table_file(folder, text, timezone="UTC"), keys, options.pop("chosen", {}), **options)


@pytest.mark.parametrize(
    ("header", "written", "key", "value"),
    [
        ("Load", 5, "load", 5),
        ("Demand [MW]", 0.5, "load", 500),
        ("load_w", 700, "load", 0.7),
        ("Village (kWh)", 5, "load", 20),
        ("Load 6/10 kV (kW)", 5, "medium_voltage_load", 5),
        ("Wind speed (km/h)", 36, "wind_speed", 10),
        ("WS 40m [knots]", 36, "wind_speed", 18.52),
        ("wind_speed_10m_m_s", 4, "wind_speed", 4),
        ("GHI (W/m²)", 500, "ghi", 500),
        ("ghi_kwh_m2", 0.1, "ghi", 400),
        ("Temperature (°F)", -40, "temperature", -40),
        ("T2m [K]", 283.15, "temperature", 10),
        ("pv_output", 0.8, "pv_output", 800),
        ("pv_output (%)", 80, "pv_output", 800),
    ],
)
def test_quarter_hours_in_any_stated_unit_become_an_hour_in_the_usual_one(tmp_path, header, written, key, value):
    keys = WEATHER if key in WEATHER else ["load", "medium_voltage_load"]
    series = records_of(tmp_path, header, [written] * 4, keys, "15min").series
    assert {name: values.tolist() for name, values in series.items()} == {key: [pytest.approx(value)]}


@pytest.mark.parametrize(
    ("header", "values", "message"),
    [
        ("wind", [4, -999], "line 3: 'wind' is -999 m/s, but must be from 0 m/s to 75"),
        ("Wind (Beaufort)", [4, 5], "the unit 'Beaufort' of 'Wind (Beaufort)' is not one of m/s"),
        ("ghi", [0.2, 0.9], "'ghi' never exceeds 0.9 W/m2"),
        ("ws_10m,ws_40m", ["4,5", "5,6"], "may each be the wind speed; name one in `hybrid.columns.wind_speed`"),
    ],
)
def test_doubtful_weather_is_refused(tmp_path, header, values, message):
    with pytest.raises(InputError) as refusal:
        records_of(tmp_path, header, values)
    assert message in str(refusal.value)


def test_a_mast_with_two_heights_and_times_that_end_their_interval(tmp_path):
    options = {"step": "30min", "stamp": "end", "chosen": {"wind_speed": "ws_40m"}}
    records = records_of(tmp_path, "ws_10m,ws_40m,wind_direction", ["1,4,90", "1,6,90", "1,8,90"], **options)
    assert records.wind_height_m == 40
    assert records.series["wind_speed"].rename(lambda time: time.hour).to_dict() == {9: 4, 10: 7}


@pytest.mark.parametrize("beside", ["", "kW"])
def test_units_may_stand_in_a_row_of_their_own(tmp_path, beside):
    file = table_file(tmp_path, f"time,wind,load\n,km/h,{beside}\n2020-01-01 00:00Z,36,1\n2020-01-01 01:00Z,72,1\n")
    assert read_records(file, WEATHER, {}).series["wind_speed"].tolist() == pytest.approx([10, 20])


def written(folder, name, hours, **columns):
    pd.DataFrame(columns, hours).to_csv(folder / name, index=hours is not None, index_label="time")
    return [TableFile(folder / name, f"hybrid.inputs.{name}")]


def test_weather_of_another_year_is_matched_by_date_and_the_leap_day_repeats_the_day_before(tmp_path):
    leap = pd.date_range("2020-01-01", "2020-12-31 23:00", freq="h")
    files = {
        "load": written(tmp_path, "load", leap, load_kw=30, mv_load_kw=leap.hour),
        "weather": written(tmp_path, "weather", YEAR, pv_output=YEAR.day_of_year, wind_speed_10m=2.5),
    }
    reader = YearReader(Site(timezone="Etc/GMT-3"))
    year = reader.read(files, pd.DataFrame([PANEL, TURBINE]))
    assert year.hours.equals(leap) and (year.load_kw.max(), year.medium_voltage_peak_kw) == (53, 23)
    assert (1000 * year.factors[0])[["2020-02-28", "2020-02-29", "2020-03-01"]].tolist() == pytest.approx([59, 59, 60])
    at_hub = 2.5 * np.log(50 / 0.03) / np.log(10 / 0.03)
    output = -np.log(np.exp(-3.1) + np.exp(-3.1 * 7.53005e-4 * at_hub**3)) / 3.1
    assert year.factors[1].to_numpy() == pytest.approx(output, rel=1e-5) and year.calm_hours == (0,) * 12
    assert any("matched by date" in note for note in reader.notes)


def test_a_gap_is_filled_only_if_the_study_allows_it(tmp_path):
    table = written(tmp_path, "load", YEAR.delete([5, 6]), load=np.delete(np.arange(8760), [5, 6]), Sun=500)
    files, items, site = {"load": table, "weather": table}, pd.DataFrame([PANEL]), Site(timezone="UTC")
    with pytest.raises(InputError, match="load has no values from 2001-01-01 05:00 to 2001-01-01 06:00"):
        YearReader(site, columns=Columns(poa="Sun")).read(files, items)
    year = YearReader(site, Period(max_gap_hours=2), columns=Columns(poa="Sun")).read(files, items)
    assert year.load_kw.iloc[4:8].tolist() == [4, 5, 6, 7]
    # The cells are 12.5 K x 500 / 400 above air at 20 C.
    assert year.factors[0].to_numpy() == pytest.approx(0.5 * (1 - 0.004 * 10.625) * 0.9)


def test_a_tmy3_year_keeps_its_hours_and_gives_what_pvlibs_own_chain_does(tmp_path):
    files = {
        "load": written(tmp_path, "load", None, load_kw=np.arange(8760)),
        "weather": [TableFile(bundled_weather())],
    }
    year = YearReader(array=Array(tilt_deg=40, loss_share=0)).read(files, pd.DataFrame([PANEL]))
    assert year.hours.equals(YEAR) and year.load_kw.tolist() == list(range(8760))
    weather, place = pvlib.iotools.read_tmy3(bundled_weather(), coerce_year=2001)
    weather = weather[["ghi", "dni", "dhi", "temp_air"]].shift(freq="-30min")
    panel = {
        "module_parameters": {"pdc0": 1, "gamma_pdc": -0.004},
        "temperature_model_parameters": {"u0": 800 / (45 - 20), "u1": 0},
    }
    system = pvlib.pvsystem.PVSystem(surface_tilt=40, albedo=0.2, inverter_parameters={"pdc0": 9}, **panel)
    models = {"aoi_model": "physical", "spectral_model": "no_loss", "temperature_model": "faiman"}
    chain = pvlib.modelchain.ModelChain(system, pvlib.location.Location.from_tmy(place), **models).run_model(weather)
    assert year.factors[0].to_numpy() == pytest.approx(chain.results.dc.to_numpy(), abs=0.005)


def epw(place, comment=""):
    head = (
        f"LOCATION,{place},45.0,8.0,1,250\nDESIGN\nTYPICAL\nGROUND\nHOLIDAYS\nCOMMENTS 1\nCOMMENTS 2,{comment}\nDATA\n"
    )
    row = "1999,{0.month},{0.day},{1},0,?,5,0,0,0,0,0,0,300,200,100,0,0,0,0,0,{2}" + ",0" * 13 + "\n"
    return head + "".join(row.format(time, time.hour + 1, time.hour) for time in YEAR)


def pvgis():
    head = "Latitude (decimal degrees): 45.0\nLongitude (decimal degrees): 8.0\nElevation (m): 250\n"
    head += "Irradiance Time Offset (h): 0.25\nmonth,year\n" + "".join(f"{month},2001\n" for month in range(1, 13))
    rows = "".join(f"{text},5,300,200,100,{text[9:11]}\n" for text in YEAR.strftime("%Y%m%d:%H%M"))
    return f"{head}time(UTC),T2m,G(h),Gb(n),Gd(h),WS10m\n{rows}\nT2m: 2-m air temperature\n"


@pytest.mark.parametrize(
    ("text", "hour_at_noon_utc", "minutes"),
    [
        (lambda: "\ufeff" + epw("Torino,-,ITA,IWEC,160590").replace(",", ";").replace(".", ","), 13, 30),
        (lambda: epw("unknown,-,unknown,ECMWF/ERA,unknown", "Irradiance Time Offset (h):-0.75"), 12, 15),
        (pvgis, 12, 15),
    ],
    ids=["EPW from a spreadsheet", "EPW from PVGIS", "PVGIS"],
)
def test_each_format_of_weather_year_has_its_own_clock(tmp_path, text, hour_at_noon_utc, minutes):
    """The made-up wind speed is the hour on the file's clock."""
    year = read_weather_year(table_file(tmp_path, text()))
    noon = {key: values["2001-07-01 12:00"] for key, values in year.records.series.items()}
    assert noon == {"wind_speed": hour_at_noon_utc, "ghi": 300, "dni": 200, "dhi": 100, "temperature": 5}
    assert (year.latitude, year.longitude, year.records.middle) == (45, 8, pd.Timedelta(minutes=minutes))


def test_a_weather_year_that_is_cut_short_is_refused(tmp_path):
    with pytest.raises(InputError, match="no row for the hour from 01-02 00:00"):
        read_weather_year(table_file(tmp_path, "".join(bundled_weather().read_text().splitlines(True)[:26])))


@pytest.mark.parametrize("given", [["ghi"], ["ghi", "dhi"], ["ghi", "dni"], ["dni", "dhi"]])
def test_a_flat_panel_gets_the_global_light_and_a_wrong_clock_is_noticed(given):
    moments = pd.date_range("2020-03-20 00:30", periods=24, freq="h")
    sky = pvlib.location.Location(-30, 20).get_clearsky(moments.tz_localize("UTC"), linke_turbidity=3).set_axis(moments)
    plane = solar.plane_irradiance(sky[given].assign(moment=moments), -30, 20, Array(tilt_deg=0))
    assert plane.poa.sum() == pytest.approx(sky.ghi.sum(), rel=0.01)
    assert solar.plane_irradiance(sky[given].assign(moment=moments), -30, 20, Array()).poa.sum() > 1.1 * sky.ghi.sum()
    with pytest.raises(InputError, match="while the sun is down"):
        solar.plane_irradiance(sky[given].assign(moment=moments + pd.Timedelta(hours=6)), -30, 20, Array())
