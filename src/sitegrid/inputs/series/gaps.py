"""Bringing hourly series to the hours of a study, and filling or refusing their gaps."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError, listing
from sitegrid.core.timeline import HOUR, describe_span, spans
from sitegrid.inputs.tables.choices import warn
from sitegrid.inputs.tables.table_file import TableFile

logger = logging.getLogger(__name__)

FROM_WEEKS = "from the neighbouring weeks"
_WEEK_HOURS = 168
_REACH_WEEKS = 2
"""A long gap is filled from at most this many weeks before and after, and may be as long as they are."""
_LONGEST_MARGIN_HOURS = 8784


@dataclass(frozen=True)
class GapCause:
    """A reason why some hours have no value, for the message that refuses the gap."""

    hours: pd.DatetimeIndex
    text: str
    name: str | None = None
    """The one series that it holds for. By default it holds for all."""


@dataclass(frozen=True)
class GapRules:
    """What may be done about the gaps in the series of a file."""

    file: TableFile
    max_hours: int = 0
    """Gaps of up to this length are interpolated."""
    setting: str = ""
    """The name of the setting that gave ``max_hours``."""
    causes: Sequence[GapCause] = ()
    origin: str = ""
    """Stands for the file in messages, where the series come from several."""


def without_gaps(series: Mapping[str, pd.Series], hours: pd.DatetimeIndex, rules: GapRules) -> pd.DataFrame:
    """Return a column for each series and a row for each of ``hours``.

    Short gaps are interpolated. Longer ones are filled from the neighbouring weeks if the file's setting asks for
    it, and are refused otherwise. Filled gaps are logged, and all are listed in ``attrs["filled"]``.
    """
    # The margin shows the whole length of a gap that starts before the study or ends after it.
    margin = (min(rules.max_hours, _LONGEST_MARGIN_HOURS) + 1) * HOUR
    span = pd.date_range(hours[0] - margin, hours[-1] + margin, freq="h")
    values = np.empty((len(series), len(hours)))
    filled = []
    interpolated = []
    for row, (name, hourly) in enumerate(series.items()):
        whole = hourly.reindex(span)
        known = span[whole.notna()]
        for first, last in spans(span[whole.isna()]):
            needed = hours[hours.slice_indexer(first, last)]
            if needed.empty:
                continue
            # At either end of the file, only the hours that the study needs count as the gap.
            if not known.empty and first < known[0]:
                first = needed[0]
            elif not known.empty and last > known[-1]:
                last = needed[-1]
            if not known.empty and (last - first) // HOUR + 1 <= rules.max_hours:
                filled.append(f"{name} from {describe_span(first, last)}")
                interpolated.append(filled[-1])
            else:
                whole[needed] = _fill_long_gap(name, hourly, needed, rules)
                filled.append(f"{name} from {describe_span(needed[0], needed[-1])}, {FROM_WEEKS}")
                warn(rules.origin or rules.file, f"Filled the gap in {filled[-1]}.")
        values[row] = whole.interpolate(limit_direction="both").reindex(hours)
    if interpolated:
        logger.warning("%s: filled the gap in %s", rules.origin or rules.file, listing(interpolated))
    table = pd.DataFrame(values.T, hours, list(series), copy=False)
    table.attrs["filled"] = filled
    return table


def _fill_long_gap(name: str, hourly: pd.Series, gap: pd.DatetimeIndex, rules: GapRules) -> np.ndarray:
    """Return the values for a gap that is too long to interpolate, or refuse it with its likely cause."""
    estimate = _from_neighbouring_weeks(hourly, gap)
    can_be_filled = len(gap) <= _REACH_WEEKS * _WEEK_HOURS and not np.isnan(estimate).any()
    if can_be_filled and rules.file.fill_long_gaps:
        return estimate
    reason = f"{name} has no values from {describe_span(gap[0], gap[-1])}"
    if rules.max_hours:
        reason += f", longer than `{rules.setting}` ({rules.max_hours})"
    sentences = [reason]
    sentences += [cause.text for cause in rules.causes if cause.name in (None, name) and gap.isin(cause.hours).any()]
    if can_be_filled:
        sentences.append(f"To fill the gap from the neighbouring weeks, set {rules.file.setting('fill_long_gaps')}")
    elif rules.file.fill_long_gaps:
        sentences.append(
            f"The neighbouring weeks can fill only a gap of up to {_REACH_WEEKS} weeks, if they have values"
        )
    raise InputError(f"{rules.origin or rules.file}: {'. '.join(sentences)}")


def _from_neighbouring_weeks(hourly: pd.Series, gap: pd.DatetimeIndex) -> np.ndarray:
    """Return the mean of the same hour in the nearest week before and the nearest after that have a value."""
    sides = {}
    for direction in (-1, 1):
        nearest = np.full(len(gap), np.nan)
        for weeks in range(1, _REACH_WEEKS + 1):
            values = hourly.reindex(gap + direction * weeks * _WEEK_HOURS * HOUR).to_numpy()
            nearest = np.where(np.isnan(nearest), values, nearest)
        sides[direction] = nearest
    return pd.DataFrame(sides).mean(axis="columns").to_numpy()
