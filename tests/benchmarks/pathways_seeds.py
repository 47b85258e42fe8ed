"""The Croatian search under three seeds, each from nothing. Needs SITEGRID_MIRROR.

    python tests/benchmarks/pathways_seeds.py [THREADS]

Each objective is scaled from 0 at the best to 1 at the worst value on the three fronts, and the hypervolume is taken
up to 1.1 in all three.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from pymoo.indicators.hv import HV

sys.path.insert(0, str(Path(__file__).parents[1]))
from pathways.studies import shipped

from sitegrid.pathways.search import front, objectives, search

LEAST_DESIGNS, LEAST_POINTS, MOST_SPREAD = 30, 3, 0.02


def main(threads=2):
    fronts, passed = [], True
    for seed in range(3):
        with tempfile.TemporaryDirectory() as folder:
            model = shipped("croatia", Path(folder), os.environ["SITEGRID_MIRROR"], search={"seed": seed})
        wall, processor = time.perf_counter(), time.process_time()
        tried = search(model, int(threads))
        found = front(tried, model.settings.limits)
        print(
            f"seed {seed}: {len(tried):,} designs in {time.perf_counter() - wall:.0f} s "
            f"({time.process_time() - processor:.0f} s of processor time), {len(found)} on the front, from "
            f"{found.res_share.min():.2%} at {found.npv_eur.min() / 1e9:.4f} bn EUR "
            f"to {found.res_share.max():.2%} at {found.npv_eur.max() / 1e9:.4f} bn EUR",
            flush=True,
        )
        passed &= len(found) >= LEAST_DESIGNS and 100 * np.ptp(found.res_share) >= LEAST_POINTS
        fronts.append(objectives(found))
    best, span = np.vstack(fronts).min(axis=0), np.ptp(np.vstack(fronts), axis=0)
    volumes = np.array([HV(ref_point=np.full(3, 1.1))((points - best) / span) for points in fronts])
    spread = np.ptp(volumes) / volumes.mean()
    print(f"hypervolumes {volumes.round(4)}: the largest and the smallest are {spread:.2%} of their mean apart")
    return 0 if passed and spread <= MOST_SPREAD else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
