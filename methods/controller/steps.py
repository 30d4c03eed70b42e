"""Steps in a daily series, found in the order of the days, so that none depends on later ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from windvitals.methods.records.arrays import FloatArray

# A level is the median of at most its first year, so that it does not follow a slow drift.
LEVEL_DAYS = 365
# Times the upper quartile of the moves between successive windows: 6.5 σ of a window's median.
NOISE_FACTOR = 4.0
# A step spoils one window's worth of those moves, which must stay under a quarter of them.
MIN_NOISE_WINDOWS = 6


@dataclass(frozen=True)
class Step:
    """Places in the series: the first day of the new level, and the day on which that was sure.

    `limit` is the least step that would have been found on that day.
    """

    onset: int
    found: int
    limit: float


def noise_limit(level: FloatArray, window: int) -> float:
    """The least step that stands out from the scatter of the series' first year.

    It is NOISE_FACTOR times the upper quartile of |m(t) − m(t − window)|, where m is the running
    median of `window` known days. So weather that lasts for days counts in full. With too few days
    it is 0.
    """
    known = np.flatnonzero(np.isfinite(level))
    values = level[known[known < known[:1] + LEVEL_DAYS]] if known.size else known
    if values.size < MIN_NOISE_WINDOWS * window:
        return 0.0
    medians = np.median(sliding_window_view(values, window), axis=1)
    return NOISE_FACTOR * float(np.quantile(np.abs(medians[window:] - medians[:-window]), 0.75))


def find_steps(level: FloatArray, limit: FloatArray | float, window: int) -> list[Step]:
    """Each step of a series that has a place for every day, and NaN where it is unknown.

    The old level is the median since the last step. A step is found on the first day on which the
    median of the last `window` known days is `limit` from it, and each of them is more than half
    of that away on the same side. Its onset is the day that best parts the days nearer the old
    level from those nearer the new one.
    """
    days = np.flatnonzero(np.isfinite(level))
    values, limits = level[days], np.broadcast_to(limit, level.shape)[days]
    steps, start = [], 0
    while days.size - start >= 2 * window:
        own = values[start:]
        counted = np.searchsorted(days[start:], days[start] + LEVEL_DAYS)
        so_far = pd.Series(own[: max(counted, window)]).expanding().median().to_numpy()
        first = np.arange(window, own.size - window + 1)
        old = so_far[np.minimum(first, so_far.size) - 1]
        off = sliding_window_view(own, window)[window:] - old[:, None]
        size = np.median(off, axis=1)
        least = sliding_window_view(limits[start:], window)[window:].max(axis=1)
        sure = (np.abs(size) >= least) & ((off * np.sign(size)[:, None]).min(axis=1) > least / 2)
        if not sure.any():
            break
        at = int(sure.argmax())
        share = np.clip((own[1 : first[at] + window] - old[at]) / size[at], 0, 1)
        onset, found = start + 1 + _best_split(share), start + first[at] + window - 1
        steps.append(Step(int(days[onset]), int(days[found]), float(least[at])))
        # A drift has no one onset, so the new level is that of the days that found it.
        start = max(onset, found - window + 1)
    return steps


def _best_split(share: FloatArray) -> int:
    """The place from which Σ (share − ½) to the end is largest. 0 is the old level, 1 the new."""
    return int(np.cumsum(share[::-1] - 0.5)[::-1].argmax())
