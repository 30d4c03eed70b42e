"""The time that each row of a meter or a reanalysis stands for, from minutes to a month."""

import numpy as np
from scipy.ndimage import median_filter

from windvitals.methods.records.arrays import IntArray
from windvitals.readers.values.stamps import DAY_US

MONTH_US = (27 * DAY_US, 32 * DAY_US)
# A day may have 25 hours and a month 31 days. A longer distance has a missing row in it.
STRETCH = 1.15
# The step may change within a file, so it is taken from this many distances around each row.
NEARBY = 7


def usual_step_us(time_us: IntArray) -> int | None:
    """The median distance of sorted, distinct stamps; of two, the shorter. None for one stamp."""
    gaps_us = np.diff(time_us)
    return int(np.quantile(gaps_us, 0.5, method="lower")) if gaps_us.size else None


def intervals_us(
    time_us: IntArray, stamps_end: bool, step_us: int | None = None
) -> tuple[IntArray, IntArray]:
    """The start and end of each of some sorted, distinct stamps. No interval spans a gap.

    Without `step_us` there must be two stamps at least.
    """
    gaps_us = np.diff(time_us)
    if step_us is None and len(gaps_us) > NEARBY:
        nearby = median_filter(gaps_us, NEARBY, mode="mirror")
        steps_us = np.insert(nearby, 0, nearby[0]) if stamps_end else np.append(nearby, nearby[-1])
    else:
        steps_us = np.full(len(time_us), step_us or gaps_us.min())
    inside = (time_us + (-2 if stamps_end else 2) * DAY_US).astype("M8[us]").astype("M8[M]")
    month_us = ((inside + 1).astype("M8[us]") - inside.astype("M8[us]")).astype(np.int64)
    is_month = (steps_us >= MONTH_US[0]) & (steps_us <= MONTH_US[1])
    steps_us = np.where(is_month, month_us, steps_us)
    none = np.iinfo(np.int64).max
    gaps_us = np.insert(gaps_us, 0, none) if stamps_end else np.append(gaps_us, none)
    length_us = np.where(gaps_us <= STRETCH * steps_us, gaps_us, steps_us)
    return (time_us - length_us, time_us) if stamps_end else (time_us, time_us + length_us)
