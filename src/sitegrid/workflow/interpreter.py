"""A patch: an interpreter for Snakemake whose path needs no quotes.

Snakemake puts ``sys.executable`` into shell commands without quotes, and has no setting for it. So no script runs
from an environment with a space in its path (https://github.com/snakemake/snakemake/issues/2645).
tests/workflow/test_interpreter.py fails once Snakemake has mended that, and this module can then go.
"""

import os
import shlex
import sys
from pathlib import Path

from sitegrid.core.files import atomic

_LAUNCHER = Path(".snakemake/sitegrid/python")


def allow_spaces_in_interpreter_path() -> None:
    """Point ``sys.executable`` at a shell script that starts it. An ordinary path is left alone."""
    quoted = shlex.quote(sys.executable)
    if os.name != "posix" or quoted == sys.executable:
        return
    script = f'#!/bin/sh\nexec {quoted} "$@"\n'
    if not _LAUNCHER.exists() or _LAUNCHER.read_text() != script:
        with atomic(_LAUNCHER) as scratch:
            scratch.write_text(script)
            scratch.chmod(0o755)
    sys.executable = str(_LAUNCHER)
