"""What `sitegrid run` shows. test_demo.py and test_faults.py feed it Snakemake's real output."""

import pytest

from sitegrid.workflow.progress import Progress
from sitegrid.workflow.terminal import Terminal


def table(jobs):
    return f"Job stats:\njob  count\n---  ---\nread  {jobs}\ntotal  {jobs}\n"


def job(number):
    return f"localrule read:\n    jobid: {number}\nFinished jobid: {number} (Rule: read)\n"


def shown(text, tmp_path, capsys, failed=False, verbose=False):
    terminal = Terminal(tmp_path / "run.log", verbose)
    for line in text.splitlines(keepends=True):
        terminal.read(line)
    terminal.finish(failed)
    return capsys.readouterr().err


def test_the_time_left_follows_from_the_jobs_timed_and_how_many_run_together():
    progress = Progress({"size_system": 10}, now=0)
    for number in (1, 2):
        progress.read("localrule size_system:", 0)
        progress.read(f"    jobid: {number}", 0)
    assert progress.seconds_left(30) is None
    for number in (1, 2):
        progress.read(f"Finished jobid: {number} (Rule: size_system)", 60)
    # Eight jobs of a minute are left, two at a time.
    assert progress.seconds_left(60) == pytest.approx(240)
    assert progress.bar(60) == "[####--------------------] 2 of 10 jobs, about 4 min left"


def test_a_long_run_with_many_warnings_stays_short_and_its_log_has_everything(tmp_path, capsys):
    warnings = "sitegrid: warning: Again.\nsitegrid: warning: Number {}.\nsitegrid: status: Busy.\n"
    text = table(500) + "".join(job(number) + warnings.format(number) for number in range(500))
    text += "sitegrid: The finding.\n  Open report.html\n"
    output = shown(text, tmp_path, capsys)
    assert len(output.splitlines()) <= 20 and output.count("Again.") == 1 and "Busy" not in output
    assert "493 more warnings" in output and output.endswith("The finding.\n  Open report.html\n")
    assert (tmp_path / "run.log").read_text() == text
    assert shown(text, tmp_path, capsys, verbose=True) == text


def test_an_error_of_snakemakes_own_is_shown(tmp_path, capsys):
    before_jobs = "SNAKEMAKE\n  Host: a\nBuilding DAG of jobs...\nMissingRuleException:\nNo rule to produce x\n"
    assert shown(before_jobs, tmp_path, capsys, failed=True) == "MissingRuleException:\nNo rule to produce x\n"
    assert not (tmp_path / "run.log").exists()
    assert "ModuleNotFoundError" in shown(table(1) + "ModuleNotFoundError: numba\n", tmp_path, capsys, failed=True)
