"""However many jobs have finished, Snakemake's scheduler should have only one timer."""

import subprocess
import sys

import pytest

SNAKEFILE = """
import threading

from sitegrid.workflow.scheduling import keep_one_timer

started = []


class CountedTimer(threading.Timer):
    def start(self):
        started.append(self)


rule all:
    input: list("abcdef")

rule nothing:
    output: touch("{name}")

onstart:
    threading.Timer = CountedTimer
    if config["patched"]:
        keep_one_timer(workflow.scheduler)

onsuccess:
    print(len(started))
"""


@pytest.mark.parametrize("patched", [0, 1], ids=["still needed", "patched"])
def test_finished_jobs_leave_no_timers(tmp_path, patched):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    # With this limit a timer is set for an hour, so that none is due while the test runs.
    options = ["-j", "1", "--max-jobs-per-timespan", "100/1h", "--config", f"patched={patched}"]
    command = [sys.executable, "-m", "snakemake", *options]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    timers = int(done.stdout.split()[-1])
    assert timers == 1 if patched else timers >= 6
