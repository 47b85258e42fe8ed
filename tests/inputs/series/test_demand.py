"""Load in the layouts that people download. The made-up files copy the headers of real ones."""

import numpy as np
import pandas as pd
import pytest

from sitegrid import InputError, read_demand
from sitegrid.workflow.cli import main

HOURS = pd.date_range("2021-10-30", periods=48, freq="h", tz="UTC")
RISING = [1000.0 + hour for hour in range(48)]


def write(folder, header, rows, name="load.csv"):
    (folder / name).write_text("\n".join([header, *rows]) + "\n")
    return folder / name


def plain(folder, header="time_utc,DE", spelling="%Y-%m-%d %H:%M", values=RISING, name="load.csv", hours=HOURS):
    return write(folder, header, map("{},{}".format, hours.strftime(spelling), values), name)


def transparency(folder, start, minutes, newer, area="BZN|FR", zone=("CET/CEST", "Europe/Paris"), name="load.csv"):
    """Two days in which the load is 1000 MW plus the hours since ``start``."""
    step = pd.Timedelta(minutes=minutes)
    times = pd.date_range(start, periods=48 * 60 // minutes, freq=step, tz="UTC").tz_convert(zone[1])
    rows = []
    for number, time in enumerate(times):
        load, clock = 1000 + number * minutes // 60, time.tz_localize(None)
        if newer:
            # Only around a clock change does the export say which clock it is.
            near = (time - 4 * step).utcoffset() != (time + 4 * step).utcoffset()
            span = " - ".join(end.strftime("%d/%m/%Y %H:%M:%S" + " (%Z)" * near) for end in (time, time + step))
            rows.append(f'"{span}","{area}","{load}","7"')
            continue
        rows.append(f'"{clock:%d.%m.%Y %H:%M} - {clock + step:%d.%m.%Y %H:%M}","7","{load}"')
        skipped = pd.date_range(clock + step, (time + step).tz_localize(None), freq=step)[:-1]
        rows += [f'"{gone:%d.%m.%Y %H:%M} - {gone + step:%d.%m.%Y %H:%M}","",""' for gone in skipped]
    header = f'"Time ({zone[0]})","Day-ahead Total Load Forecast [MW] - {area}","Actual Total Load [MW] - {area}"'
    if newer:
        header = f'"MTU ({zone[0]})","Area","Actual Total Load (MW)","Day-ahead Total Load Forecast (MW)"'
    return write(folder, header, rows, name)


@pytest.mark.parametrize("newer", [False, True])
@pytest.mark.parametrize("minutes", [15, 30, 60])
@pytest.mark.parametrize("start", ["2021-03-27", "2021-10-30", "2021-02-01"])
def test_transparency_exports_across_both_clock_changes(tmp_path, start, minutes, newer):
    load = read_demand(transparency(tmp_path, start, minutes, newer))
    assert load.index.equals(pd.date_range(start, periods=48, freq="h", tz="UTC"))
    assert (load.to_dict("list"), load.attrs["filled"]) == ({"FR": RISING}, [])


@pytest.mark.parametrize("zone", [("EET/EEST", "Europe/Helsinki"), ("CET", "Europe/Paris"), ("UTC", "UTC")])
def test_transparency_in_other_zones_and_by_country(tmp_path, zone):
    load = read_demand(transparency(tmp_path, "2021-10-30", 60, False, "Finland (FI)", zone))
    assert load.FI.to_dict() == dict(zip(HOURS, RISING, strict=True))


def test_bidding_zones_make_a_country_only_all_together(tmp_path):
    first = transparency(tmp_path, "2021-10-30", 60, False, "BZN|DK1", name="DK1.csv")
    with pytest.raises(InputError, match="Found: DK1. A bidding zone or a control area is not a country"):
        read_demand(first)
    transparency(tmp_path, "2021-10-30", 15, True, "BZN|DK2", name="DK2.csv")
    assert read_demand(tmp_path / "DK*.csv").to_dict("list") == {"DK": [2 * value for value in RISING]}


def test_the_transparency_file_library_gives_countries_and_not_their_zones(tmp_path):
    rows = [
        f"{time:%Y-%m-%d %H:%M:%S}.000\tPT60M\t{kind}\tDE\t{value / share}\t2021-12-01 02:01:28.028"
        for time, value in zip(HOURS, RISING, strict=True)
        for kind, share in (("CTA", 4), ("CTY", 1))
    ]
    path = write(tmp_path, "DateTime\tResolutionCode\tAreaTypeCode\tMapCode\tTotalLoadValue\tUpdateTime", rows)
    assert read_demand(path).DE.to_dict() == dict(zip(HOURS, RISING, strict=True))


def test_the_statistics_workbook_over_two_sheets_scaled_to_the_whole_country(tmp_path):
    naive = HOURS.tz_localize(None)
    table = pd.DataFrame({"DateUTC": naive, "DateShort": naive.normalize(), "TimeFrom": naive.time, "Value": RISING})
    parts = [
        table.assign(CountryCode="NO", Cov_ratio=100, Value_ScaleTo100=table.Value),
        table.assign(CountryCode="DE", Cov_ratio=50, Value_ScaleTo100=2 * table.Value),
    ]
    with pd.ExcelWriter(tmp_path / "load.xlsx") as book:
        for day, rows in pd.concat(parts).sample(frac=1, random_state=0).groupby("DateShort"):
            rows.to_excel(book, sheet_name=f"{day:%d}", index=False)
    load = read_demand(tmp_path / "load.xlsx")
    assert (load.NO.tolist(), (load.DE / 2).tolist(), load.index.equals(HOURS)) == (RISING, RISING, True)


@pytest.mark.parametrize("multi_index", [False, True])
def test_opsd_gives_actual_load_of_whole_countries(tmp_path, multi_index):
    columns = [
        ("DE", "load", "forecast_entsoe_transparency"),
        ("DE", "load", "actual_entsoe_transparency"),
        ("DE_50hertz", "load", "actual_entsoe_transparency"),
        ("GB_GBN", "load", "actual_entsoe_transparency"),
        ("GB_UKM", "load", "actual_entsoe_transparency"),
    ]
    header = ",".join(["utc_timestamp", *map("_".join, columns)])
    if multi_index:
        levels = zip(("region", "variable", "attribute"), *columns, strict=True)
        header = "\n".join([*map(",".join, levels), "utc_timestamp,,,,,"])
    load = read_demand(plain(tmp_path, header, "%Y-%m-%dT%H:%M:%SZ", [f"1,{value},2,3,4000" for value in RISING]))
    assert load.to_dict("list") == {"DE": RISING, "GB": [4000] * 48}


@pytest.mark.parametrize(
    ("header", "spelling"),
    [
        ("Date,Time (UTC),DEU", "%d/%m/%Y,%H:%M"),
        ("date,hour_utc,Germany", "%Y-%m-%d,%H"),
        ("year,month,day,hour_utc,load_DE", "%Y,%m,%d,%H"),
        ("time,DE Load [MW]", "%Y-%m-%d %H:%M UTC"),
        ("local time,time_utc,de", "2000-01-01 %H:30,%Y-%m-%d %H:%M"),
        ("Demand, DE\ntime_utc,country,load", "%Y-%m-%d %H:%M,DE"),
        ("time,DE\nUTC,MW", "%Y-%m-%d %H:%M"),
    ],
)
def test_plain_tables(tmp_path, header, spelling):
    assert read_demand(plain(tmp_path, header, spelling)).DE.to_dict() == dict(zip(HOURS, RISING, strict=True))


@pytest.mark.parametrize(
    "stamps", [44499 + np.arange(48) / 24, 1635552000 + 3600 * np.arange(48)], ids=["serial", "unix"]
)
def test_times_as_numbers(tmp_path, stamps):
    path = write(tmp_path, "timestamp,DE", map("{:.10g},{}".format, stamps, RISING))
    assert read_demand(path, timezone="UTC").DE.to_dict() == dict(zip(HOURS, RISING, strict=True))


def test_row_numbers_and_units_are_not_countries(tmp_path):
    path = write(tmp_path, "id,time_utc,NO,NA", (f"{n},{t:%F %R},500,600" for n, t in enumerate(HOURS)))
    assert read_demand(path).mean().to_dict() == {"NO": 500, "NA": 600}
    with pytest.raises(InputError, match="no column for a country. Found: time_utc, GW. For the load of one country"):
        read_demand(plain(tmp_path, "time_utc,GW"))
    assert read_demand(tmp_path / "load.csv", countries=["AUS"]).AU.iloc[0] == 1e6


def test_gigawatts_are_converted_where_stated_and_queried_where_likely(tmp_path, caplog):
    for header in ("time_utc,DE (GW)", "Load in GW\ntime_utc,DE", "time_utc,DE\n,GW"):
        assert read_demand(plain(tmp_path, header, values=[55.5] * 48)).DE.iloc[0] == 55_500
    path = plain(tmp_path, "The 30 GW plan\ntime_utc,DE", values=[55.5] * 48)
    assert (read_demand(path, unit="GW").DE.iloc[0], caplog.text) == (55_500, "")
    assert read_demand(path).DE.iloc[0] == 55.5
    assert "taken as MW, but it peaks at only 55.5. If it is in GW, set `unit`" in caplog.text


def test_short_gaps_are_filled_and_logged_and_long_ones_named(tmp_path, caplog):
    path = plain(tmp_path, values=[*RISING[:5], "N/A", "-", *RISING[7:]])
    assert read_demand(path).DE.tolist() == RISING
    assert "filled the gap in DE from 2021-10-30 05:00 to 2021-10-30 06:00 UTC (2 h)" in caplog.text
    path = plain(tmp_path, "time_utc,DE,FR", values=[f"{v},{'' if 1010 <= v < 1017 else v}" for v in RISING])
    with pytest.raises(InputError, match=r"FR has no values from 2021-10-30 10:00 to 2021-10-30 16:00 UTC \(7 h\), lo"):
        read_demand(path)
    assert read_demand(path, countries="DE").DE.tolist() == read_demand(path, max_gap_hours=7).FR.tolist() == RISING


def test_files_by_span_and_by_country_join_unless_they_disagree(tmp_path):
    plain(tmp_path, name="a.csv", hours=HOURS[20:], values=RISING[20:])
    plain(tmp_path, name="b.csv", hours=HOURS[:24], values=RISING[:24])
    plain(tmp_path, "time_utc,FR", name="c.csv")
    assert read_demand(tmp_path / "*.csv").to_dict("list") == {"DE": RISING, "FR": RISING}
    with pytest.raises(InputError, match="d.csv: FR at 2021-10-30 00:00 UTC is 5 MW, but was already read as 1000"):
        read_demand([tmp_path / "c.csv", plain(tmp_path, "time_utc,FR", values=[5] * 48, name="d.csv")])


@pytest.mark.parametrize(
    ("header", "options", "message"),
    [
        ("time,DE", {}, "the times state no zone; set `timezone`"),
        ("time (CET),DE", {}, "the times state no zone"),
        ("time,DE", {"timezone": "Mars"}, "`timezone`: 'Mars' is not a time zone"),
        ("time_utc,DE forecast", {}, "a forecast, but no actual load"),
        ("time_utc,DE (GW)", {"unit": "MW"}, "said to be in GW and in MW"),
        ("time_utc,DE", {"countries": ["FR"]}, "no column for FR. Found: DE"),
        ("time_utc,DE", {"years": [2020]}, r"DE has no values from 2020-01-01 00:00 .* \(8784 h\)"),
        ("2021-10-29 23:00,999", {}, "it has no header"),
        ("<!DOCTYPE html>", {}, "is a web page"),
    ],
)
def test_faults_name_their_cause(tmp_path, header, options, message):
    with pytest.raises(InputError, match=message):
        read_demand(plain(tmp_path, header), **options)


def test_a_value_in_the_skipped_hour_means_another_zone(tmp_path):
    path = plain(tmp_path, "time,DE", hours=pd.date_range("2021-03-27", periods=48, freq="h"))
    with pytest.raises(InputError, match="line 28: .* Europe/Berlin, which skip '2021-03-28 02:00'; set `timezone`"):
        read_demand(path, timezone="Europe/Berlin")


def test_inspect_tells_of_a_gap_that_would_stop_a_run(tmp_path, capsys):
    path = plain(tmp_path, "time,UK (GW)", values=[1] * 10 + [""] * 28 + [3] * 10)
    assert main(["inspect", "demand", str(path)]) == 1
    assert "sitegrid: error:" in capsys.readouterr().err
    assert main(["inspect", "demand", str(path), "--timezone", "Asia/Tokyo"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "layout:        a column per country",
        "span:          2021-10-29 15:00 to 2021-10-31 14:00 UTC (48 h)",
        "step:          1 h",
        "zone:          Asia/Tokyo",
        "units:         GW",
        "countries:     GB",
        "GB:            mean 2,000.0 MW, peak 3,000.0 MW; gaps: 2021-10-30 01:00 to 2021-10-31 04:00 UTC (28 h)",
        "format:        text in utf-8, separated by comma",
        "header:        line 1",
        "decimal mark:  point",
        "times:         'time'",
        "stamps:        each time marks the start of its step (assumed)",
        "zone from:     the setting",
        "columns:       'UK (GW)' in GW as GB",
    ]
