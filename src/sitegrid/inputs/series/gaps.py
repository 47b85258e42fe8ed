"""Bringing hourly series to the hours of a study, and filling or refusing their gaps."""

import logging
from collections.abc import Mapping

import numpy as np
import pandas as pd

from sitegrid.core.errors import InputError
from sitegrid.core.timeline import HOUR, describe_span, spans

logger = logging.getLogger(__name__)

_LONGEST_MARGIN_HOURS = 8784


def without_gaps(
    origin: str, series: Mapping[str, pd.Series], hours: pd.DatetimeIndex, max_gap_hours: int = 0, setting: str = ""
) -> pd.DataFrame:
    """Return a column for each series and a row for each of ``hours``.

    Gaps of up to ``max_gap_hours`` are interpolated, logged and listed in ``attrs["filled"]``. A longer gap is
    refused, with a message that names the file ``origin`` and the ``setting`` that gave the limit.
    """
    # The margin shows the whole length of a gap that starts before the study or ends after it.
    margin = (min(max_gap_hours, _LONGEST_MARGIN_HOURS) + 1) * HOUR
    span = pd.date_range(hours[0] - margin, hours[-1] + margin, freq="h")
    values = np.empty((len(series), len(hours)))
    filled = []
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
            if known.empty or (last - first) // HOUR + 1 > max_gap_hours:
                limit = f", longer than `{setting}` ({max_gap_hours})" if max_gap_hours else ""
                raise InputError(f"{origin}: {name} has no values from {describe_span(needed[0], needed[-1])}{limit}")
            filled.append(f"{name} from {describe_span(first, last)}")
            logger.warning("%s: filled the gap in %s", origin, filled[-1])
        values[row] = whole.interpolate(limit_direction="both").reindex(hours)
    table = pd.DataFrame(values.T, hours, list(series), copy=False)
    table.attrs["filled"] = filled
    return table
