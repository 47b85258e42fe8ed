"""Series in the layouts of public sources, and with their known faults. All values are made up."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support import table_file

from sitegrid import InputError, read_demand
from sitegrid.inputs.series.reader import FACTOR, RIVER_POWER, read_series
from sitegrid.inputs.tables.table_file import TableFile

HOUR = pd.Timedelta("1h")
AMERICAN = "%m/%d/%Y %I:%M:%S %p"
FILES = Path(__file__).parent / "files"
CHICAGO, LONDON = {"timezone": "America/Chicago"}, {"timezone": "Europe/London"}


def assert_rises(load, start, hours, first, step):
    assert load.index.equals(pd.date_range(start, periods=hours, freq="h", tz="UTC"))
    assert load.iloc[:, 0].to_numpy() == pytest.approx(first + step * np.arange(hours))


@pytest.mark.parametrize(
    ("name", "country", "settings", "expected"),
    [
        ("load_times_a_second_early", "DK", {}, ("2021-02-15", 24, 3000, 100)),
        ("hour_ending_plain", "US", CHICAGO, ("2021-07-15 05:00", 24, 40_000, 100)),
        ("hour_ending_plain", "US", CHICAGO | {"stamps": "end"}, ("2021-07-15 05:00", 24, 40_000, 100)),
        (
            "hour_ending_ercot",
            "US",
            CHICAGO | {"column": "ERCOT", "day_first": False},
            ("2021-11-07 05:00", 25, 40_000, 100),
        ),
        ("hour_ending_eia", "US", {"timezone": "America/New_York"}, ("2022-03-12 05:00", 47, 15_000, 100)),
        ("hour_ending_eia", "US", {}, ("2022-03-12 05:00", 47, 15_000, 100)),
        (
            "interval_ending_aemo",
            "AU",
            {"timezone": "Australia/Brisbane", "stamps": "end"},
            ("2020-01-14 14:00", 24, 4010, 40),
        ),
        ("interval_ending_aemo", "AU", {"timezone": "Australia/Brisbane"}, ("2020-01-14 14:00", 24, 4010, 40)),
        ("clock_standard_time_us", "US", {"timezone": "Etc/GMT+6"}, ("2021-03-14 06:00", 24, 30_000, 100)),
        (
            "rte_eco2mix",
            "FR",
            {"timezone": "Europe/Paris", "column": "Consommation (MW)"},
            ("2021-01-14 23:00", 12, 60_100, 400),
        ),
        (
            "smard_quarter_hours",
            "DE",
            {"timezone": "Europe/Berlin", "column": "Netzlast [MWh] Originalauflösungen"},
            ("2023-10-28 22:00", 8, 40_150, 400),
        ),
        ("settlement_periods_autumn", "GB", LONDON | {"column": "ND"}, ("2023-10-27 23:00", 49, 20_010, 40)),
        ("settlement_periods_spring", "GB", LONDON | {"column": "ND"}, ("2023-03-26", 47, 20_010, 40)),
        ("year_month_day_hour_minute", "CH", {"timezone": "UTC"}, ("2021-05-17", 24, 5010, 40)),
    ],
)
def test_load_as_published(name, country, settings, expected, caplog):
    assert_rises(read_demand(FILES / f"{name}.csv", countries=[country], **settings), *expected)
    assert caplog.text == ""


def test_identical_rows_of_overlapping_downloads_are_dropped_with_a_note(tmp_path, caplog):
    assert_rises(read_demand(FILES / "overlapping_downloads.csv", countries=["BE"]), "2021-05-17", 24, 9000, 50)
    assert "are dropped, 4 in all" in caplog.text
    differing = (FILES / "overlapping_downloads.csv").read_text() + "2021-05-17T10:00Z,9501\n"
    with pytest.raises(InputError, match="2021-05-17 10:00 UTC appears twice"):
        read_demand(table_file(tmp_path, differing).path)


def test_a_filler_in_the_hour_that_the_clocks_skip(tmp_path):
    path = FILES / "clock_spring_24_rows.csv"
    with pytest.raises(InputError, match="skip '2021-03-28 02:00'.* Etc/GMT-1 .* filler: then delete it, or blank"):
        read_demand(path, countries=["FR"], timezone="Europe/Paris")
    for mended in ("", "2021-03-28 02:00,\n"):
        file = table_file(tmp_path, path.read_text().replace("2021-03-28 02:00,50300\n", mended))
        load = read_demand(file.path, timezone="Europe/Paris").FR
        assert len(load) == 23
        assert load[["2021-03-27 23:00Z", "2021-03-28 01:00Z", "2021-03-28 21:00Z"]].tolist() == [
            50_000,
            50_300,
            52_300,
        ]


def test_advice_on_clock_changes_names_the_winter_time_of_the_users_zone(tmp_path):
    with pytest.raises(InputError, match=r"such as Etc/GMT\+6 for winter time"):
        read_demand(FILES / "clock_standard_time_us.csv", countries=["US"], **CHICAGO)
    file = table_file(tmp_path, "time,AU\n2021-10-03 01:00,900\n2021-10-03 02:00,900\n")
    for zone, winter in {"Australia/Sydney": "Etc/GMT-10", "Australia/Adelaide": "Australia/Darwin"}.items():
        with pytest.raises(InputError, match=f"such as {winter} for"):
            read_demand(file.path, timezone=zone)


def test_a_missing_autumn_hour_points_to_the_clocks():
    file = TableFile(FILES / "clock_autumn_24_rows.csv", timezone="Europe/Paris")
    hours = pd.date_range("2021-10-30 22:00", periods=25, freq="h")
    with pytest.raises(InputError, match="from 2021-10-31 01:00 .* go back .* 02:00 must appear twice"):
        read_series(file, ["FR"], hours, FACTOR)


def test_a_point_from_renewables_ninja(tmp_path):
    path, hours = FILES / "ninja_point.csv", pd.date_range("2019-01-15", periods=24, freq="h")
    expected = 0.30 + 0.01 * np.arange(24)
    for zone in (None, "Europe/Copenhagen"):
        found = read_series(TableFile(path, column="electricity", timezone=zone), ["DK"], hours, FACTOR)
        assert found.DK.to_numpy() == pytest.approx(expected)
    larger = table_file(tmp_path, path.read_text().replace('"capacity": "1"', '"capacity": "2"'), column="electricity")
    assert read_series(larger, ["DK"], hours, FACTOR).DK.to_numpy() == pytest.approx(expected / 2)
    with pytest.raises(InputError, match="Found: time, local_time, electricity. Name one of them in `inputs.column`"):
        read_series(TableFile(path), ["DK"], hours, FACTOR)
    with pytest.raises(InputError, match="names one column, but a series is needed for each of DK, SE"):
        read_series(TableFile(path, column="electricity"), ["DK", "SE"], hours, FACTOR)


def published(folder, header, cells, zone, start, step="h"):
    """Three days of load that rises by 1 MW an hour. ``cells`` writes the times of a row from its local start."""
    starts = pd.date_range(start, pd.Timestamp(start) + 72 * HOUR, freq=step, tz="UTC", inclusive="left")
    rows = [f"{cells(time.tz_convert(zone))},{1000 + (time - starts[0]) // HOUR}" for time in starts]
    return table_file(folder, "\n".join([header, *rows]) + "\n").path


def number(time, minutes=60):
    """The number of a period, counted from local midnight."""
    return (time - time.normalize()) // pd.Timedelta(minutes=minutes) + 1


LAYOUTS = {
    "ERCOT's daily report": ("OperDay,HourEnding,DSTFlag,Load", lambda t: f"{t:%m/%d/%Y},{t.hour + 1:02}:00,N", "h"),
    "hours of the clock from 1": ("Date,HE,Load", lambda t: f"{t:%F},{t.hour + 1}", "h"),
    "hours counted from midnight": ("Fecha,Hora,Load", lambda t: f"{t:%F},{number(t)}", "h"),
    "ends on the true clock": ("Interval End,Load", lambda t: f"{t + HOUR / 4:%F %R}", "15min"),
    "ends at 24:00": ("time,Load", lambda t: f"{t:%F} {t.hour + 1:02}:00", "h"),
    "ends at 59:59": ("time,Load", lambda t: f"{t:%F %H}:59:59", "h"),
    "quarter-hours from midnight": ("Date,Period,Load", lambda t: f"{t:%Y%m%d},{number(t, 15)}", "15min"),
    "New Zealand's trading periods": ("Trading date,Trading period,Load", lambda t: f"{t:%F},{number(t, 30)}", "30min"),
    "NYISO's column of zones": ("Time Stamp,Time Zone,Load", lambda t: f"{t:%m/%d/%Y %T},{t:%Z}", "h"),
    "PJM's two clocks": (
        "datetime_beginning_utc,datetime_beginning_ept,mw",
        lambda t: f"{t.tz_convert('UTC'):{AMERICAN}},{t:{AMERICAN}}",
        "h",
    ),
    "EIA-930": (
        "Data Date,Hour Number,Local Time at End of Hour,UTC Time at End of Hour,Demand (MW)",
        lambda t: f"{t:%m/%d/%Y},{number(t)},{t + HOUR:{AMERICAN}},{(t + HOUR).tz_convert('UTC'):{AMERICAN}}",
        "h",
    ),
    "a date and an interval": ("Date,Time,Load", lambda t: f"{t:%F},{t:%H}:00-{t.hour + 1:02}:00", "h"),
    "numbers with a point": ("Year,Month,Day,Hour,Minute,Load", lambda t: f"{t:%Y.0,%m.0,%d.0,%H.0,%M.0}", "30min"),
    "00:00 closes its date": ("Date,Time,Load", lambda t: f"{t:%F},{(t.hour + 1) % 24:02}:00", "h"),
    "Alberta's hours": ("Date (HE),Load", lambda t: f"{t:%m/%d/%Y} {t.hour + 1:02}", "h"),
    "hours as HE07": ("Date,HE,Load", lambda t: f"{t:%F},HE{t.hour + 1:02}", "h"),
    "hours as 700": ("Date,Hour ending,Load", lambda t: f"{t:%F},{t.hour + 1}00", "h"),
    "headers that are also countries": ("Year,Mo,Dy,Hr,To,Load", lambda t: f"{t:%Y,%m,%d,%H},{t.hour + 1}", "h"),
    "hours with an offset": ("period,value", lambda t: f"{t:%FT%H%z}"[:-2], "h"),
}


@pytest.mark.parametrize("start", ["2021-03-13 05:00", "2021-11-06 04:00"])
@pytest.mark.parametrize("name", LAYOUTS)
def test_ways_of_writing_local_time_across_both_clock_changes(tmp_path, name, start):
    header, cells, step = LAYOUTS[name]
    path = published(tmp_path, header, cells, "America/New_York", start, step)
    load = read_demand(path, countries=["US"], timezone="America/New_York", day_first=False)
    assert_rises(load, start, 72, 1000, 1)
    assert load.attrs["filled"] == []


@pytest.mark.parametrize(
    ("header", "zone"),
    [
        ("time (UTC+1),DE", "Etc/GMT-1"),
        ("Time [GMT-05:00],DE", "Etc/GMT+5"),
        ("time (GMT/BST),DE", "Europe/London"),
        ("time_ept,DE", "America/New_York"),
        ("# Time zone: Asia/Tokyo\ntime,DE", "Asia/Tokyo"),
        ("# Exported 2024-05-01 12:00 UTC\n" * 60 + "# All times are in UTC+3, load in MW\ntime,DE", "Etc/GMT-3"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_zone_that_the_file_states_is_used(tmp_path, header, zone):
    path = published(tmp_path, header, lambda t: f"{t:%F %R}", zone, "2021-07-01")
    assert_rises(read_demand(path), "2021-07-01", 72, 1000, 1)


def test_a_scenario_in_a_far_year(tmp_path):
    path = table_file(tmp_path, "time,DE\n2300-01-01 00:00Z,1000\n2300-01-01 01:00Z,1001\n").path
    assert_rises(read_demand(path), "2300-01-01", 2, 1000, 1)


def test_the_time_of_an_export_says_nothing_of_the_rows(tmp_path):
    path = published(tmp_path, "Export time (UTC): 2024-05-01\ntime,DE", lambda t: f"{t:%F %R}", "UTC", "2021-07-01")
    with pytest.raises(InputError, match="the times state no zone"):
        read_demand(path)


def test_a_setting_that_contradicts_the_header_is_followed_with_a_warning(tmp_path, caplog):
    path = published(tmp_path, "Hour ending (UTC),DE", lambda t: f"{t:%F %R}", "Asia/Tokyo", "2021-07-01")
    assert_rises(read_demand(path, timezone="Asia/Tokyo", stamps="start"), "2021-07-01", 72, 1000, 1)
    assert "states the zone UTC, but `timezone` is Asia/Tokyo" in caplog.text
    assert "mark the end of their step, but `stamps` is start" in caplog.text


def test_tab_separated_text_named_xls_with_a_disclaimer_as_rte_gives_it(tmp_path):
    rows = [f"France\t2021-01-15\t{hour:02}:00\t{60_000 + hour}\tND\t" for hour in range(24)]
    text = "\n".join(
        [
            "Périmètre\tDate\tHeures\tConsommation\tStockage",
            *rows,
            "Ces données sont fournies sans aucune garantie, ni de qualité.",
        ]
    )
    (tmp_path / "eco2mix.xls").write_text(text, encoding="cp1252")
    load = read_demand(tmp_path / "eco2mix.xls", countries=["France"], column="consommation", timezone="Europe/Paris")
    assert_rises(load, "2021-01-14 23:00", 24, 60_000, 1)


def half_hours(folder, header, value=2):
    return table_file(folder, f"{header}\n2021-01-01 00:00Z,{value}\n2021-01-01 00:30Z,{value}\n").path


@pytest.mark.parametrize(
    ("header", "load_mw"),
    [
        ("Load (kilowatts)", 0.002),
        ("Load in gigawatt-hours", 4000),
        ("Load [MWh/h]", 2),
        ("Load (GW avg)", 2000),
        ("GrossConsumptionMWh", 4),
        ("load_GW_adjusted", 2000),
        ("Demand (GWe) (Adjusted)", 2000),
        ("Load (GJ)", 2 / 1.8),
        ("Load (W)", 2e-6),
        ("Load (adjusted)", 2),
    ],
)
def test_a_unit_in_any_spelling_and_place(tmp_path, header, load_mw):
    load = read_demand(half_hours(tmp_path, f"time,{header}"), countries=["DK"], column=header)
    assert load.DK.tolist() == [pytest.approx(load_mw)]


def test_a_unit_in_a_column_of_its_own(tmp_path):
    path = half_hours(tmp_path, "period,value,value-units", "2,gigawatthours")
    assert read_demand(path, countries=["US"]).US.tolist() == [4000]


@pytest.mark.parametrize(
    ("header", "unit"), [("Load (MVA)", "MVA"), ("load_kva", "kva"), ("Load (thousand MWh)", "thousand MWh")]
)
def test_an_unknown_unit_is_refused_by_name(tmp_path, header, unit):
    with pytest.raises(InputError, match=f"the unit '{unit}' of"):
        read_demand(half_hours(tmp_path, f"time,{header}"), countries=["DK"], column=header)


def test_weekly_energy_whose_dates_end_their_week(tmp_path):
    file = table_file(tmp_path, "Week ending,NO (GWh/week)\n2021-01-10,168\n2021-01-17,336\n", timezone="UTC")
    hours = pd.date_range("2021-01-04", "2021-01-17 23:00", freq="h")
    assert read_series(file, ["NO"], hours, RIVER_POWER).NO.to_numpy() == pytest.approx([1000] * 168 + [2000] * 168)


def test_a_column_that_is_not_there_lists_those_that_are():
    for column, message in {
        None: "Name the column of load in `column`",
        "Total": "no column is headed 'Total'",
    }.items():
        with pytest.raises(InputError, match=message) as refusal:
            read_demand(FILES / "hour_ending_ercot.csv", countries=["US"], column=column)
        assert "Found: Hour Ending, COAST, WEST, ERCOT" in str(refusal.value)
