"""The default search on 25,000 candidates and 87,648 windows, from the packed matrix. Synthetic coverage.

Targets: under 4 GB, and a time per swap that grows no faster than the windows.
"""

import sys
import time

import numpy as np
from instance import many_sites
from memory import peak_memory_gb

from sitegrid import select_sites
from sitegrid.siting.annealing import anneal_population
from sitegrid.siting.bitsets import Coverage
from sitegrid.siting.open_choices import OpenChoices
from sitegrid.siting.problem import SitingProblem

SITES, WINDOWS = 25_000, 87_648
SELECTED, THRESHOLD = 3570, 1785  # The paper's shares.
THREADS = 2
EFFORT = 0.25


def seconds_per_swap(packed, windows):
    """The processor time of a shorter search, with its copying and recounting, over the swaps that it scored."""
    coverage = Coverage.from_packed(packed[:, : windows // 8], windows)
    problem = SitingProblem.checked(SITES, SELECTED, None, None)
    start = problem.best_by(np.bitwise_count(coverage.bits).sum(axis=1))
    choices = OpenChoices.of(coverage, THRESHOLD, problem)
    began = time.process_time()
    _, swaps = anneal_population(choices, start, 0, EFFORT, THREADS)
    return (time.process_time() - began) / swaps


def main():
    packed = many_sites(SITES, WINDOWS)
    print(f"{SELECTED:,} of {SITES:,} sites x {WINDOWS:,} windows, synthetic, {packed.nbytes / 1e6:.0f} MB packed")
    start = select_sites(packed, THRESHOLD, SELECTED, packed_windows=WINDOWS, runs=1, iterations=0)
    began = time.process_time()
    found = select_sites(packed, THRESHOLD, SELECTED, packed_windows=WINDOWS, threads=THREADS)
    print(
        f"{found.covered:,} windows, from {start.covered:,} at the start, in {time.process_time() - began:.0f} s of "
        f"processor time with compiling; bound {found.upper_bound:,}"
    )
    per_swap = {windows: seconds_per_swap(packed, windows) for windows in (WINDOWS // 4, WINDOWS // 2, WINDOWS)}
    for windows, seconds in per_swap.items():
        print(f"{windows:,} windows: {seconds * 1e9:.1f} ns of processor time a swap")
    growth = per_swap[WINDOWS] / per_swap[WINDOWS // 4]
    peak_gb = peak_memory_gb()
    print(f"Four times the windows: {growth:.2f} times as long a swap (target 4). Peak: {peak_gb:.2f} GB (target 4).")
    return growth <= 4 and peak_gb < 4


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
