"""Stated units win, unknown ones are refused, and so are values that cannot be true."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from sitegrid import InputError, read_weather
from sitegrid.inputs.weather import units

CASES = Path(__file__).parent / "cases"
DAY = pd.date_range("2019-06-15", periods=24, freq="h")


def field(path, name, value, unit=None):
    values = np.broadcast_to(np.reshape(value, (-1, 1, 1)), (24, 1, 2))
    data = xr.DataArray(values, {"time": DAY, "lat": [55], "lon": [7, 7.25]}, attrs={"units": unit} if unit else {})
    data.to_dataset(name=name).to_netcdf(path / "w.nc")
    return path / "w.nc"


@pytest.mark.parametrize(
    ("file", "variable", "value"),
    [
        ("wind_kts.nc", "wnd100m", 9.26),
        ("wind_km_hr.nc", "wnd100m", 10),
        ("temperature_degrees_celsius.nc", "temperature", 288.15),
        ("runoff_kg_m2.nc", "runoff", 0.0002),
        ("runoff_mm_per_hour.nc", "runoff", 0.0002),
    ],
)
def test_stated_units_are_converted(file, variable, value):
    np.testing.assert_allclose(read_weather(CASES / file, variables=[variable])[variable], value, rtol=1e-6)


def test_radiation_stated_as_power_is_not_divided_again():
    names = ["influx_direct", "influx_diffuse", "influx_toa", "albedo"]
    weather = read_weather(CASES / "radiation_w_m2.nc", variables=names).isel(x=0, y=0).to_array()
    assert weather.sel(time="2019-06-15 12:00").values == pytest.approx([600, 200, 1120, 0.2])
    assert weather.sel(time="2019-06-15 05:00").values == pytest.approx([75, 25, 140, 0.2])


@pytest.mark.parametrize(
    ("quantity", "ten_is", "spellings"),
    [
        (units.WIND_SPEED, 10, "m/s|m s-1|m s^-1|ms-1|ms**-1|m.s-1|M/S|m s⁻¹|meters per second|metres/sec|mps|[m/s]"),
        (units.WIND_SPEED, 10 / 3.6, "km/h|km h**-1|km hr-1|kmh-1|kph|kmh|KM/H|kilometers per hour"),
        (units.WIND_SPEED, 18520 / 3600, "kt|kts|kn|knot|Knots|KT"),
        (units.WIND_SPEED, 4.4704, "mph|miles per hour|mi/h"),
        (units.WIND_SPEED, 0.1, "cm/s|0.01 m s-1|1e-2 m/s"),
        (units.TEMPERATURE, 283.15, "degC|C|°C|ºC|℃|deg C|deg_C|Celsius|degrees Celsius|degree_Celsius|Deg. C"),
        (units.TEMPERATURE, 260.92778, "degF|F|°F|degrees Fahrenheit"),
        (units.TEMPERATURE, 10, "K|kelvin|Kelvins|degK|degrees Kelvin|°K"),
        (units.IRRADIANCE, 10, "W m-2|W/m2|W/m^2|W/m²|Wm-2|W m⁻²|w/m2|W/M2|watts per square metre|Wh/m2|Wh m-2"),
        (units.IRRADIANCE, 10_000, "kW/m2|kWh m-2|kWh/m^2|kW-hr/m^2"),
        (units.HOURLY_IRRADIATION, 10, "J m-2|J/m2|Jm-2|W m**-2 s|W s m-2"),
        (units.HOURLY_IRRADIATION, 1e7, "MJ/m2|MJ m-2|MJ/hr/m^2"),
        (units.HOURLY_IRRADIATION, 1e5, "J/cm2"),
        (units.HOURLY_RUNOFF, 0.01, "mm|MM|mm/h|mm hr-1|kg m-2|kg/m2|kgm-2|l/m2|mm of water equivalent"),
        (units.HOURLY_RUNOFF, 36, "kg m-2 s-1|kg/m2/s|kgm-2s-1|mm/s|kg/(m2 s)"),
        (units.HOURLY_RUNOFF, 0.01 / 24, "mm/day|mm d-1"),
        (units.ALBEDO, 10, "(0 - 1)|0-1|~|-|fraction|dimensionless"),
        (units.ALBEDO, 0.1, "%|percent"),
        (units.ANGLE, np.pi / 18, "degrees|deg|°"),
        (units.ELEVATION, 10, "meters|metre|M|Meters|m above sea level|metres below MSL|m a.s.l."),
        (units.ELEVATION, 3.048, "ft|feet"),
    ],
)
def test_spellings(quantity, ten_is, spellings):
    for spelling in spellings.split("|"):
        factor, offset = units.conversion(spelling, quantity, "the field")
        assert 10 * factor + offset == pytest.approx(ten_is, rel=1e-6), spelling


@pytest.mark.parametrize("unit", ["Beaufort", "K", "s/m", "m", "hours since 2019-01-01", "0 m/s", "m/s)"])
def test_an_unknown_or_unfitting_unit_is_refused_by_name(tmp_path, unit):
    with pytest.raises(InputError) as error:
        read_weather(field(tmp_path, "si100", 5, unit))
    assert "`si100`" in str(error.value) and repr(unit) in str(error.value)


def test_only_the_variables_that_are_read_need_a_known_unit(tmp_path):
    data = xr.load_dataset(CASES / "temperature_degrees_celsius.nc")
    data.t2m.attrs["units"] = "Réaumur"
    data.to_netcdf(tmp_path / "w.nc")
    assert read_weather(tmp_path / "w.nc", variables=["wnd100m"]).wnd100m.mean() == 10


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("temperature_celsius_labelled_kelvin.nc", "`t2m` .* value 15 .* stated unit K"),
        ("temperature_kelvin_labelled_celsius.nc", "`t2m` .* value 288.15 .* stated unit degC"),
    ],
)
def test_a_temperature_in_another_unit_than_stated(file, message):
    with pytest.raises(InputError, match=message):
        read_weather(CASES / file, variables=["temperature"])


@pytest.mark.parametrize(
    ("name", "variable", "value", "unit", "message"),
    [
        ("t2m", "temperature", 15, None, "value 15 .* in K, which is assumed"),
        ("si100", "wnd100m", [8] * 23 + [-999], "m/s", "value -999 .* 2019-06-15 23:00.* `_FillValue`"),
        ("tisr", "influx_toa", 4e6, "W m-2", r"value 4e\+06 .* stated unit W m-2"),
        ("tisr", "influx_toa", 1100, "J m**-2", r"value 1100 .* stated unit J m\*\*-2"),
        ("influx_direct", "influx_direct", 2e6, None, r"value 2e\+06"),
        ("ro", "runoff", 0.2, "m", "value 0.2 .* stated unit m"),
        ("albedo", "albedo", [0] * 4 + [20] * 20, "1", "value 20 "),
        ("fsr", "roughness", 9999, "m", "value 9999 "),
    ],
)
def test_values_that_cannot_be_true(tmp_path, name, variable, value, unit, message):
    with pytest.raises(InputError, match=f"`{name}` in .*w.nc has the {message}"):
        read_weather(field(tmp_path, name, value, unit), variables=[variable])


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("temperature", 184),
        ("temperature", 330),
        ("wnd100m", 95),
        ("runoff", [0] * 23 + [0.2]),
        ("albedo", [0.2, 7] * 12),
    ],
)
def test_records_and_atlites_night_albedo_pass(tmp_path, name, value):
    assert read_weather(field(tmp_path, name, value), variables=[name])[name].max() == pytest.approx(np.max(value))
