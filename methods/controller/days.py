"""Order statistics of 10-minute records, day by day."""

from dataclasses import dataclass
from functools import cached_property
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
    """The site's days, and for each record the `number` of its day and its time of day.

    `starts` has the place of each day's first record.
    """

    dates: TimeArray
    starts: IntArray
    number: IntArray
    by_day: BoolArray
    by_night: BoolArray

    @classmethod
    def of(cls, time: TimeArray, zone: str) -> Self:
        """From UTC times in their order."""
        local = pd.DatetimeIndex(time).tz_localize("UTC").tz_convert(zone).tz_localize(None)
        hours = local.to_numpy().astype("M8[h]").astype(int)
        # Some clocks are put back across midnight.
        day, hour = np.maximum.accumulate(hours // 24), hours % 24
        dates, starts, number = np.unique(day, return_index=True, return_inverse=True)
        return cls(dates.astype("M8[D]"), starts, number, *day_and_night(hour))

    def count(self, flag: BoolArray) -> IntArray:
        """Each day's number of flagged records."""
        return np.add.reduceat(flag, self.starts, dtype=int)

    def ranked(self, values: FloatArray, rank: IntArray) -> FloatArray:
        """Each day's known value of this rank, from 0 for the lowest. NaN for a rank of −1."""
        if (rank < 0).all():
            return np.full(len(self.dates), np.nan)
        # A row for each day. Unknown values sort last, and the last column has only those.
        table = np.full((len(self.dates), self._columns.max() + 2), np.nan)
        table[self.number, self._columns] = values
        table.sort(axis=1)
        return table[np.arange(len(table)), rank]

    def median(self, values: FloatArray, records: int = MIN_DAY_RECORDS) -> FloatArray:
        """Of the days with so many known values. Of two in the middle, it is the higher."""
        count = self.count(np.isfinite(values))
        return self.ranked(values, np.where(count >= records, count // 2, -1))

    def highest(self, values: FloatArray) -> FloatArray:
        """Of each day's known values."""
        return np.fmax.reduceat(values, self.starts)

    def lowest(self, values: FloatArray) -> FloatArray:
        """Of each day's known values."""
        return np.fmin.reduceat(values, self.starts)

    @cached_property
    def _columns(self) -> IntArray:
        return np.arange(len(self.number)) - self.starts[self.number]


def day_and_night(hour: IntArray) -> tuple[BoolArray, BoolArray]:
    """Which hours of the site's clock are daytime, and which are night."""
    return (hour >= DAYTIME_H[0]) & (hour < DAYTIME_H[1]), (hour >= NIGHT_H[0]) | (
        hour < NIGHT_H[1]
    )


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
