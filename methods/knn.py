"""The k-nearest-neighbour power curve of the OptiWind poster on power-curve health indices."""

import numpy as np

from windvitals.methods.arrays import FloatArray
from windvitals.methods.bins import BIN_WIDTH_MS, MIN_BIN_RECORDS, BinnedCurve, bin_index

# Averages scatter down to a tenth, and still fits inside most bins of one month.
DEFAULT_K = 100
# Records farther off than the next point describe another part of the curve.
REACH_MS = BIN_WIDTH_MS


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
    mean_kw, uncertainty_kw = np.empty((2, centre_ms.size))
    for i, rows in enumerate(map(slice, first, last)):
        weight = _nearest_weights(np.abs(speed_ms[rows] - centre_ms[i]), n[i])
        mean_kw[i] = weight @ power_kw[rows] / n[i]
        squares = weight @ (power_kw[rows] - mean_kw[i]) ** 2
        uncertainty_kw[i] = np.sqrt(squares / max(n[i] - 1, 1) / n[i])
    return BinnedCurve(centre_ms, mean_kw, centre_ms, n, uncertainty_kw)


def _nearest_weights(distance_ms: FloatArray, k: int) -> FloatArray:
    """1 for the k nearest and 0 for the rest; those tied at the limit share what is left."""
    # 4.9 and 5.1 are equally far from 5 only after rounding.
    distance_ms = distance_ms.round(9)
    limit_ms = np.partition(distance_ms, k - 1)[k - 1]
    inside, tied = distance_ms < limit_ms, distance_ms == limit_ms
    return inside + tied * ((k - inside.sum()) / tied.sum())
