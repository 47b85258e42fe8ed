"""The staged solver on a synthetic system of the paper's size, against itself and against an earlier release.

Usage: staged_solver.py PYTHON CASE..., with the Python of the release. Each case has two cores. Their targets are:

- year: at least 2.5 times faster than version 0.1, with the same objective to 1e-5.
- costs: ten runs with different offshore costs, two at a time, in at most 5 times the time of one run.
- ten-years: under 8 GB, and no slower than version 0.1.
"""

import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from europe import Europe
from timed_solve import timed_solve

from sitegrid.config.stages import Sizing
from sitegrid.sizing.build import build_network


def saved_network(folder, years, offshore_cost=1.0):
    europe = Europe(years)
    network = build_network(europe.system(europe.best_sites()), Sizing())
    network.generators.loc[network.generators.carrier == "offshore", "capital_cost"] *= offshore_cost
    path = folder / f"{years}-{offshore_cost}.nc"
    network.export_to_netcdf(path)
    return path


def against_the_release(path, release):
    """Return how many times faster this version is, and its peak memory."""
    ours, theirs = timed_solve(path, "staged"), timed_solve(path, "staged", python=release)
    apart = abs(ours.objective / theirs.objective - 1)
    print(f"{ours} and {ours.peak_gb:.1f} GB. The release: {theirs} and {theirs.peak_gb:.1f} GB. {apart:.0e} apart.")
    assert apart < 1e-5
    return theirs.seconds / ours.seconds, ours.peak_gb


def year(folder, release):
    ratio, _ = against_the_release(saved_network(folder, 1), release)
    print(f"A year: {ratio:.1f} times faster (target 2.5).")
    return ratio >= 2.5


def ten_years(folder, release):
    ratio, peak_gb = against_the_release(saved_network(folder, 10), release)
    print(f"Ten years: {ratio:.1f} times faster (target 1), in {peak_gb:.1f} GB (target 8).")
    return ratio >= 1 and peak_gb < 8


def costs(folder, _):
    """Starting each process and reading its network count here, on both sides."""
    paths = [saved_network(folder, 1, cost) for cost in np.arange(10, 0, -1) / 8]
    began = time.perf_counter()
    timed_solve(paths[2], "staged")
    one_s = time.perf_counter() - began
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda path: timed_solve(path, "staged", threads=1), paths))
    ten_s = time.perf_counter() - began - one_s
    print(f"Ten runs: {ten_s:.0f} s, or {ten_s / one_s:.1f} times the {one_s:.0f} s of one (target 5).")
    return ten_s <= 5 * one_s


if __name__ == "__main__":
    cases = {"year": year, "costs": costs, "ten-years": ten_years}
    with tempfile.TemporaryDirectory() as name:
        met = [cases[case](Path(name), sys.argv[1]) for case in sys.argv[2:]]
    sys.exit(0 if all(met) else 1)
