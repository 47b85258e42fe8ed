"""What a sweep leaves when some of its runs fail."""

from collections.abc import Sequence
from pathlib import Path

from sitegrid.core.files import read_json

_PARTIAL = ("summary-partial.csv", "costs-partial.csv")


def discard_partial(folder: Path) -> None:
    for name in _PARTIAL:
        (folder / name).unlink(missing_ok=True)


def summarise_finished(outcomes: Sequence[str], runs: int, folder: Path) -> str:
    """Tabulate the runs that finished, under names that cannot pass for the whole. Returns what to tell the user."""
    if not 0 < len(outcomes) < runs:
        return ""
    from sitegrid.core.store import save_table
    from sitegrid.report.summary import summarise

    try:
        for table, name in zip(summarise([read_json(path) for path in outcomes]), _PARTIAL, strict=True):
            save_table(table, folder / name, "%.10g")
        where = f" They are listed in {folder / _PARTIAL[0]}."
    except OSError:
        where = ""
    return f"{len(outcomes)} of {runs} sizing runs are finished, and will not be repeated.{where}\n"
