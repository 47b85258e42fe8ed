"""config/croatia.yaml under three seeds. It runs the workflow in the current folder, and keeps what is already there.

Targets: 30 designs that span 3 points of wind and solar, and hypervolumes within 2 %. Each objective is scaled from 0
at the best to 1 at the worst value on the three fronts, and the hypervolume is taken up to 1.1 in all three.
"""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from pymoo.indicators.hv import HV

from sitegrid.companions.pathways.search import objectives

ROOT = Path(__file__).parents[2]
LEAST_DESIGNS, LEAST_POINTS, MOST_SPREAD = 30, 3, 0.02


def front_of(seed, cores):
    name = f"croatia-{seed}" if seed else "croatia"
    study = ["--configfile", ROOT / "config/croatia.yaml", "--config", f"name={name}"]
    changes = [f"pathways={{search: {{seed: {seed}}}}}", "-s", ROOT / "Snakefile", "-j", cores]
    subprocess.run([sys.executable, "-m", "snakemake", *study, *changes], check=True)
    found = pd.read_csv(f"results/{name}/pathways/front.csv")
    job = pd.read_csv(f"results/{name}/benchmarks/pathways/search.tsv", sep="\t").iloc[0]
    print(
        f"seed {seed}: {job.s:.0f} s ({job.cpu_time:.0f} s of processor time), {job.max_rss:.0f} MB, {len(found)} "
        f"designs, from {found.res_share.min():.2%} at {found.npv_eur.min() / 1e9:.4f} bn EUR "
        f"to {found.res_share.max():.2%} at {found.npv_eur.max() / 1e9:.4f} bn EUR",
        flush=True,
    )
    return found


def main(cores="2"):
    fronts = [front_of(seed, cores) for seed in range(3)]
    wide = all(len(found) >= LEAST_DESIGNS and 100 * np.ptp(found.res_share) >= LEAST_POINTS for found in fronts)
    points = list(map(objectives, fronts))
    best, span = np.vstack(points).min(axis=0), np.ptp(np.vstack(points), axis=0)
    volumes = np.array([HV(ref_point=np.full(3, 1.1))((one - best) / span) for one in points])
    spread = np.ptp(volumes) / volumes.mean()
    print(f"hypervolumes {volumes.round(4)}: the largest and the smallest are {spread:.2%} of their mean apart")
    return 0 if wide and spread <= MOST_SPREAD else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
