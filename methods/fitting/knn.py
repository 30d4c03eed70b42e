"""The k-nearest-neighbour power curve of the OptiWind poster on power-curve health indices."""

import numpy as np

from windvitals.methods.fitting.bins import BIN_WIDTH_MS, MIN_BIN_RECORDS, BinnedCurve, bin_index
from windvitals.methods.records.arrays import FloatArray, IntArray

# Averages scatter down to a tenth, and still fits inside most bins of one month.
DEFAULT_K = 100
# Records farther off than the next point describe another part of the curve.
REACH_MS = BIN_WIDTH_MS
# Distances this close are equal: 4.9 and 5.1 are equally far from 5 only after rounding.
TIE_MS = 1e-10


def knn_curve(wind_speed_ms: FloatArray, power_kw: FloatArray, k: int = DEFAULT_K) -> BinnedCurve:
    """Mean power of the k records nearest to each 0.5 m/s bin centre that the data covers.

    A centre is covered if its bin has enough records and the data reach it from both sides. `n`
    is k, except in the sparse tails, where only the records within 0.5 m/s count. Records that
    tie for the last place share it, so rounded speeds and the order of the rows bias nothing.
    """
    known = np.isfinite(wind_speed_ms) & np.isfinite(power_kw)
    order = np.argsort(wind_speed_ms[known])
    speed_ms, power_kw = wind_speed_ms[known][order], power_kw[known][order]
    filled = np.flatnonzero(np.bincount(bin_index(speed_ms)) >= MIN_BIN_RECORDS)
    centre_ms = filled.astype(float) * BIN_WIDTH_MS
    if centre_ms.size:
        centre_ms = centre_ms[(centre_ms >= speed_ms[0]) & (centre_ms <= speed_ms[-1])]
    first = np.searchsorted(speed_ms, centre_ms - REACH_MS, side="left")
    last = np.searchsorted(speed_ms, centre_ms + REACH_MS, side="right")
    n = np.minimum(last - first, k)
    point, rows, weight = _nearest(speed_ms, centre_ms, n)
    mean_kw = np.bincount(point, weight * power_kw[rows], n.size) / n
    squares = np.bincount(point, weight * (power_kw[rows] - mean_kw[point]) ** 2, n.size)
    return BinnedCurve(
        centre_ms, mean_kw, centre_ms, n, np.sqrt(squares / np.maximum(n - 1, 1) / n)
    )


def _nearest(
    speed_ms: FloatArray, centre_ms: FloatArray, n: IntArray
) -> tuple[IntArray, IntArray, FloatArray]:
    """Pairs of a centre and one of its n nearest among the sorted speeds, and each pair's weight.

    The weight is 1, but those tied at the limit share what is left.
    """
    most = int(n.max(initial=0))
    around = np.searchsorted(speed_ms, centre_ms)[:, None] + np.arange(2 * most)
    padded_ms = np.concatenate((np.full(most, np.inf), speed_ms, np.full(most, np.inf)))
    limit_ms = np.sort(np.abs(padded_ms[around] - centre_ms[:, None]))[np.arange(n.size), n - 1]
    reach_ms = np.minimum(limit_ms + TIE_MS, REACH_MS)
    first = np.searchsorted(speed_ms, centre_ms - reach_ms, side="left")
    count = np.searchsorted(speed_ms, centre_ms + reach_ms, side="right") - first
    point = np.repeat(np.arange(n.size), count)
    rows = np.arange(point.size) + (first + count - np.cumsum(count))[point]
    tied = np.abs(speed_ms[rows] - centre_ms[point]) >= limit_ms[point] - TIE_MS
    ties = np.bincount(point[tied], minlength=n.size)
    return point, rows, np.where(tied, ((n - count + ties) / ties)[point], 1.0)
