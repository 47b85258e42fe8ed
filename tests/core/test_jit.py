"""The cache of compiled kernels, tried with a small package in processes of their own."""

import os
import subprocess
import sys

import numpy as np
import pytest
from numba.core.errors import TypingError

from sitegrid.core import jit

CALLED = """
from sitegrid.core.jit import kernel

@kernel
def scaled(value):
    return {factor} * value
"""
CALLER = """
from example.called import scaled
from sitegrid.core.jit import kernel

@kernel
def answer(value):
    return scaled(value) + 1
"""
JOB_WITH_TWO_TYPES = """
from example.caller import answer
print(answer(10), answer(0.5))
"""
JOB_WITH_ONE_CALL = """
from example.caller import answer
print(answer(10), "loaded" if answer.dispatcher.stats.cache_hits else "compiled")
"""


@pytest.fixture
def install(tmp_path):
    package = tmp_path / "install/example"
    package.mkdir(parents=True)
    (package / "called.py").write_text(CALLED.format(factor=2))
    (package / "caller.py").write_text(CALLER)
    return package.parent


def run_jobs(install, count=1, job=JOB_WITH_ONE_CALL, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {name: str(value) for name, value in variables.items()}
    options = {"cwd": install, "env": environment, "stdout": subprocess.PIPE, "text": True}
    started = [subprocess.Popen([sys.executable, "-B", "-c", job], **options) for _ in range(count)]
    return sorted(process.communicate()[0].strip() for process in started)


def test_parallel_jobs_compile_once_and_a_damaged_cache_is_deleted(install, tmp_path):
    cache = tmp_path / "cache"
    assert run_jobs(install, 3, NUMBA_CACHE_DIR=cache) == ["21 compiled", "21 loaded", "21 loaded"]
    (stored,) = cache.rglob("*.nbc")
    stored.write_bytes(stored.read_bytes()[:100])
    assert run_jobs(install, NUMBA_CACHE_DIR=cache) == ["21 compiled"]
    assert not stored.exists()


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_CACHE_HOME moves the user's cache folder on Linux")
def test_the_cache_is_outside_the_install_and_follows_a_change_in_a_called_file(install, tmp_path):
    home = tmp_path / "home"
    assert run_jobs(install, job=JOB_WITH_TWO_TYPES, XDG_CACHE_HOME=home) == ["21 2.0"]
    assert len(list((home / "sitegrid").rglob("*.nbc"))) == 2
    (install / "example/called.py").write_text(CALLED.format(factor=3))
    assert run_jobs(install, job=JOB_WITH_TWO_TYPES, XDG_CACHE_HOME=home) == ["31 2.5"]
    assert sorted(path.name for path in install.rglob("*")) == ["called.py", "caller.py", "example"]


def test_a_cache_that_cannot_be_written_only_costs_time(install, tmp_path):
    (tmp_path / "file").touch()
    assert run_jobs(install, NUMBA_CACHE_DIR=tmp_path / "file") == ["21 compiled"]


def count_and_fail(calls):
    calls[0] += 1
    raise ValueError("from the kernel")


def test_a_kernel_that_raises_is_not_run_again():
    calls = np.zeros(1)
    with pytest.raises(ValueError, match="from the kernel"):
        jit.kernel(count_and_fail)(calls)
    assert calls[0] == 1


def test_numba_still_has_its_private_option_against_reference_counts():
    options = jit.WITHOUT_REFERENCE_COUNTS
    assert jit.inner(lambda values: values[1], **options)(np.arange(3)) == 1
    # Without reference counts nothing can be allocated, so this error shows that the option takes effect.
    with pytest.raises((TypingError, RuntimeError), match="NRT"):
        jit.inner(lambda size: np.empty(size), **options)(3)
