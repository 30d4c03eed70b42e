"""The method of bins, after IEC 61400-12-1."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from windvitals.methods.fitting.interpolation import Segments
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray

BIN_WIDTH_MS = 0.5
# 30 minutes of data.
MIN_BIN_RECORDS = 3
# For fewer wind speeds, searching a curve is quicker than a table of its segments.
MIN_TABLE_RECORDS = 1000


@stored("point_curve")
@dataclass(frozen=True)
class PointCurve:
    """A power curve as points of rising wind speed, with straight lines between them."""

    wind_speed_ms: FloatArray
    power_kw: FloatArray

    def power_at(self, wind_speed_ms: FloatArray) -> FloatArray:
        """Interpolated power, level beyond the ends. NaN if the curve has no points."""
        if not self.wind_speed_ms.size:
            return np.full(np.shape(wind_speed_ms), np.nan)
        if np.size(wind_speed_ms) >= MIN_TABLE_RECORDS and self._segments:
            return self._segments.at(wind_speed_ms)
        power_kw = np.interp(wind_speed_ms, self.wind_speed_ms, self.power_kw)
        return np.where(np.isnan(wind_speed_ms), np.nan, power_kw)

    def columns(self) -> dict[str, Any]:
        """The fields by name, as the columns of a table."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @cached_property
    def _segments(self) -> Segments | None:
        return Segments.between(self.wind_speed_ms, self.power_kw)


@stored("binned_curve")
@dataclass(frozen=True)
class BinnedCurve(PointCurve):
    """A measured curve. The uncertainty is category A, σ/√n, which ignores autocorrelation."""

    bin_ms: FloatArray
    n: IntArray
    uncertainty_kw: FloatArray


def bin_index(wind_speed_ms: FloatArray, width_ms: float = BIN_WIDTH_MS) -> IntArray:
    """The bin of each finite wind speed. Bin i is centred on i × width."""
    return (np.maximum(wind_speed_ms, 0) / width_ms + 0.5).astype(np.intp)


def bin_curve(
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    width_ms: float = BIN_WIDTH_MS,
    min_records: int = MIN_BIN_RECORDS,
) -> BinnedCurve:
    """Mean wind speed and mean power of every bin that has enough records."""
    known = np.isfinite(wind_speed_ms) & np.isfinite(power_kw)
    wind_speed_ms, power_kw = wind_speed_ms[known], power_kw[known]
    index = bin_index(wind_speed_ms, width_ms)
    n = np.bincount(index)
    mean_kw = np.bincount(index, power_kw) / np.maximum(n, 1)
    squares = np.bincount(index, (power_kw - mean_kw[index]) ** 2)
    full = np.flatnonzero(n >= max(min_records, 1))
    return BinnedCurve(
        wind_speed_ms=np.bincount(index, wind_speed_ms)[full] / n[full],
        power_kw=mean_kw[full],
        bin_ms=full.astype(float) * width_ms,
        n=n[full],
        uncertainty_kw=np.sqrt(squares[full] / np.maximum(n[full] - 1, 1) / n[full]),
    )
