"""What `sitegrid run` shows of Snakemake's output: a progress bar and sitegrid's own messages. All goes to a log."""

import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

from sitegrid.workflow.messages import CONTINUATION, MARK, SEE_LOG
from sitegrid.workflow.progress import Progress, planned_jobs

_MOST_WARNINGS = 8
_BARS_WITHOUT_TERMINAL = 8
_LAST_LINES = 15
_ERASE_LINE = "\r\x1b[K"


class Terminal:
    """Takes Snakemake's standard error, line by line. With ``verbose`` it shows every line."""

    def __init__(self, log: Path, verbose: bool) -> None:
        self.log = log
        self.verbose = verbose
        self.redraws = sys.stderr.isatty() and not verbose
        self.lines: list[str] = []
        """Snakemake's own."""
        self.progress: Progress | None = None
        self.warnings: set[str] = set()
        self.results: list[str] = []
        """Findings and errors, which are shown last."""
        self._unlogged: list[str] = []
        self._status = ""
        self._bars_shown = 0
        self._message_goes_to = ""
        """Where the further lines of the present message belong: `screen`, `end` or `log`."""

    def read(self, line: str) -> None:
        """Take a line, which ends in a newline."""
        self._write_log(line)
        if line.startswith(MARK):
            self._start_message(line.removeprefix(MARK))
        elif not line.startswith((CONTINUATION, SEE_LOG)) or line.startswith(2 * CONTINUATION):
            self._message_goes_to = ""
        if not self._message_goes_to:
            self._read_snakemake(line)
        if self.verbose or self._message_goes_to == "screen":
            self._show(line)
        elif self._message_goes_to == "end":
            self.results.append(line if line.startswith(f"{MARK}error: ") else line.removeprefix(MARK))
        self._draw_bar()

    def _start_message(self, message: str) -> None:
        self._message_goes_to = "log"
        if message.startswith("status: "):
            self._status = message.removeprefix("status: ").strip()
        elif not message.startswith("warning: "):
            self._message_goes_to = "end" if self.progress else "screen"
        elif message not in self.warnings:
            self.warnings.add(message)
            if len(self.warnings) <= _MOST_WARNINGS:
                self._message_goes_to = "screen"

    def _read_snakemake(self, line: str) -> None:
        self.lines.append(line)
        if self.progress:
            self.progress.read(line, time.monotonic())
            if line.startswith("Finished jobid"):
                self._status = ""
        elif line.startswith("total ") and (planned := planned_jobs("".join(self.lines))):
            self.progress = Progress(planned, time.monotonic())

    def _write_log(self, line: str) -> None:
        """The log begins only when jobs do, so a dry run leaves none."""
        self._unlogged.append(line)
        if self.progress:
            with suppress(OSError), self.log.open("a", encoding="utf-8") as stream:
                stream.writelines(self._unlogged)
            self._unlogged.clear()

    def _show(self, text: str) -> None:
        sys.stderr.write(_ERASE_LINE + text if self.redraws else text)
        sys.stderr.flush()

    def _draw_bar(self) -> None:
        if not self.progress or self.verbose:
            return
        bar = self.progress.bar(time.monotonic())
        stage = _BARS_WITHOUT_TERMINAL * self.progress.finished // self.progress.total
        if self.redraws:
            self._show(f"{bar}  {self._status}"[: shutil.get_terminal_size().columns - 1])
        elif self._bars_shown < stage < _BARS_WITHOUT_TERMINAL:
            self._bars_shown = stage
            self._show(bar + "\n")

    def finish(self, failed: bool) -> None:
        """Show how the run ended."""
        if self.verbose:
            return
        if not self.progress:
            self._show("".join(self._answer()))
            return
        self._show(self.progress.bar(time.monotonic()).partition(", about")[0] + "\n")
        if len(self.warnings) > _MOST_WARNINGS:
            self._show(f"{len(self.warnings) - _MOST_WARNINGS} more warnings are in the log.\n")
        if failed and not any(line.startswith(f"{MARK}error: ") for line in self.results):
            self._show("".join(self.lines[-_LAST_LINES:]))
        self._show(f"Snakemake's output is in {self.log}\n")
        self._show("".join(self.results))

    def _answer(self) -> list[str]:
        """What Snakemake said in a call that started no jobs, without its introduction."""
        introduction = ("Building DAG of jobs", "Using workflow specific profile")
        ends = [number + 1 for number, line in enumerate(self.lines) if line.startswith(introduction)]
        return self.lines[max(ends, default=0) :]
