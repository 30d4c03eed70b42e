"""The two sides of the scatter about a power curve, which differ at its knee.

Gusts above rated wind give no more than rated power, while the lulls between them give less. So a
gusty record falls far below the usual one. In smooth wind the knee is sharper than the usual one.
"""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from windvitals.methods.filters.band import Band, BinGroups
from windvitals.methods.fitting.bins import PointCurve, bin_index
from windvitals.methods.records.arrays import FloatArray

# Each side's σ is read off at this quantile, which lies so many σ out in a normal distribution.
TAIL_SHARE, TAIL_SIGMAS = 0.025, 1.96
# Faults lengthen a tail too, so weather is credited with this many times the MAD's σ at most.
WIDEST_TAIL = 1.25
# A lull within ten minutes reaches down to about this share of their mean wind speed.
LULL_SHARE = 0.75
# Strong wind is too rare to show its whole tail. So the lulls' σ is granted unseen, up to this
# share of rated power.
GRANTED_SHARE = 0.025
# Between these shares of its top, a curve is straight and not yet rounded by gusts.
STRAIGHT_SHARES = (0.25, 0.6)


def widest_sides(band: Band) -> Band:
    """The band with the longest tails that weather can give it."""
    wind_ms, widest_kw = band.scale.wind_speed_ms, WIDEST_TAIL * band.scale.power_kw
    below = PointCurve(wind_ms, np.maximum(widest_kw, _lulls_kw(band.scale)))
    return replace(band, below=below, above=PointCurve(wind_ms, widest_kw))


def measured_sides(band: Band, wind_speed_ms: FloatArray, power_kw: FloatArray) -> Band:
    """Each side's σ from the tails of these sound records, between the MAD's σ and the widest.

    The upper σ also gets the height by which a sharp knee stands above the centre: smooth wind
    comes in spells, of which a baseline may have none.
    """
    wind_ms, groups = band.scale.wind_speed_ms, BinGroups(bin_index(wind_speed_ms))
    off_kw = power_kw - band.centre.power_at(wind_speed_ms)

    def side_kw(sign: int, most_kw: FloatArray) -> FloatArray:
        sigma_kw = groups.quantile(sign * off_kw, 1 - TAIL_SHARE) / TAIL_SIGMAS
        # One bin's tail rests on a few records, so its neighbours have a say.
        return np.clip(median_filter(sigma_kw, 3, mode="nearest"), band.scale.power_kw, most_kw)

    widest_kw = WIDEST_TAIL * band.scale.power_kw
    below_kw = side_kw(-1, np.maximum(widest_kw, _lulls_kw(band.scale)))
    above_kw = side_kw(1, widest_kw) + _rounding_kw(wind_ms, band.centre.power_at(wind_ms))
    return replace(band, below=PointCurve(wind_ms, below_kw), above=PointCurve(wind_ms, above_kw))


def with_lulls(band: Band, rated_power_kw: float) -> Band:
    """The band with room for gusty records past the knee, even if the baseline had none."""
    granted_kw = np.minimum(_lulls_kw(band.scale), GRANTED_SHARE * rated_power_kw)
    below = band.below or band.scale
    return replace(band, below=replace(below, power_kw=np.maximum(below.power_kw, granted_kw)))


def _lulls_kw(scale: PointCurve) -> FloatArray:
    """Past the knee the MAD is next to nothing, but a gusty record scatters as its lulls do."""
    wind_ms, sigma_kw = scale.wind_speed_ms, scale.power_kw
    in_lulls = (wind_ms <= wind_ms[:, None]) & (wind_ms >= LULL_SHARE * wind_ms[:, None])
    return np.asarray(np.max(sigma_kw * in_lulls, axis=1, initial=0))


def _rounding_kw(wind_ms: FloatArray, centre_kw: FloatArray) -> FloatArray:
    """How far the curve lies below its own straight part, continued up to its top."""
    top_kw = centre_kw.max(initial=0)
    if not top_kw > 0:
        return np.zeros(wind_ms.size)
    ends_kw = np.multiply(STRAIGHT_SHARES, top_kw)
    low_ms, high_ms = np.interp(ends_kw, np.maximum.accumulate(centre_kw), wind_ms)
    if not high_ms > low_ms:
        return np.zeros(wind_ms.size)
    line_kw = ends_kw[1] + (wind_ms - high_ms) * np.ptp(ends_kw) / (high_ms - low_ms)
    return np.where(wind_ms > high_ms, np.maximum(np.minimum(line_kw, top_kw) - centre_kw, 0), 0)
