"""Zeros, spikes and long gaps in load."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from sitegrid import InputError, read_demand

FILES = Path(__file__).parent / "files"


def saved(folder, values, step="h"):
    times = pd.date_range("2021-02-01", periods=len(values), freq=step, tz="UTC", name="time")
    pd.DataFrame({"DE": values}, times).to_csv(folder / "load.csv")
    return folder / "load.csv"


def daily_wave(days):
    return 1000 + 300 * np.sin(np.arange(24 * days) * np.pi / 12)


def test_zeros_are_filled_or_refused_as_gaps_are():
    load = read_demand(FILES / "load_zeros.csv", countries=["SE"])
    assert load.SE["2021-02-15 05:00":"2021-02-15 06:00"].tolist() == [15_500, 15_600]
    assert load.attrs["filled"] == ["SE from 2021-02-15 05:00 to 2021-02-15 06:00 UTC (2 h)"]
    with pytest.raises(InputError, match=r"08:00 to 2021-02-15 17:00 UTC \(10 h\).* zeros .* set `keep_outliers`"):
        read_demand(FILES / "load_zeros.csv", countries=["FI"])


def test_a_spike_is_filled_and_named(caplog):
    assert read_demand(FILES / "load_spike.csv", countries=["US"]).US["2021-02-15 09:00"] == 20_900
    assert "US has spikes in 1 h: 2021-02-15 09:00" in caplog.text


def test_the_setting_keeps_them_and_they_are_still_listed(caplog):
    load = read_demand(FILES / "load_zeros.csv", keep_outliers=True)
    assert ((load == 0).sum().to_dict(), load.attrs["filled"]) == ({"SE": 2, "FI": 10}, [])
    assert read_demand(FILES / "load_spike.csv", keep_outliers=True).US.max() == 2_000_000
    assert "FI has zeros in 10 h" in caplog.text and "They are used as they are" in caplog.text


def test_a_zero_does_not_lower_the_mean_of_its_hour(tmp_path):
    assert read_demand(saved(tmp_path, [900, 0, 900, 900] + [800] * 4, "15min")).DE.tolist() == [900, 800]


@pytest.mark.parametrize(("factor", "hours"), [(3, 1), (0.1, 2), (1000, 6), (0.001, 5)])
def test_short_and_long_spikes_and_dips(tmp_path, factor, hours):
    values = daily_wave(10)
    values[102 : 102 + hours] *= factor
    load = read_demand(saved(tmp_path, values))
    assert load.DE.to_numpy() == pytest.approx(daily_wave(10), rel=0.1) and len(load.attrs["filled"]) == 1


@pytest.mark.parametrize(
    "values",
    [
        np.tile([300] * 18 + [1500] * 2 + [300] * 4, 10),
        np.random.default_rng(0).uniform(300, 9000, 500),
        np.repeat([500, 2000], 100),
        np.zeros(48),
    ],
    ids=["a peak every evening", "noise", "a new level", "no load at all"],
)
def test_the_pattern_of_a_load_is_no_outlier(tmp_path, values):
    assert read_demand(saved(tmp_path, values)).DE.to_numpy() == pytest.approx(values)


def test_a_smaller_jump_is_only_reported(tmp_path, caplog):
    values = daily_wave(10)
    values[102] *= 1.8
    assert read_demand(saved(tmp_path, values)).DE.to_numpy() == pytest.approx(values)
    assert "DE has sudden jumps in 1 h: 2021-02-05 06:00" in caplog.text


def test_a_missing_day_is_filled_from_the_neighbouring_weeks_only_on_request(tmp_path):
    # The load grows steadily, so the mean of the weeks before and after is the true value.
    true = daily_wave(21) + np.arange(21 * 24)
    values = true.copy()
    values[240:264] = np.nan
    with pytest.raises(InputError, match=r"\(24 h\), longer than .* set `fill_long_gaps`"):
        read_demand(saved(tmp_path, values))
    load = read_demand(tmp_path / "load.csv", fill_long_gaps=True)
    assert load.DE.to_numpy() == pytest.approx(true)
    assert load.attrs["filled"] == [
        "DE from 2021-02-11 00:00 to 2021-02-11 23:00 UTC (24 h), from the neighbouring weeks"
    ]
    with pytest.raises(InputError, match="can fill only a gap of up to 2 weeks"):
        read_demand(tmp_path / "load.csv", years=[2021], fill_long_gaps=True)
