"""Whether a lock may be lifted. test_faults.py kills a real run."""

import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from sitegrid.workflow.locks import only_dead_runs_hold_locks, record_this_run


@pytest.fixture
def record(tmp_path, monkeypatch):
    """This process holds a lock, and has recorded so."""
    monkeypatch.chdir(tmp_path)
    Path(".snakemake/locks").mkdir(parents=True)
    Path(".snakemake/locks/0.output.lock").touch()
    return record_this_run()


def as_dead(record, host=None):
    process = subprocess.Popen([sys.executable, "-S", "-c", ""])
    process.wait()
    return record.rename(record.with_name(f"{process.pid}@{host or socket.gethostname()}"))


def test_the_lock_of_a_dead_run_may_be_lifted_and_that_of_a_live_one_may_not(record):
    assert not only_dead_runs_hold_locks(Path())
    as_dead(record)
    assert only_dead_runs_hold_locks(Path())


def test_a_run_on_another_machine_is_not_known_to_be_dead(record):
    as_dead(record, "another-host")
    assert not only_dead_runs_hold_locks(Path())


def test_a_lock_without_a_record_stays(record):
    as_dead(record)
    Path(".snakemake/locks/1.output.lock").touch()
    assert not only_dead_runs_hold_locks(Path())


def test_a_dead_runs_record_does_not_answer_for_a_later_lock_of_the_same_name(record):
    as_dead(record)
    lock = Path(".snakemake/locks/0.output.lock")
    os.utime(lock, (0, lock.stat().st_mtime + 5))
    assert not only_dead_runs_hold_locks(Path())
