"""A curve with the scatter around it, from each bin's median or mean."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting.bins import BIN_WIDTH_MS, PointCurve, bin_curve, bin_index
from windvitals.methods.fitting.lmeds import SCALE_FLOOR_SHARE, LmedsCubics
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray

# The median absolute deviation of a normal distribution, in σ.
MAD_PER_SIGMA = 0.6745
# Two hours of data; a MAD from fewer records is often off by half.
MIN_BAND_RECORDS = 12


@stored("band")
@dataclass(frozen=True)
class Band:
    """Where a turbine's records lie: the centre and σ by wind speed.

    Where the scatter is skewed, `below` and `above` are σ on either side of the centre.
    """

    centre: PointCurve | LmedsCubics
    scale: PointCurve
    below: PointCurve | None = None
    above: PointCurve | None = None

    @property
    def fitted(self) -> bool:
        """Whether there was enough data for it."""
        return bool(self.scale.wind_speed_ms.size)

    def sigmas_off(self, wind_speed_ms: FloatArray, power_kw: FloatArray) -> FloatArray:
        """The signed distance from the centre in σ. NaN if the band is not fitted."""
        off_kw = power_kw - self.centre.power_at(wind_speed_ms)
        if self.below is None or self.above is None:
            return off_kw / self.scale.power_at(wind_speed_ms)
        below_kw, above_kw = (side.power_at(wind_speed_ms) for side in (self.below, self.above))
        return off_kw / np.where(off_kw < 0, below_kw, above_kw)


class BinGroups:
    """Records grouped by bin once, for several quantiles. Bins with too few are left out."""

    def __init__(self, index: IntArray, min_records: int = MIN_BAND_RECORDS) -> None:
        count = np.bincount(index)
        groups = np.split(np.argsort(index.astype(np.int16), kind="stable"), np.cumsum(count))
        self.bins = np.flatnonzero(count >= min_records)
        self._groups = [groups[i] for i in self.bins]

    def quantile(self, values: FloatArray, share: float = 0.5) -> FloatArray:
        """The quantile of the values in each bin, interpolated between ranks."""
        result = np.empty(len(self._groups))
        for i, rows in enumerate(self._groups):
            ordered = np.sort(values[rows])
            rank, part = divmod(share * (len(rows) - 1), 1)
            below, above = ordered[int(rank)], ordered[min(int(rank) + 1, len(rows) - 1)]
            result[i] = below + part * (above - below)
        return result


def median_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    """The bins' medians joined by lines, and the MAD about those lines."""
    groups = BinGroups(bin_index(wind_speed_ms))
    centre = PointCurve(groups.quantile(wind_speed_ms), groups.quantile(power_kw))
    mad_kw = groups.quantile(np.abs(power_kw - centre.power_at(wind_speed_ms)))
    sigma_kw = np.maximum(mad_kw / MAD_PER_SIGMA, SCALE_FLOOR_SHARE * rated_power_kw)
    return Band(centre, PointCurve(centre.wind_speed_ms, sigma_kw))


def mean_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    """Each bin's mean and standard deviation, level across the bin as in the classical filter."""
    curve = bin_curve(wind_speed_ms, power_kw)
    sigma_kw = curve.uncertainty_kw * np.sqrt(curve.n)
    sigma_kw = np.maximum(sigma_kw, SCALE_FLOOR_SHARE * rated_power_kw)
    return level_band(curve.bin_ms, BIN_WIDTH_MS, curve.power_kw, sigma_kw)


def level_band(
    bin_ms: FloatArray, width_ms: float, centre_kw: FloatArray, sigma_kw: FloatArray
) -> Band:
    """A band that steps from bin to bin."""
    low_ms = bin_ms - width_ms / 2
    edges_ms = np.column_stack([low_ms, np.nextafter(low_ms + width_ms, 0)]).ravel()
    return Band(PointCurve(edges_ms, centre_kw.repeat(2)), PointCurve(edges_ms, sigma_kw.repeat(2)))
