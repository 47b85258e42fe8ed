"""What the Snakefile does when jobs start, and when a run has failed. Snakemake calls neither in a dry run."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from sitegrid.core.files import read_json
from sitegrid.workflow.failures import REPORTED_AT_END, cause_of_failure, report_failures
from sitegrid.workflow.locks import record_this_run
from sitegrid.workflow.messages import say
from sitegrid.workflow.progress import planned_jobs

_PARTIAL_TABLES = ("summary-partial.csv", "costs-partial.csv")


class Hooks:
    """The handlers of one run, whose results go to the folder ``results``."""

    def __init__(self, results: Path) -> None:
        self.results = results
        self.started = 0.0

    def on_start(self) -> None:
        # The date of a file, since a network file system has a clock of its own.
        self.started = record_this_run().stat().st_mtime
        os.environ[REPORTED_AT_END] = "1"
        for name in _PARTIAL_TABLES:
            (self.results / name).unlink(missing_ok=True)

    def on_error(self, snakemake_logs: Sequence[str], outcomes: Mapping[str, Path]) -> None:
        """Print why jobs failed, and tabulate the sizing runs that finished. ``outcomes`` are their files by name."""
        job_logs = [log for log in (self.results / "logs").rglob("*.log") if log.stat().st_mtime >= self.started]
        report_failures(job_logs)

        tried = {log.stem: log for log in job_logs if log.parent.name == "size_system"}
        planned = planned_jobs("".join(Path(log).read_text(errors="replace") for log in snakemake_logs))
        if "summarise_runs" in planned and planned.get("size_system", 0) == len(tried):
            # Every run that was out of date has been tried, so the files of the others are up to date.
            finished = [path for path in outcomes.values() if path.exists()]
        else:
            finished = [path for run, path in outcomes.items() if run in tried and not cause_of_failure(tried[run])]
        if 0 < len(finished) < len(outcomes):
            self._summarise(finished, len(outcomes))

    def _summarise(self, finished: Sequence[Path], runs: int) -> None:
        # Imported here, since pandas would slow every start of Snakemake.
        from sitegrid.core.store import save_table
        from sitegrid.report.summary import summarise

        message = f"{len(finished)} of {runs} sizing runs are finished, and will not be repeated."
        with suppress(OSError):
            tables = summarise([read_json(path) for path in finished])
            for table, name in zip(tables, _PARTIAL_TABLES, strict=True):
                save_table(table, self.results / name, "%.10g")
            message += f" They are listed in {self.results / _PARTIAL_TABLES[0]}."
        say(message)
