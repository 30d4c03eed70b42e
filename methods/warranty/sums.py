"""Records added up by day and wind speed bin: all that a verdict needs, for any run of months."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.config.states import State
from windvitals.methods.fitting.bins import PointCurve, bin_index
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine

# In these states the anemometer may be at fault. In all others only the turbine is in question.
DOUBTED_WIND = (State.BAD_VALUE, State.FROZEN, State.EXCLUDED)


@stored("day_sums")
@dataclass(frozen=True)
class DaySums:
    """The arrays hold sums over records, with a row per day of operation and a column per bin.

    `hours` is the time with both wind and power. `mean_wind_ms` is the mean of all `wind_records`
    with a valid wind speed, calms and stops included.
    """

    records: FloatArray
    wind_ms: FloatArray
    power_kw: FloatArray
    warranted_kw: FloatArray
    hours: float
    mean_wind_ms: float
    wind_records: int

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One or more periods of a turbine, one after the other."""
        count = sum(part.wind_records for part in parts)
        return cls(
            np.vstack([part.records for part in parts]),
            np.vstack([part.wind_ms for part in parts]),
            np.vstack([part.power_kw for part in parts]),
            np.vstack([part.warranted_kw for part in parts]),
            sum(part.hours for part in parts),
            sum(part.mean_wind_ms * part.wind_records for part in parts) / max(count, 1),
            count,
        )

    def with_power_times(self, factor: float) -> Self:
        """The same period, had the turbine made this many times the power."""
        return replace(self, power_kw=self.power_kw * factor)


def valid_wind(wind_speed_ms: FloatArray, state: IntArray) -> FloatArray:
    """The wind whatever the turbine did, and NaN where the anemometer is in doubt."""
    # A record without power is `missing` before anything asks whether its wind is frozen.
    stuck = (state == State.MISSING) & (np.diff(wind_speed_ms, prepend=np.nan) == 0)
    return np.where(np.isin(state, DOUBTED_WIND) | stuck, np.nan, wind_speed_ms)


def on_curve(
    wind_speed_ms: FloatArray, power_kw: FloatArray, turbine: Turbine, warranted: PointCurve
) -> IntArray:
    """The records with a power, in a wind for which one is warranted."""
    lowest_ms = max(turbine.cut_in_ms, warranted.wind_speed_ms[0])
    in_range = (wind_speed_ms >= lowest_ms) & (wind_speed_ms <= turbine.cut_out_ms)
    return np.flatnonzero(in_range & np.isfinite(power_kw))


def sum_by_day(
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    day: IntArray,
    turbine: Turbine,
    warranted: PointCurve,
) -> DaySums:
    """Add up normalised records. One whose power is NaN counts for the mean wind only."""
    valid_ms = wind_speed_ms[np.isfinite(wind_speed_ms)]
    rows = on_curve(wind_speed_ms, power_kw, turbine, warranted)
    dates, row = np.unique(day[rows], return_inverse=True)
    bins = int(bin_index(np.array(turbine.cut_out_ms))) + 1
    cell = row * bins + bin_index(wind_speed_ms[rows])

    def totals(values: FloatArray) -> FloatArray:
        return np.bincount(cell, values, dates.size * bins).reshape(dates.size, bins).astype(float)

    return DaySums(
        records=totals(np.ones(rows.size)),
        wind_ms=totals(wind_speed_ms[rows]),
        power_kw=totals(power_kw[rows]),
        warranted_kw=totals(warranted.power_at(wind_speed_ms[rows])),
        hours=float(np.isfinite(wind_speed_ms + power_kw).sum() * SLOT_H),
        mean_wind_ms=float(valid_ms.mean()) if valid_ms.size else 0.0,
        wind_records=valid_ms.size,
    )
