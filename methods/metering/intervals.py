"""A meter's energy by interval, which for a counter is the step between two readings."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windvitals.config.signals import SIGNALS
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, Rows, TimeArray

HOUR = np.timedelta64(1, "h")
# A counter in whole MWh, or one that is read late, shows up to an hour's energy in one step.
SLACK_H = 1.0
# Where registers of 16, 31 and 32 bits end, counting kWh or Wh.
BINARY_ENDS_KWH = (2.0**32, 2.0**31, 2.0**16, 2.0**32 / 1000, 2.0**31 / 1000)


@dataclass(frozen=True)
class Intervals:
    """Energy from each start to its end, in order. It is NaN where a counter was reset."""

    start: TimeArray
    end: TimeArray
    energy_kwh: FloatArray

    @property
    def hours(self) -> FloatArray:
        return np.asarray((self.end - self.start) / HOUR, float)

    def __getitem__(self, rows: Rows) -> Self:
        return type(self)(self.start[rows], self.end[rows], self.energy_kwh[rows])


def is_possible(energy_kwh: FloatArray, hours: FloatArray, rated_kw: float) -> BoolArray:
    """Whether a farm of this size can deliver, or draw, that much in that time."""
    low_kw, high_kw = SIGNALS["power_kw"].limits(rated_kw)
    return (energy_kwh >= low_kw * (hours + SLACK_H)) & (energy_kwh <= high_kw * (hours + SLACK_H))


def counter_intervals(
    time: TimeArray,
    reading_kwh: FloatArray,
    rated_kw: float,
    rollover_kwh: float | None = None,
    may_rest: bool = False,
) -> Intervals:
    """The steps between a counter's readings, which are in the order of time.

    A repeated reading is passed over, since a counter that is stuck catches up later, unless it
    `may_rest`. So is a lone reading that fits neither neighbour.

    Two readings at one time are the last of a meter and the first of the one that replaces it.
    A counter that falls by more than half has rolled over: at `rollover_kwh`, or else at the next
    power of ten or the end of a binary register, if that gives a possible step. Otherwise it was
    reset, and that step is unknown.
    """
    time, reading_kwh = time[np.isfinite(reading_kwh)], reading_kwh[np.isfinite(reading_kwh)]
    if len(time) < 2:
        return Intervals(time[:0], time[:0], reading_kwh[:0])
    at_swap = np.append(time[1:] == time[:-1], True)
    kept = (np.diff(reading_kwh, prepend=np.nan) != 0) | at_swap | may_rest
    time, reading_kwh = time[kept], reading_kwh[kept]

    def fits(apart: int) -> BoolArray:
        hours = np.asarray((time[apart:] - time[:-apart]) / HOUR, float)
        return is_possible(reading_kwh[apart:] - reading_kwh[:-apart], hours, rated_kw)

    lone = np.concatenate([[False], ~fits(1)[:-1] & ~fits(1)[1:] & fits(2), [False]])
    time, reading_kwh = time[~lone], reading_kwh[~lone]
    steps = Intervals(time[:-1], time[1:], np.diff(reading_kwh))
    steps = steps[steps.hours > 0]
    starts_kwh = reading_kwh[:-1][np.diff(time) > np.timedelta64(0)]
    for row in np.flatnonzero(steps.energy_kwh < -starts_kwh / 2):
        before_kwh = starts_kwh[row]
        decimal_kwh = 10 ** np.ceil(np.log10(max(before_kwh, 1)))
        ends_kwh = np.array([rollover_kwh] if rollover_kwh else [decimal_kwh, *BINARY_ENDS_KWH])
        rolled_kwh = steps.energy_kwh[row] + ends_kwh[ends_kwh >= before_kwh]
        possible = rolled_kwh[is_possible(rolled_kwh, steps[row : row + 1].hours, rated_kw)]
        # Just after a roll-over, the farm's own consumption can halve a net counter.
        if before_kwh > rated_kw * SLACK_H or possible.size:
            steps.energy_kwh[row] = possible[0] if possible.size else np.nan
    return steps


def one_or_swapped(time: TimeArray, reading_kwh: FloatArray, rated_kw: float) -> IntArray:
    """The rows to use of readings in the order of time, and at one time the most trusted first.

    A further reading that is far off belongs to another meter. Then the one that carries on from
    the reading before comes first.
    """
    rows = np.arange(len(time))
    first = time.searchsorted(time)
    is_other = ~is_possible(np.abs(reading_kwh - reading_kwh[first]), np.zeros(len(time)), rated_kw)
    _, once = np.unique(first[is_other], return_index=True)
    rows = np.union1d(first, rows[is_other][once])
    for place in np.flatnonzero(np.diff(time[rows]) == np.timedelta64(0)):
        pair = rows[place : place + 2]
        gained_kwh = reading_kwh[pair] - reading_kwh[rows[max(int(place) - 1, 0)]]
        rows[place : place + 2] = pair[np.argsort(np.where(gained_kwh < 0, np.inf, gained_kwh))]
    return rows


def net_intervals(
    time: TimeArray,
    export_kwh: FloatArray,
    import_kwh: FloatArray,
    rated_kw: float,
    rollover_kwh: float | None = None,
) -> Intervals:
    """The steps of the counter of what was delivered, less those of the one of what was drawn."""
    rows = one_or_swapped(time, export_kwh, rated_kw)
    time, export_kwh, import_kwh = time[rows], export_kwh[rows], import_kwh[rows]
    delivered = counter_intervals(time, export_kwh, rated_kw, rollover_kwh)
    drawn = counter_intervals(time, import_kwh, rated_kw, rollover_kwh, may_rest=True)
    if not len(drawn.start):
        return delivered
    steps_kwh = np.where(is_possible(-drawn.energy_kwh, drawn.hours, rated_kw), drawn.energy_kwh, 0)
    times = np.append(drawn.start[0], drawn.end).astype(np.int64)
    before, after = (
        np.interp(at.astype(np.int64), times, np.append(0, np.cumsum(steps_kwh)))
        for at in (delivered.start, delivered.end)
    )
    return Intervals(delivered.start, delivered.end, delivered.energy_kwh - (after - before))
