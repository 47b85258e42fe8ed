"""The cache of compiled kernels, tried with one small kernel in processes of their own."""

import os
import subprocess
import sys

JOB = """
import numpy as np
from sitegrid.solvers.staged.vector_kernels import longest_blends
found = longest_blends(0, 1, np.ones(1), np.full(1, -2.0), np.full(1, -4.0))
print(found[0], found[-1], "loaded" if longest_blends.stats.cache_hits else "compiled")
"""


def jobs(cache, count=1):
    options = {"env": os.environ | {"NUMBA_CACHE_DIR": str(cache)}, "stdout": subprocess.PIPE, "text": True}
    started = [subprocess.Popen([sys.executable, "-c", JOB], **options) for _ in range(count)]
    return sorted(job.communicate()[0].strip() for job in started)


def test_parallel_jobs_compile_once_and_a_damaged_cache_mends_itself(tmp_path):
    assert jobs(tmp_path, 3) == ["4.0 2.0 compiled", "4.0 2.0 loaded", "4.0 2.0 loaded"]
    (stored,) = tmp_path.rglob("*.nbc")
    stored.write_bytes(stored.read_bytes()[:100])
    assert jobs(tmp_path) == ["4.0 2.0 compiled"]
    assert not stored.exists()


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path):
    (tmp_path / "file").touch()
    assert jobs(tmp_path / "file") == ["4.0 2.0 compiled"]
