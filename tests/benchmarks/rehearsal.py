"""Every stage of config/paper.yaml before sizing, on its full grid, for 3 and 12 months of synthetic weather.

The zones, depths, farms, plants and demand are the public data (downloaded, or from SITEGRID_MIRROR).
Needs 10 GB of disk. Targets: under 4 GB, memory flat and time no worse than linear in the span.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
import yaml

ROOT = Path(__file__).parents[2]
BUILD = "resources/build/paper"
TARGETS = ["siting", f"{BUILD}/hydro.nc", *(f"{BUILD}/national/{kind}-from-weather.nc" for kind in ("onshore", "pv"))]
SPAN_RATIO = 365 / 90


def rehearse(months):
    config = yaml.safe_load((ROOT / "config/paper.yaml").read_text())
    config |= {"time": {"years": [2017], "months": list(range(1, months + 1))}, "sweeps": [{}], "report": {}}
    config["inputs"] |= {"weather": {"synthetic_seed": 1}, **dict.fromkeys(("eez", "depth", "demand"), "open-data")}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.yaml").write_text(yaml.safe_dump(config))
        # One core, so that each job has the machine to itself.
        command = [
            "snakemake",
            "-s",
            ROOT / "Snakefile",
            "-j",
            "1",
            "--quiet",
            "all",
            "--configfile",
            "study.yaml",
            "--",
        ]
        subprocess.run([sys.executable, "-m", *command, *TARGETS], cwd=folder, check=True)
        results = folder / "results/paper"
        print(f"{months} months: {len(pd.read_csv(results / 'sites/candidates.csv')):,} candidates")
        jobs = {
            str(path.relative_to(results / "benchmarks").with_suffix("")): pd.read_csv(path, sep="\t").iloc[0]
            for path in sorted(results.glob("benchmarks/**/*.tsv"))
        }
    return pd.DataFrame(jobs).T[["s", "max_rss"]].astype(float).set_axis(["seconds", "memory_mb"], axis=1)


def main():
    short, long = rehearse(3), rehearse(12)
    ratio = long / short
    print(pd.concat({"3 months": short, "12 months": long, "ratio": ratio}, axis=1).round(2).to_string())
    peak_mb, growth = long.memory_mb.max(), ratio.max()
    print(
        f"Peak {peak_mb:.0f} MB (target 4000). Over {SPAN_RATIO:.2f} times the span, memory grows at most "
        f"{growth.memory_mb:.2f} times (target 1.25) and time {growth.seconds:.2f} times (target "
        f"{1.15 * SPAN_RATIO:.2f})."
    )
    return peak_mb < 4000 and growth.memory_mb < 1.25 and growth.seconds < 1.15 * SPAN_RATIO


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
