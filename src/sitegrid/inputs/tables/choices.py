"""The record of what the readers chose and warned of, for `sitegrid inspect` and for reports."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

logger = logging.getLogger(__name__)


@dataclass
class Record:
    """What the readers reported while it was kept, each text once and in order."""

    choices: dict[str, list[str]] = field(default_factory=dict)
    """What was chosen, under a heading such as "separator"."""
    warnings: list[tuple[str, str]] = field(default_factory=list)
    """The file that each warning is about, and its text."""

    def sentences(self) -> list[str]:
        """Return the warnings as a report lists them."""
        return [f"{origin}: {text}" for origin, text in self.warnings]


_records: ContextVar[tuple[Record, ...]] = ContextVar("records", default=())


@contextmanager
def recording() -> Iterator[Record]:
    """Keep a record of the files that are read inside the block."""
    record = Record()
    token = _records.set((*_records.get(), record))
    try:
        yield record
    finally:
        _records.reset(token)


def chose(heading: str, text: str) -> None:
    """Record how a reader decided something that files do in different ways."""
    for record in _records.get():
        texts = record.choices.setdefault(heading, [])
        if text not in texts:
            texts.append(text)


def warn(origin: object, text: str) -> None:
    """Log and record something that the user should know about the file ``origin``."""
    logger.warning("%s: %s", origin, text)
    for record in _records.get():
        if (str(origin), text) not in record.warnings:
            record.warnings.append((str(origin), text))
