"""A file with the indicators of every design that has been evaluated.

The course of a search depends only on its seed and on these indicators. So a stopped search resumes by running again
from the start, without evaluating the designs that it finds here. It ends exactly where an unbroken search would.
"""

import logging
import time
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from sitegrid.core.files import atomic, discard_scratch

logger = logging.getLogger(__name__)

_SAVE_EVERY_S = 10

Design = tuple[float, ...]


class Checkpoint:
    """The indicators of the evaluated designs, in ``results``.

    ``key`` identifies the inputs and the code that gave the results. A file with another key is ignored.
    """

    def __init__(self, path: str | Path, key: str) -> None:
        self.path = Path(path)
        self.key = key
        self.results: dict[Design, list[float]] = {}
        self._saved_at = time.monotonic()
        if self.path.exists():
            discard_scratch(path)
            try:
                self._load(self.path)
            except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
                logger.warning("The checkpoint %s is damaged, and is not used: %r", path, error)

    def _load(self, path: Path) -> None:
        with path.open("rb") as stream, np.load(stream) as file:
            if file["key"] != self.key:
                logger.info("The checkpoint %s comes from other inputs or other code, and is not used.", path)
                return
            designs = map(tuple, file["designs"].tolist())
            self.results = dict(zip(designs, file["results"].tolist(), strict=True))

    def save(self) -> None:
        """Write all results to the file."""
        with atomic(self.path) as scratch, scratch.open("wb") as stream:
            np.savez(stream, key=self.key, designs=list(self.results), results=list(self.results.values()))
        self._saved_at = time.monotonic()

    def save_if_due(self) -> None:
        """Write the file, unless it was written in the last few seconds."""
        if time.monotonic() - self._saved_at >= _SAVE_EVERY_S:
            self.save()
