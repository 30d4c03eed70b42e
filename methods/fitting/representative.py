"""The most representative points of a power curve.

After Celeska et al., Wind farm power performance verification using non-parametric statistical
inference, section III.B.
"""

import numpy as np

from windvitals.methods.fitting.bins import BinnedCurve, bin_curve, bin_index
from windvitals.methods.records.arrays import FloatArray

# Keeps the density defined where an interval's records lie on a straight line.
MAX_CORRELATION = 0.999999


def representative_points(
    wind_speed_ms: FloatArray, power_kw: FloatArray, width_ms: float = 1.0
) -> BinnedCurve:
    """In each interval, the recorded pair at which its bivariate normal density is highest.

    `n` and `uncertainty_kw` are those of the interval's mean, on which the density peaks.
    """
    known = np.isfinite(wind_speed_ms) & np.isfinite(power_kw)
    wind_speed_ms, power_kw = wind_speed_ms[known], power_kw[known]
    means = bin_curve(wind_speed_ms, power_kw, width_ms)
    index = bin_index(wind_speed_ms, width_ms)
    best = np.empty(means.n.size, dtype=np.intp)
    for i, interval in enumerate(bin_index(means.bin_ms, width_ms)):
        rows = np.flatnonzero(index == interval)
        best[i] = rows[np.argmin(_exponent(wind_speed_ms[rows], power_kw[rows]))]
    return BinnedCurve(
        wind_speed_ms[best], power_kw[best], means.bin_ms, means.n, means.uncertainty_kw
    )


def _exponent(wind_speed_ms: FloatArray, power_kw: FloatArray) -> FloatArray:
    """The paper's z, equation 3. The density falls as z rises."""
    speed, power = _standardised(wind_speed_ms), _standardised(power_kw)
    correlation = np.clip(np.mean(speed * power), -MAX_CORRELATION, MAX_CORRELATION)
    return speed**2 - 2 * correlation * speed * power + power**2


def _standardised(values: FloatArray) -> FloatArray:
    deviation = values - values.mean()
    spread = np.sqrt(np.mean(deviation**2)) if np.ptp(values) else 0.0
    return deviation / spread if spread else np.zeros_like(values)
