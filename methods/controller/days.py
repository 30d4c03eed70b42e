"""Order statistics of 10-minute records, day by day."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, TimeArray

# Hours of the site's clock. A mode for noise, bats or shadow keeps out of one of the two.
DAYTIME_H, NIGHT_H = (9, 18), (22, 6)
# An hour of records makes a day's median.
MIN_DAY_RECORDS = 6


@dataclass(frozen=True)
class Days:
    """The site's days, and for each record the `number` of its day and its time of day."""

    dates: TimeArray
    number: IntArray
    by_day: BoolArray
    by_night: BoolArray

    @classmethod
    def of(cls, time: TimeArray, zone: str) -> Self:
        """From UTC times."""
        local = pd.DatetimeIndex(time).tz_localize("UTC").tz_convert(zone).tz_localize(None)
        dates, number = np.unique(local.to_numpy().astype("M8[D]"), return_inverse=True)
        hour = local.hour.to_numpy()
        by_day = (hour >= DAYTIME_H[0]) & (hour < DAYTIME_H[1])
        return cls(dates, number, by_day, (hour >= NIGHT_H[0]) | (hour < NIGHT_H[1]))

    def count(self, flag: BoolArray) -> IntArray:
        """Each day's number of flagged records."""
        return np.bincount(self.number[flag], minlength=len(self.dates))

    def ranked(self, values: FloatArray, rank: IntArray) -> FloatArray:
        """Each day's known value of this rank, from 0 for the lowest. NaN if it has none such."""
        known = np.isfinite(values)
        count = self.count(known)
        ordered = np.append(values[known][np.lexsort((values[known], self.number[known]))], np.nan)
        return ordered[np.where((rank >= 0) & (rank < count), count.cumsum() - count + rank, -1)]

    def median(self, values: FloatArray, records: int = MIN_DAY_RECORDS) -> FloatArray:
        """Of the days with so many known values. Of two in the middle, it is the higher."""
        count = self.count(np.isfinite(values))
        return self.ranked(values, np.where(count >= records, count // 2, -1))

    def highest(self, values: FloatArray, records: int = 1) -> FloatArray:
        """Of the days with so many known values."""
        count = self.count(np.isfinite(values))
        return self.ranked(values, np.where(count >= records, count - 1, -1))

    def lowest(self, values: FloatArray) -> FloatArray:
        """Of the known values."""
        return -self.highest(-values)


def only(rows: BoolArray, values: FloatArray) -> FloatArray:
    """The values, with NaN outside the rows."""
    return np.where(rows, values, np.nan)


def known_median(values: FloatArray, count: int = 1) -> float:
    """The median of the known values, or NaN if there are fewer than `count`."""
    known = values[np.isfinite(values)]
    return float(np.median(known)) if known.size >= count else np.nan


def column_medians(rows: FloatArray) -> FloatArray:
    """The median of each column's known values, or NaN."""
    ordered = np.sort(np.vstack([rows, np.full(rows.shape[1], np.nan)]), axis=0)
    count, column = np.isfinite(ordered).sum(axis=0), np.arange(rows.shape[1])
    return (ordered[(count - 1) // 2, column] + ordered[count // 2, column]) / 2
