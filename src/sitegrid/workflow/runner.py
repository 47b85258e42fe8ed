"""`sitegrid run`: call Snakemake on the right configs, and lift the lock of a killed run."""

import argparse
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from sitegrid.companions.models import MODELS
from sitegrid.core.errors import InputError
from sitegrid.workflow.configs import CONFIG, is_whole, read_config
from sitegrid.workflow.home import snakefile
from sitegrid.workflow.locks import only_dead_runs_hold_locks
from sitegrid.workflow.messages import say
from sitegrid.workflow.terminal import Terminal

_SNAKEMAKE = [sys.executable, "-m", "snakemake"]
_NEED_NO_CONFIG = {"--config", "-C", "--help", "-h", "--version", *MODELS}


@dataclass(frozen=True)
class Call:
    arguments: list[str]
    """Those for Snakemake."""
    folder: Path
    verbose: bool


def parse_call(arguments: Sequence[str]) -> Call:
    """Turn the arguments of `sitegrid run` into Snakemake's."""
    parser = argparse.ArgumentParser("sitegrid run", add_help=False, allow_abbrev=False)
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", type=Path, default=[])
    parser.add_argument("--directory", "-d", type=Path)
    parser.add_argument("--verbose", action="store_true")
    end = arguments.index("--") if "--" in arguments else len(arguments)
    known, others = parser.parse_known_args(arguments[:end])
    folder = known.directory or Path()

    configs = _config_files(known.configfile, folder)
    if not configs and not _NEED_NO_CONFIG & set(others):
        raise InputError(f"There is no {CONFIG} in {folder.resolve()}. Start a study with `sitegrid init FOLDER`.")
    options = ["--configfile", *configs] if configs else []
    if known.directory:
        options += ["--directory", folder]
    options += ["--snakefile", snakefile(), *others, *arguments[end:]]
    return Call([str(option) for option in options], folder, known.verbose)


def _config_files(named: Sequence[Path], folder: Path) -> list[Path]:
    """A config with `inputs` is a whole study. Any other, like `--config`, changes the study of the folder."""
    home = snakefile().parent
    # The studies that come with sitegrid, such as config/north-sea.yaml, run from any folder.
    files = [home / file if not file.exists() and (home / file).is_file() else file for file in named]
    configs = [read_config(file) for file in files]
    if any(map(is_whole, configs)):
        return files
    for own in (folder / CONFIG, folder / "config" / CONFIG):
        if own.is_file():
            # Snakemake would not say where a fault in the file is.
            read_config(own)
            return [own, *files]
    return files


def run(arguments: Sequence[str]) -> int:
    """Run the workflow, and return the exit code."""
    call = parse_call(arguments)
    code, terminal = _run_snakemake(call)
    # Only a run that would start jobs is refused for a lock, so a dry run never comes to this.
    is_locked = any("Directory cannot be locked" in line for line in terminal.lines)
    if code and is_locked and only_dead_runs_hold_locks(call.folder):
        say("The last run here was killed. Going on from what it finished.")
        subprocess.run([*_SNAKEMAKE, "--unlock", *call.arguments], capture_output=True, check=False)
        code, terminal = _run_snakemake(call)
    terminal.finish(failed=code != 0)
    return code if code >= 0 else 128 - code


def _run_snakemake(call: Call) -> tuple[int, Terminal]:
    """Snakemake's standard output, which answers options such as --dag and -n, is left as it is."""
    log = call.folder / f".snakemake/log/{datetime.now():%Y-%m-%dT%H%M%S}.sitegrid.log"
    terminal = Terminal(log, call.verbose)
    with subprocess.Popen([*_SNAKEMAKE, *call.arguments], stderr=subprocess.PIPE, errors="replace") as process:

        def pass_on(number: int, _: object) -> None:
            if number != signal.SIGINT or not _is_in_foreground():
                process.send_signal(number)

        handlers = {number: signal.signal(number, pass_on) for number in (signal.SIGINT, signal.SIGTERM)}
        for line in process.stderr or ():
            terminal.read(line)
    for number, handler in handlers.items():
        signal.signal(number, handler)
    return process.returncode, terminal


def _is_in_foreground() -> bool:
    """A terminal sends Ctrl-C to Snakemake too. A second one would interrupt its cleaning up."""
    if os.name != "posix":
        return True
    try:
        with Path("/dev/tty").open() as terminal:
            return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except OSError:
        return False
