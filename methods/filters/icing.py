"""Ice on the blades or the anemometer, after IEA Wind Task 19.

Task 19 calls half an hour of cold operation below the warm P10 curve ice. One clean record in ten
lies there, and nearly all of a turbine with a lasting loss. So the limits are scaled by the
turbine's performance outside the spell, and an event must be deeper than scatter explains.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.bins import PointCurve, bin_index
from windvitals.methods.filters.band import BinGroups
from windvitals.methods.filters.runs import long_runs, run_bounds, runs_with
from windvitals.methods.lmeds import SCALE_FLOOR_SHARE

# Six hours of data in a bin, as in Task 19.
MIN_BIN_RECORDS = 36
# An event is at least this far from the turbine's own level: seasons and wakes explain less.
MIN_BLADE_DEPTH = 0.12
# Dense, steady winter air lifts the output by more, so an iced anemometer must show more.
MIN_ANEMOMETER_DEPTH = 0.3
# It also lies this many times further out than the percentile, which chance runs only graze.
MIN_PERCENTILE_WIDTHS = 2.0
# A day without operation ends an event.
MAX_PAUSE_RECORDS = SLOTS_PER_DAY
# The level on one side of a cold spell is taken from up to a day of warm operation, and at least
# three hours.
WARM_RECORDS = SLOTS_PER_DAY
MIN_WARM_RECORDS = 18
# Below this share of full power, the ratio of actual to expected power is mostly noise.
GAIN_MIN_SHARE = 0.1
# Without a thaw, the better days show what the turbine does without ice.
BETTER_DAYS_QUANTILE = 0.75
# A deficit this old whose end is not in sight is judged as a loss, until it shows itself as ice.
MAX_OPEN_RECORDS = 7 * SLOTS_PER_DAY


@dataclass(frozen=True)
class IceLimits:
    """How far the P10 and P90 of warm operation lie below and above the curve."""

    below: PointCurve
    above: PointCurve

    @property
    def fitted(self) -> bool:
        """Whether there was enough warm operation for them."""
        return bool(self.below.wind_speed_ms.size)


def fit_ice_limits(
    wind_speed_ms: FloatArray, residual_kw: FloatArray, rated_power_kw: float
) -> IceLimits:
    """The percentiles per bin, from warm records and their distances from the curve."""
    groups = BinGroups(bin_index(wind_speed_ms), MIN_BIN_RECORDS)
    centre_ms = groups.quantile(wind_speed_ms)
    floor_kw = SCALE_FLOOR_SHARE * rated_power_kw
    below_kw = np.maximum(-groups.quantile(residual_kw, 0.1), floor_kw)
    above_kw = np.maximum(groups.quantile(residual_kw, 0.9), floor_kw)
    return IceLimits(PointCurve(centre_ms, below_kw), PointCurve(centre_ms, above_kw))


@dataclass(frozen=True)
class ColdOperation:
    """A turbine's running records in time order. Without a temperature, neither cold nor warm."""

    slot: IntArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray
    expected_kw: FloatArray
    cold: BoolArray
    warm: BoolArray
    full_kw: float


def is_iced(running: ColdOperation, limits: IceLimits, records: int) -> BoolArray:
    """Records of events that start with so many cold ones outside a limit."""
    if not (limits.fitted and running.cold.any()):
        return np.zeros(len(running.slot), dtype=bool)
    before, after = _gains_outside_cold(running)
    # The worse side counts: a deficit that came before the cold, or outlasts it, is not ice.
    low, high = np.minimum(np.minimum(before, after), 1), np.maximum(np.maximum(before, after), 1)
    p10_kw = -limits.below.power_at(running.wind_speed_ms)
    p90_kw = limits.above.power_at(running.wind_speed_ms)
    blades = _events(running, low, p10_kw, MIN_BLADE_DEPTH, records)
    anemometer = _events(running, high, p90_kw, MIN_ANEMOMETER_DEPTH, records)
    return blades | anemometer


def _gains_outside_cold(running: ColdOperation) -> tuple[FloatArray, FloatArray]:
    """For each record, actual over expected power in the warm operation before and after it."""
    telling = running.expected_kw > GAIN_MIN_SHARE * running.full_kw
    rows = np.flatnonzero(telling & running.warm)
    actual_kw = np.concatenate([[0], np.cumsum(running.power_kw[rows])])
    expected_kw = np.concatenate([[0], np.cumsum(running.expected_kw[rows])])
    fallback = _gain_of_better_days(running, telling)

    def gain(first: IntArray, last: IntArray) -> FloatArray:
        return np.divide(
            actual_kw[last] - actual_kw[first],
            expected_kw[last] - expected_kw[first],
            out=np.full(len(first), fallback),
            where=last - first >= MIN_WARM_RECORDS,
        )

    here = np.searchsorted(rows, np.arange(len(telling)))
    earliest, latest = (
        np.maximum(here - WARM_RECORDS, 0),
        np.minimum(here + WARM_RECORDS, len(rows)),
    )
    return gain(earliest, here), gain(here, latest)


def _gain_of_better_days(running: ColdOperation, telling: BoolArray) -> float:
    day = running.slot[telling] // SLOTS_PER_DAY
    full = np.bincount(day) >= MIN_WARM_RECORDS
    if not full.any():
        return 1.0
    actual_kw, expected_kw = (
        np.bincount(day, values[telling])[full]
        for values in (running.power_kw, running.expected_kw)
    )
    return float(np.quantile(actual_kw / expected_kw, BETTER_DAYS_QUANTILE))


def _events(
    running: ColdOperation, gain: FloatArray, limit_kw: FloatArray, depth: float, records: int
) -> BoolArray:
    """Events beyond a limit, which is negative below the curve. As many records inside end one."""
    level_kw = gain * running.expected_kw
    off_kw, width_kw = (running.power_kw - level_kw) * np.sign(limit_kw), gain * np.abs(limit_kw)
    beyond = (off_kw > width_kw) & ~running.warm
    resumed = np.diff(running.slot, prepend=running.slot[0]) > MAX_PAUSE_RECORDS
    going_on = ~long_runs(~beyond, records) & ~resumed & ~running.warm
    events = runs_with(going_on, long_runs(beyond & running.cold, records))
    for start, end in zip(*run_bounds(events), strict=True):
        rows = slice(start, end)
        least_kw = max(depth * level_kw[rows].sum(), MIN_PERCENTILE_WIDTHS * width_kw[rows].sum())
        age = running.slot[end - 1] - running.slot[start]
        is_open = running.slot[-1] - running.slot[end - 1] < MAX_PAUSE_RECORDS
        events[rows] = off_kw[rows].sum() > least_kw and not (is_open and age > MAX_OPEN_RECORDS)
    return events
