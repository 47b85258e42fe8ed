"""The description of a table of series: where its times and values are, and what the values measure."""

from dataclasses import dataclass

import numpy as np

from sitegrid.inputs.tables.units import UNITS, Unit


@dataclass(frozen=True)
class Quantity:
    """What a series measures. Its values are converted to ``unit``, in which the limits are given."""

    description: str
    """Completes the sentence "The value must be ..."."""
    unit: Unit = UNITS["MW"]
    low: float = 0
    high: float = np.inf
    tolerance: float = 1e-6
    """A value that is at most this far below ``low`` is taken as ``low``."""
    max_step_hours: int = 24
    """The longest step for which a value may be held."""


@dataclass(frozen=True)
class ValueColumn:
    """A column of values. ``name`` stands for it in messages."""

    name: str
    position: int
    quantity: Quantity
    stated_unit: Unit | None = None
    """A unit that the file's format prescribes."""
    assumed_unit: Unit | None = None
    """The unit to assume if the file states none. By default, that of the quantity."""


@dataclass(frozen=True)
class TimeColumns:
    """The positions of the columns that together hold the times."""

    date: tuple[int, ...] = ()
    """One column of dates or whole times, or three of year, month and day. Empty if the table has no times."""
    clock: int | None = None
    """The time of day or the hour, if it has a column of its own."""

    @property
    def positions(self) -> list[int]:
        return [position for position in (*self.date, self.clock) if position is not None]


@dataclass(frozen=True)
class Layout:
    """Where a table has its times and its values, and what its format says about the times."""

    times: TimeColumns
    values: list[ValueColumn]
    zone: str | None = None
    """A zone that the format prescribes. It holds whatever the settings say."""
    usually_day_first: bool = False
    """Whether 01/02/2015 is in February, if neither the other dates nor a setting decide it."""
    stamp_share: float = 0
    """How far into its step a time lies: 0 at the start, 1 at the end."""

    @property
    def value_positions(self) -> list[int]:
        return [column.position for column in self.values]
