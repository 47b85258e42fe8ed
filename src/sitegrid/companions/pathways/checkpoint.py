"""Every design that has been evaluated, kept on disk.

A search is a function of its seed and of these results. So it resumes by running again from the start, at no cost for
the designs that it finds here, and ends exactly where an unbroken one would.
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
    """``key`` stands for all that the results depend on. A file with another one is not used."""

    def __init__(self, path: str | Path | None = None, key: str = "") -> None:
        self.path, self.key = path, key
        self.results: dict[Design, list[float]] = {}
        self._saved_at = time.monotonic()
        if path and Path(path).exists():
            discard_scratch(path)
            try:
                with Path(path).open("rb") as stream, np.load(stream) as file:
                    if file["key"] == key:
                        designs = map(tuple, file["designs"].tolist())
                        self.results = dict(zip(designs, file["results"].tolist(), strict=True))
                    else:
                        logger.info("The checkpoint %s is of other inputs or code, and is not used.", path)
            except (OSError, ValueError, KeyError, EOFError, BadZipFile) as error:
                logger.warning("The checkpoint %s is damaged, and is not used: %r", path, error)

    def save(self) -> None:
        if self.path:
            with atomic(self.path) as scratch, scratch.open("wb") as stream:
                np.savez(stream, key=self.key, designs=list(self.results), results=list(self.results.values()))
        self._saved_at = time.monotonic()

    def save_if_due(self) -> None:
        if time.monotonic() - self._saved_at >= _SAVE_EVERY_S:
            self.save()
