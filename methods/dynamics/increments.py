"""Power increments over several lags, sorted into wind-speed bins.

An increment is conditioned on the power at lag 0 and measured from the first lag to the last, as
in equation 6 of Gottschall and Peinke. The noise of the reading that it is conditioned on thus
never enters it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from windvitals.config.dynamics import DynamicsSettings
from windvitals.methods.dynamics.samples import MICROSECONDS_PER_S, Samples, block_index
from windvitals.methods.fitting.bins import bin_index
from windvitals.methods.records.arrays import FloatArray, IntArray, Rows
from windvitals.methods.records.turbine import Turbine

# A step that is off by half its length has a sample missing or too many; less is jitter.
JITTER_OF_STEP = 0.5
# Wind whose standard deviation over the lags exceeds this share of a bin has left the bin.
STEADY_OF_BIN = 0.5
# Far more than any error bar needs; bounds the memory when the wind stays in one bin.
MAX_BIN_INCREMENTS = 300_000
# Five coefficients and their errors need about this many increments, from this many blocks.
MIN_INCREMENTS = 60
MIN_BLOCKS = 4


@dataclass(frozen=True)
class Increments:
    """One bin's increments: a column each, with a row per lag from the first to the last."""

    bin_ms: float
    wind_speed_ms: float
    step_s: float
    block: IntArray
    start_kw: FloatArray
    power_kw: FloatArray
    wind_offset_ms: FloatArray

    def __len__(self) -> int:
        return self.start_kw.size

    def take(self, rows: Rows) -> Self:
        """The chosen increments, still referred to the whole bin's wind speed."""
        return type(self)(
            self.bin_ms,
            self.wind_speed_ms,
            self.step_s,
            self.block[rows],
            self.start_kw[rows],
            self.power_kw[:, rows],
            self.wind_offset_ms[:, rows],
        )

    @property
    def sufficient(self) -> bool:
        """Whether there are enough for a fixed point with an error."""
        return (
            len(self) >= MIN_INCREMENTS and int((np.bincount(self.block) > 0).sum()) >= MIN_BLOCKS
        )

    @property
    def span_s(self) -> float:
        """Time from the first lag to the last."""
        return self.step_s * (len(self.power_kw) - 1)

    @cached_property
    def change_kw_per_s(self) -> FloatArray:
        """Equation 6 for the drift, before averaging."""
        return (self.power_kw[-1] - self.power_kw[0]) / self.span_s

    @cached_property
    def level_kw(self) -> FloatArray:
        """The mean power over the lags: where the drift acted, not where it was conditioned."""
        return lag_mean(self.power_kw)

    @cached_property
    def wind_terms(self) -> FloatArray:
        """How the wind strayed from the bin's mean over the lags."""
        return wind_terms(self.wind_offset_ms, self.step_s)


def lag_mean(values: FloatArray) -> FloatArray:
    """The mean over time of each column, by the trapezoidal rule."""
    return (values.sum(axis=0) - (values[0] + values[-1]) / 2) / (len(values) - 1)


def wind_terms(offset_ms: FloatArray, step_s: float) -> FloatArray:
    """Rows for the curve's slope, its curvature, and a delay between the two signals.

    All three are zero for a wind that stays at the bin's mean speed.
    """
    trend = (offset_ms[-1] - offset_ms[0]) / (step_s * (len(offset_ms) - 1))
    return np.stack([lag_mean(offset_ms), lag_mean(offset_ms**2), trend])


def unbroken_starts(time_us: IntArray, step_s: float, settings: DynamicsSettings) -> IntArray:
    """Indices from which every step up to the last lag is regular.

    Samples that were set aside leave a gap in time, so no increment spans one. The starts are
    spaced so that no step counts twice, which equation 7 assumes.
    """
    step_us = step_s * MICROSECONDS_PER_S
    steps_us = np.diff(time_us)
    broken = (steps_us >= (1 + JITTER_OF_STEP) * step_us) | (steps_us <= JITTER_OF_STEP * step_us)
    starts = np.arange(0, time_us.size - settings.last_lag, settings.last_lag - settings.first_lag)
    for lag in range(settings.last_lag):
        starts = starts[~broken[starts + lag]]
    return starts


def binned_increments(
    samples: Samples, starts: IntArray, turbine: Turbine, settings: DynamicsSettings
) -> Iterator[Increments]:
    """Each bin between cut-in and cut-out that has enough increments, one at a time."""
    if not starts.size:
        return
    lags = np.arange(settings.first_lag, settings.last_lag + 1)[:, None]
    step_s = _mean_step_s(samples.time_us, starts, settings.last_lag)
    bins = _bins_over_lags(samples.wind_speed_ms, starts, settings)
    needed = settings.min_bin_minutes * 60 / (step_s * (len(lags) - 1))
    for index in np.flatnonzero(np.bincount(bins) >= needed):
        bin_ms = float(index * settings.bin_width_ms)
        if not turbine.cut_in_ms <= bin_ms <= turbine.cut_out_ms:
            continue
        rows = starts[bins == index]
        rows = rows[:: -(-rows.size // MAX_BIN_INCREMENTS)]
        wind_speed_ms = samples.wind_speed_ms[rows + lags]
        steady = _steady(wind_speed_ms, settings.bin_width_ms)
        rows, wind_speed_ms = rows[steady], wind_speed_ms[:, steady]
        mean_ms = float(lag_mean(wind_speed_ms).mean())
        yield Increments(
            bin_ms=bin_ms,
            wind_speed_ms=mean_ms,
            step_s=step_s,
            block=block_index(samples.time_us[rows]),
            start_kw=samples.power_kw[rows],
            power_kw=samples.power_kw[rows + lags],
            wind_offset_ms=wind_speed_ms - mean_ms,
        )


def _mean_step_s(time_us: IntArray, starts: IntArray, steps: int) -> float:
    return float((time_us[starts + steps] - time_us[starts]).mean()) / steps / MICROSECONDS_PER_S


def _bins_over_lags(
    wind_speed_ms: FloatArray, starts: IntArray, settings: DynamicsSettings
) -> IntArray:
    """The bin of the mean wind speed from the first lag to the last."""
    total_ms = np.zeros(starts.size)
    for lag in range(settings.first_lag, settings.last_lag):
        total_ms += wind_speed_ms[starts + lag] + wind_speed_ms[starts + lag + 1]
    total_ms /= 2 * (settings.last_lag - settings.first_lag)
    return bin_index(total_ms, settings.bin_width_ms).astype(np.int16)


def _steady(wind_speed_ms: FloatArray, width_ms: float) -> Rows:
    """Increments during which the wind stayed near its bin; at least the steadier half.

    Choosing by the wind alone cannot bias the drift.
    """
    variance = lag_mean((wind_speed_ms - lag_mean(wind_speed_ms)) ** 2)
    return variance <= max((STEADY_OF_BIN * width_ms) ** 2, float(np.median(variance)))
