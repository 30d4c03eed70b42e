"""Which high-frequency samples show a running turbine, and how fast they really come."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import uniform_filter1d

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray, Rows, TimeArray
from windvitals.methods.records.turbine import Turbine

MICROSECONDS_PER_S = 1_000_000
# The averaging period of the method of bins; errors are taken as independent between blocks.
BLOCK_S = 600
# Beyond these a reading is a sensor fault or a code for "missing".
POWER_RANGE_OF_RATED = (-0.25, 1.5)
WIND_RANGE_MS = (0.0, 60.0)
# A turbine that delivers less than this share of rated power is not producing.
IDLE_OF_RATED = 0.005
# No lull keeps a running turbine idle this long, and no live sensor repeats itself this long.
SUSTAINED_S = 60.0
# This far above cut-in, even one idle sample is a stop and not a lull.
STRONG_WIND_MS = 3.0
# Above this share of rated power, the controller may well hold the reading constant.
REGULATED_OF_RATED = 0.9


@dataclass(frozen=True)
class Samples:
    """Finite readings in order of time."""

    time_us: IntArray
    wind_speed_ms: FloatArray
    power_kw: FloatArray

    def __len__(self) -> int:
        return self.time_us.size

    def take(self, rows: Rows) -> Self:
        """The chosen samples."""
        return type(self)(self.time_us[rows], self.wind_speed_ms[rows], self.power_kw[rows])


def block_index(time_us: IntArray) -> IntArray:
    """The clock's 10-minute block of each stamp, counted from the first stamp's."""
    block = time_us // (BLOCK_S * MICROSECONDS_PER_S)
    block -= block[:1].copy()
    return block


def plausible_samples(
    time: TimeArray, wind_speed_ms: FloatArray, power_kw: FloatArray, turbine: Turbine
) -> Samples:
    """The samples with a stamp and two readings that a turbine can give."""
    given = Samples(
        np.asarray(time, "datetime64[us]").view(np.int64),
        np.asarray(wind_speed_ms, float),
        np.asarray(power_kw, float),
    )
    low_kw, high_kw = np.multiply(POWER_RANGE_OF_RATED, turbine.rated_power_kw)
    keep = ~np.isnat(time) & (given.power_kw >= low_kw) & (given.power_kw <= high_kw)
    keep &= (given.wind_speed_ms >= WIND_RANGE_MS[0]) & (given.wind_speed_ms <= WIND_RANGE_MS[1])
    return given if keep.all() else given.take(keep)


def sampling_interval_s(time_us: IntArray) -> float:
    """The usual time between two stamps. NaN if there are fewer than two."""
    if time_us.size < 2:
        return np.nan
    return float(np.median(np.diff(time_us), overwrite_input=True)) / MICROSECONDS_PER_S


def held_samples(samples: Samples, turbine: Turbine) -> int:
    """For how many samples a logger repeats the slower signal. An idle turbine's power may rest."""
    producing = samples.power_kw > IDLE_OF_RATED * turbine.rated_power_kw
    return max(_held(samples.wind_speed_ms), _held(samples.power_kw[producing]))


def _held(readings: FloatArray) -> int:
    """For how many samples each reading is repeated: 1 if it is not.

    The lower quartile of the spacing of changes. Rounding repeats readings too, but unlike a
    slow logger it also lets them change twice in a row.
    """
    spacing = np.diff(np.flatnonzero(readings[1:] != readings[:-1]))
    if not spacing.size:
        return 1
    return int(np.quantile(spacing, 0.25, method="lower", overwrite_input=True))


def stopped(samples: Samples, interval_s: float, turbine: Turbine, margin_s: float) -> BoolArray:
    """Samples in a stop, or within `margin_s` of one.

    A short dip to zero in light wind is no stop: dropping those would lift the curve's foot.
    """
    idle = samples.power_kw <= IDLE_OF_RATED * turbine.rated_power_kw
    strong_ms = turbine.cut_in_ms + STRONG_WIND_MS
    sustained = max(round(SUSTAINED_S / interval_s), 1)
    windy = uniform_filter1d(samples.wind_speed_ms, sustained) >= strong_ms
    windy &= samples.wind_speed_ms >= strong_ms
    first, last = _runs((idle & windy) | _long_runs(idle, sustained))
    margin_us = round(margin_s * MICROSECONDS_PER_S)
    return _cover(
        len(samples),
        np.searchsorted(samples.time_us, samples.time_us[first] - margin_us, "left"),
        np.searchsorted(samples.time_us, samples.time_us[last - 1] + margin_us, "right"),
    )


def frozen(samples: Samples, interval_s: float, turbine: Turbine) -> BoolArray:
    """Samples during which the wind speed, or the power in partial load, is stuck."""
    sustained = max(round(SUSTAINED_S / interval_s), 2)
    same_wind = np.diff(samples.wind_speed_ms, prepend=np.nan) == 0
    same_power = np.diff(samples.power_kw, prepend=np.nan) == 0
    same_power &= samples.power_kw < REGULATED_OF_RATED * turbine.rated_power_kw
    return _long_runs(same_wind, sustained) | _long_runs(same_power, sustained)


def _runs(flags: BoolArray) -> tuple[IntArray, IntArray]:
    """Where each run of True begins, and the index behind its end."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return edges[::2], edges[1::2]


def _long_runs(flags: BoolArray, length: int) -> BoolArray:
    first, last = _runs(flags)
    long = last - first >= length
    return _cover(flags.size, first[long], last[long])


def _cover(size: int, first: IntArray, last: IntArray) -> BoolArray:
    """True inside any of the ranges, which may overlap."""
    depth = np.zeros(size + 1, np.int32)
    np.add.at(depth, first, 1)
    np.add.at(depth, last, -1)
    return np.cumsum(depth[:-1], dtype=np.int32) > 0
