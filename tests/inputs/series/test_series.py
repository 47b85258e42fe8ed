import numpy as np
import pandas as pd
import pytest
from support import table_file

from sitegrid.core.errors import InputError
from sitegrid.inputs.series.reader import FACTOR, POWER, RIVER_POWER, read_series

HOURS = pd.date_range("2016-03-26", periods=48, freq="h")


def text(times, values, header="time_utc,GB"):
    return "\n".join([header, *(f"{time},{value}" for time, value in zip(times, values, strict=True))])


def read(folder, content, hours=HOURS, quantity=POWER, gap=0, **hints):
    return read_series(table_file(folder, content, **hints), ["GB"], hours, quantity, gap)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%SZ",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%y %H:%M",
        "%d-%b-%Y %H:%M:%S",
    ],
)
def test_date_spellings(tmp_path, spelling):
    assert read(tmp_path, text(HOURS.strftime(spelling), range(48))).GB.tolist() == list(range(48))


@pytest.mark.parametrize("start", ["2016-03-26", "2016-10-29"])
def test_local_time_across_a_clock_change(tmp_path, start):
    hours = pd.date_range(start, periods=48, freq="h")
    local = hours.tz_localize("UTC").tz_convert("Europe/Oslo")
    with_offsets = read(tmp_path, text(local, range(48), "time,UK"), hours)
    by_setting = read(tmp_path, text(local.tz_localize(None), range(48), "time,gb"), hours, timezone="Europe/Oslo")
    assert with_offsets.GB.tolist() == by_setting.GB.tolist() == list(range(48))


def test_what_the_file_leaves_open_needs_a_setting(tmp_path):
    with pytest.raises(InputError, match="no zone; set `inputs.thing.timezone`"):
        read(tmp_path, text(HOURS, range(48), "time,GB"))
    with pytest.raises(InputError, match="no zone"):
        read(tmp_path, text(HOURS, range(48), "time (CST),GB"))
    day = pd.date_range("2016-02-01", periods=24, freq="h")
    content = text(day.strftime("%d/%m/%Y %H:%M"), range(24))
    with pytest.raises(InputError, match="set `inputs.thing.day_first`"):
        read(tmp_path, content, day)
    assert read(tmp_path, content, day, day_first=True).GB.iloc[-1] == 23


def test_finer_steps_are_averaged_and_coarser_ones_held(tmp_path):
    quarters = pd.date_range(HOURS[0], periods=192, freq="15min")
    assert read(tmp_path, text(quarters, range(192))).GB.iloc[:2].tolist() == [1.5, 5.5]
    weekly = text(["2016-03-13", "2016-03-20", "2016-03-27"], [1, 2, 3])
    assert read(tmp_path, weekly, quantity=RIVER_POWER).GB.tolist() == [2] * 24 + [3] * 24
    with pytest.raises(InputError, match="168 h apart"):
        read(tmp_path, weekly)


@pytest.mark.parametrize("blank", [True, False])
def test_a_gap_stops_unless_it_is_short_enough_to_fill(tmp_path, blank):
    rows = pd.Series(np.arange(48.0), HOURS)
    rows.iloc[5:8] = np.nan
    rows = rows if blank else rows.dropna()
    content = text(rows.index, rows)
    for allowed in (0, 2):
        with pytest.raises(InputError, match=r"GB has no values from 2016-03-26 05:00 to 2016-03-26 07:00 UTC \(3 h\)"):
            read(tmp_path, content, gap=allowed)
    filled = read(tmp_path, content, gap=3)
    assert filled.GB.tolist() == list(range(48))
    assert filled.attrs["filled"] == ["GB from 2016-03-26 05:00 to 2016-03-26 07:00 UTC (3 h)"]


def test_a_short_gap_at_the_edge_of_the_study_is_filled_from_the_nearest_hour(tmp_path):
    assert read(tmp_path, text(HOURS[1:-2], range(1, 46)), gap=2).GB.tolist() == [1, *range(1, 46), 45, 45]
    # The study ends one hour into a gap of ten days.
    later = text(HOURS[:-1].append(HOURS[-1:] + pd.Timedelta(days=10)), range(48))
    assert read(tmp_path, later, gap=2).GB.iloc[-1] == 46


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text(HOURS - pd.DateOffset(years=1), [0] * 48), r"GB has no values from 2016-03-26 00:00 .* \(48 h\)"),
        (text(HOURS, [0] * 48, "time_utc,DE"), "no column for GB"),
        (text(HOURS, [0] * 47 + [35]), "line 49: GB is 35, but must be a capacity factor"),
        (text([*HOURS, HOURS[3]], [0] * 48 + [1]), "line 50: the time 2016-03-26 03:00 UTC appears twice, .* line 5"),
        (text([*HOURS, "Total"], [0] * 49), "line 50: 'Total' is not a time"),
        (text(range(48), [0] * 48), "no column holds times"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content, quantity=FACTOR)


@pytest.mark.parametrize("last", ["1234.5", '"1,234.5"', "1 234.5"])
def test_a_long_file_is_read_as_one_whatever_its_last_rows_hold(tmp_path, last):
    """Only the minutes from 13 January on say that the day is first, and only the last numbers differ."""
    minutes = pd.date_range("2015-01-01", "2015-01-13 23:59", freq="min")
    values = [*map(str, minutes.day[:-60]), *[last] * 60]
    text = "time,DE\n" + "".join(map("{},{}\n".format, minutes.strftime("%d/%m/%Y %H:%M"), values))
    hours = pd.date_range("2015-01-01", "2015-01-13 23:00", freq="h")
    found = read_series(table_file(tmp_path, text, timezone="UTC"), ["DE"], hours, POWER)
    assert found.DE.tolist() == [*hours.day[:-1], 1234.5]
