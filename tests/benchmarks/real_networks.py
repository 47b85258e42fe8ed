"""The solver `staged` against HiGHS on other people's PyPSA networks, from the mirror that SITEGRID_MIRROR names.

Usage: real_networks.py [--enough RATIO] [NAME=FILE ...]. Each FILE is a further network, such as a study's saved one.
HiGHS's hipo is stopped after 20 minutes, or once it has taken RATIO times as long as staged. Its simplex method is
stopped when it has lost to hipo, or after 15 s once it can no longer be 1.5 times faster than staged. A ratio against
a stopped method is a lower bound.

Targets: never over 1.5 times the time of HiGHS's better method, plus 3 s. On the expansion models for which hipo takes
over 20 s, at least 5 times faster than hipo, as a geometric mean.
"""

import argparse
import os
import sys
from pathlib import Path

import numpy as np
from timed_solve import timed_solve

STOP_S = 1200
SLOW_S = 20
SIMPLEX_S = 15
_GEMS = "AntaresSimulatorTeam/PyPSA-to-GEMS-Converter/resources/test_files"
_EXAMPLES = "PyPSA/PyPSA/examples/networks"
_MANUAL = "Tooblippe/pypsa-studio/test_networks/pypsa_scraped"
PATHS = {
    "eur-fr50": f"{_GEMS}/france_clusters_50_snapshots_365_period_one_year.nc",
    "eur-4": f"{_GEMS}/base_s_4_elec.nc",
    "eur-6": f"{_GEMS}/base_s_6_elec_lvopt_.nc",
    "rte-60": f"{_GEMS}/network_336_60_s_nl.nc",
    "earth-nigeria": "Chaitanya-Chaurasia/PyPSA-Project/networks/elec_s_10_ec_lcopt_Co2L-4H-CCL-EQ0.8-solar+c0.1-Ep.nc",
    "earth-kenya": "DevSingal/PyPSA-earth_Kenya/results/2030_scenenario/networks/elec_s_4_ec_lcopt_Co2L-3h.nc",
    "model-energy": f"{_EXAMPLES}/model-energy/model-energy.nc",
    "scigrid-de": f"{_EXAMPLES}/scigrid-de/scigrid-de.nc",
    "stochastic": f"{_EXAMPLES}/stochastic-network/stochastic-network.nc",
    "sector-coupling": f"{_MANUAL}/sector-coupling-single-node/sector-coupling-single-node.nc",
    "myopic": f"{_MANUAL}/myopic-pathway/myopic-pathway.nc",
    "etrago-82": "openego/eTraGo/etrago/results/lopf_iteration_1",
    "etrago-market": "openego/eTraGo/etrago/results/pre_market",
    "gb-39": "andrewlyden/PyPSA-GB/PyPSA-GB/LOPF_data",
}


def compare(name, path, enough):
    """Print a network's row. Return whether staged was never much slower, and its lead if the model is a large one."""
    ours = timed_solve(path, "staged")
    hipo = timed_solve(path, "hipo", stop_s=min(STOP_S, max(1.1 * SLOW_S, enough * ours.seconds)))
    simplex = timed_solve(path, "simplex", stop_s=min(hipo.seconds, max(SIMPLEX_S, ours.seconds / 1.5)))
    answers = [run for run in (hipo, simplex) if run.ending in ("optimal", "infeasible")]
    best_s = min((run.seconds for run in answers), default=None)
    apart = [
        abs(ours.objective - run.objective) / max(1, abs(run.objective)) for run in answers if run.objective is not None
    ]
    lead = hipo.seconds / ours.seconds
    cells = [name, f"{ours.rows:,}", ours, hipo, simplex, f"{'over ' if hipo.ending == 'stopped' else ''}{lead:.1f}"]
    print("|", " | ".join(map(str, [*cells, f"{min(apart):.0e}" if apart else ""])), "|", flush=True)
    is_large = ours.expands and hipo.seconds > SLOW_S
    return best_s is None or ours.seconds <= 1.5 * best_s + 3, lead if is_large else None


def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--enough", type=float, default=np.inf)
    parser.add_argument("--only", nargs="*", help="the names of the networks to run, in order")
    parser.add_argument("more", nargs="*")
    arguments = parser.parse_args()
    paths = {name: Path(os.environ["SITEGRID_MIRROR"], path) for name, path in PATHS.items()}
    paths |= dict(pair.split("=", 1) for pair in arguments.more)
    print(
        "| Network | Rows | `staged` | `hipo` | Simplex | `hipo` / `staged` | Objectives apart |\n" + "|---" * 7 + "|"
    )
    results = {name: compare(name, paths[name], arguments.enough) for name in arguments.only or paths}
    too_slow = [name for name, (is_quick, _) in results.items() if not is_quick]
    leads = [lead for _, lead in results.values() if lead]
    mean = np.exp(np.mean(np.log(leads)))
    print(f"Much slower than HiGHS: {', '.join(too_slow) or 'none'}.")
    print(f"On {len(leads)} large expansion models, at least {mean:.1f} times faster than hipo (target 5).")
    return not too_slow and mean >= 5


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
