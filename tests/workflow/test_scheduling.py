"""Snakemake's scheduler should wake when a job finishes, and not in between."""

import subprocess
import sys

import pytest

SNAKEFILE = """
from sitegrid.workflow.scheduling import drop_default_rate_limit

rule all:
    input: "first", "second"

rule wait:
    output: touch("{name}")
    shell: "sleep 1.5"

onstart:
    if config["patched"]:
        drop_default_rate_limit(workflow.scheduler)
"""


@pytest.mark.parametrize(
    ("options", "wakes_in_between"),
    [(["patched=0"], True), (["patched=1"], False), (["patched=1", "--max-jobs-per-timespan", "5/1s"], True)],
    ids=["the patch is still needed", "the default limit is dropped", "a user's limit stays"],
)
def test_the_scheduler_is_idle_while_a_job_runs(tmp_path, options, wakes_in_between):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    command = [sys.executable, "-m", "snakemake", "-j", "1", "--verbose", "--config", *options]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stderr
    assert (log.count("Resources before job selection") > 3) == wakes_in_between
