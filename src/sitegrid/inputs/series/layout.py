"""The description of a table of series: where its times and values are, and what the values measure."""

from dataclasses import dataclass
from typing import Literal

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
    outliers: Literal["ignore", "report", "remove"] = "ignore"
    """What is done about zeros and spikes, unless the setting `keep_outliers` says otherwise. Only load has them."""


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
    """The time of day, the hour or the settlement period, if it has a column of its own."""
    minute: int | None = None
    zone: int | None = None
    """A column that gives each row's zone, as EDT or +01:00."""
    has_local_times: bool = False
    """Whether the table gives the times once more, on the local clock."""

    @property
    def positions(self) -> list[int]:
        return [position for position in (*self.date, self.clock, self.minute, self.zone) if position is not None]


@dataclass(frozen=True)
class Layout:
    """Where a table has its times and its values, and what its format says about the times."""

    times: TimeColumns
    values: list[ValueColumn]
    zone: str | None = None
    """A zone that the format prescribes. It holds whatever the settings say."""
    default_zone: str | None = None
    """The zone to use if neither the file nor its setting gives one."""
    usually_day_first: bool = False
    """Whether 01/02/2015 is in February, if neither the other dates nor a setting decide it."""
    default_stamp: str = "start"
    """Whether a time marks the start, the middle or the end of its step, if neither the file nor its setting says."""

    @property
    def value_positions(self) -> list[int]:
        return [column.position for column in self.values]
