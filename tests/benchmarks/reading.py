"""The readers on a usual file and on ten times that. Synthetic data; Linux only.

It fails unless ten times the file takes at most 13 times as long, and each further byte of data takes at most 1.5
bytes of memory for weather, where data is the result, and 4 for a table, where it is the file's text.

A second table reads a compressed cutout as a study does, some days at a time, for several shapes of its chunks.
Each is compared with unpacking the file once, which no reader can beat. `chunks` as the argument runs only this.
"""

import re
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from sitegrid import read_demand, read_weather
from sitegrid.datasets.europe import CODES
from sitegrid.inputs.series.reader import FACTOR, read_series
from sitegrid.inputs.tables.table_file import TableFile
from sitegrid.inputs.weather.reader import Weather

SITES = [f"site {number}" for number in range(100)]


def hours(days, step="h"):
    return pd.date_range("2010-01-01", periods=days * (pd.Timedelta("1D") // pd.Timedelta(f"1{step}")), freq=step)


def table(days, columns, high):
    index = hours(days).rename("time_utc")
    return pd.DataFrame(np.random.default_rng(0).uniform(0, high, (len(index), len(columns))), index, list(columns))


def write_plain(path, days):
    table(days, sorted(set(CODES.values())), 8e4).to_csv(path, float_format="%.1f")


def write_workbook(path, days):
    with path.open("wb") as stream:
        table(days, ["AU"], 8e4).round(1).to_excel(stream)


def write_transparency(path, days):
    starts = pd.date_range("2010-01-01", periods=96 * days, freq="15min", tz="Europe/Berlin").tz_localize(None)
    start, end = (times.strftime("%d.%m.%Y %H:%M") for times in (starts, starts + pd.Timedelta(minutes=15)))
    names = ("Day-ahead Total Load Forecast [MW] - Germany (DE)", "Actual Total Load [MW] - Germany (DE)")
    load = np.random.default_rng(0).integers(4e4, 8e4, (len(starts), 2))
    pd.DataFrame(load, (start + " - " + end).rename("Time (CET/CEST)"), names).to_csv(path)


def write_series(path, days):
    table(days, SITES, 1).to_csv(path, float_format="%.4f")


def write_weather(path, days):
    axes = {"valid_time": hours(days), "latitude": np.arange(60, 55, -0.25), "longitude": np.arange(0, 5, 0.25)}
    field = np.random.default_rng(0).random([len(axis) for axis in axes.values()], np.float32)
    xr.Dataset(dict.fromkeys(("u100", "v100", "fsr"), (list(axes), field)), axes).to_netcdf(path)


def write_archive(path, days):
    write_weather(member := path.with_suffix(".nc"), days)
    with zipfile.ZipFile(path, "w") as archive:
        archive.write(member, "data.nc")
    member.unlink()


CASES = {
    "Load, 27 countries": (write_plain, lambda path, days: read_demand(path)),
    "Load, a workbook": (write_workbook, lambda path, days: read_demand(path)),
    "Load, Transparency at 15 min": (write_transparency, lambda path, days: read_demand(path)),
    "Series, 100 sites": (write_series, lambda path, days: read_series(TableFile(path), SITES, hours(days), FACTOR)),
    "Weather, 400 cells": (write_weather, lambda path, days: read_weather(path)),
    "Weather, zipped": (write_archive, lambda path, days: read_weather(path)),
}


def memory_mb(field):
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3


def measure(name, small, path, days):
    """Seconds, further memory and size of the data, in a process that has read a small file already."""
    read = CASES[name][1]
    read(small, 20)
    before, began = memory_mb("VmRSS"), time.process_time()
    result = read(path, days)
    seconds, peak = time.process_time() - began, memory_mb("VmHWM") - before
    if isinstance(result, xr.Dataset):
        return seconds, peak, result.nbytes / 1e6
    if not zipfile.is_zipfile(path):
        return seconds, peak, path.stat().st_size / 1e6
    with zipfile.ZipFile(path) as archive:
        return seconds, peak, sum(member.file_size for member in archive.infolist()) / 1e6


CHUNK_SHAPES = {
    "100 hours of the whole grid (atlite)": (100, 100, 100),
    "3 months of 25 x 25 cells (netCDF's default)": (2190, 25, 25),
    "The year of 10 x 10 cells (time series)": (8760, 10, 10),
}


def compare_chunks():
    """Read one year of wind on 100 x 100 cells, of which a study wants every third."""
    axes = {"time": hours(365), "y": np.arange(100) / 4 + 40, "x": np.arange(100) / 4}
    speed = 20 * np.random.default_rng(0).random([len(axis) for axis in axes.values()], np.float32)
    cutout = xr.DataArray(speed, axes).to_dataset(name="wnd100m")
    print("| Chunks | Unpacking once | A study's read | Ratio |\n" + "|---" * 4 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/cutout.nc"
        for name, shape in CHUNK_SHAPES.items():
            cutout.to_netcdf(path, encoding={"wnd100m": {"zlib": True, "complevel": 1, "chunksizes": shape}})
            began = time.process_time()
            xr.load_dataset(path, engine="netcdf4")
            once_s = time.process_time() - began
            began = time.process_time()
            for _ in Weather.check([path], axes["time"]).chunks(["wnd100m"], axes["time"], np.arange(0, 10_000, 3)):
                pass
            study_s = time.process_time() - began
            print(f"| {name} | {once_s:.1f} s | {study_s:.1f} s | {study_s / once_s:.1f} |", flush=True)


def main():
    met = True
    print("| File | 1 year | 10 years | Ratio | Data | Memory | Per further byte |\n" + "|---" * 7 + "|")
    with (
        tempfile.TemporaryDirectory() as folder,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        for name, (write, _) in CASES.items():
            paths = {days: Path(folder, str(days)) for days in (20, 365, 3650)}
            for days, path in paths.items():
                write(path, days)
            usual, large = (np.array(pool.submit(measure, name, paths[20], paths[n], n).result()) for n in (365, 3650))
            ratio, per_byte = large[0] / usual[0], (large - usual)[1] / (large - usual)[2]
            met &= ratio <= 13 and per_byte <= (1.5 if name.startswith("Weather") else 4)
            times = f"{usual[0]:.2f} s | {large[0]:.2f} s | {ratio:.1f}"
            print(f"| {name} | {times} | {large[2]:.0f} MB | {large[1]:.0f} MB | {per_byte:.1f} |", flush=True)
    return met


if __name__ == "__main__":
    is_linear = sys.argv[1:] == ["chunks"] or main()
    compare_chunks()
    sys.exit(0 if is_linear else 1)
