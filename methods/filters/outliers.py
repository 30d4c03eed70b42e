"""The statistical filters: records too far from the baseline's curve, for no known cause."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from windvitals.methods.filters.band import MIN_BAND_RECORDS, Band, mean_band, median_band
from windvitals.methods.filters.celeska import Z_LIMIT, celeska_band
from windvitals.methods.filters.skew import measured_sides, widest_sides, with_lulls
from windvitals.methods.fitting.bins import bin_index
from windvitals.methods.fitting.lmeds import INLIER_SIGMAS, fit_lmeds_cubics, fit_lmeds_polygon
from windvitals.methods.records.arrays import BoolArray, FloatArray

# Real scatter has heavier tails than a normal distribution, so 3σ would cost too many good records.
MAD_SIGMAS = 4.0
# A fault lasts. Where four hours lie, on average, the first share of the threshold off the curve,
# a record on that side needs only the second share to be an outlier.
RUN_RECORDS = 25
RUN_SHARE = 0.7
IN_RUN_SHARE = 0.2
# The season moves a whole month. The band follows its median, but only this far.
SEASON_SIGMAS = 1.0
# Each pass drops the outliers of the last, which had widened its MAD.
MAD_PASSES = 2


@dataclass(frozen=True)
class OutlierFilter:
    """How a band is fitted to wind speed, power and rated power, and how far out it cuts."""

    fit: Callable[[FloatArray, FloatArray, float], Band]
    sigmas: float
    follows_runs: bool = False

    def rejects(self, sigmas_off: FloatArray, threshold: float | None = None) -> BoolArray:
        """Which records are outliers, given their distances from the curve in time order."""
        threshold = threshold or self.sigmas
        if self.follows_runs:
            return _far_or_in_run(sigmas_off, threshold)
        return np.abs(sigmas_off) > threshold


def cleaned_median_band(
    wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float
) -> Band:
    """The median and MAD of records in time order, refitted without the outliers."""
    band = median_band(wind_speed_ms, power_kw, rated_power_kw)
    for _ in range(MAD_PASSES):
        keep = ~_far_or_in_run(band.sigmas_off(wind_speed_ms, power_kw), MAD_SIGMAS)
        band = median_band(wind_speed_ms[keep], power_kw[keep], rated_power_kw)
    return band


def skewed_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    """The median of records in time order, with a σ of its own on either side.

    The tails must be the weather's alone. A fault also moves the records around those that it
    moves far, so all within two hours of an outlier of the widest band are left out of the fit.
    """
    band, index = median_band(wind_speed_ms, power_kw, rated_power_kw), bin_index(wind_speed_ms)
    for _ in range(MAD_PASSES):
        far = _far_or_in_run(widest_sides(band).sigmas_off(wind_speed_ms, power_kw), MAD_SIGMAS)
        keep = ~maximum_filter1d(far, RUN_RECORDS)
        # A bin that this would leave too thin loses only the outliers themselves.
        keep |= ~far & (np.bincount(index, keep)[index] < MIN_BAND_RECORDS)
        band = median_band(wind_speed_ms[keep], power_kw[keep], rated_power_kw)
    return measured_sides(band, wind_speed_ms[keep], power_kw[keep])


def _far_or_in_run(sigmas_off: FloatArray, threshold: float) -> BoolArray:
    known = sigmas_off[np.isfinite(sigmas_off)]
    season = np.clip(np.median(known), -SEASON_SIGMAS, SEASON_SIGMAS) if known.size else 0
    off = np.nan_to_num(sigmas_off - season) / threshold
    around = uniform_filter1d(np.clip(off, -1, 1), RUN_RECORDS, mode="constant")
    in_run = (np.abs(around) > RUN_SHARE) & (off * np.sign(around) > IN_RUN_SHARE)
    return (np.abs(off) > 1) | in_run


def _gusty_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    return with_lulls(skewed_band(wind_speed_ms, power_kw, rated_power_kw), rated_power_kw)


def _polygon_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    polygon = fit_lmeds_polygon(wind_speed_ms, power_kw, rated_power_kw)
    return Band(polygon, polygon.scale)


def _cubics_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    cubics = fit_lmeds_cubics(wind_speed_ms, power_kw, rated_power_kw)
    return Band(cubics, cubics.scale)


OUTLIER_FILTERS = {
    "median_mad": OutlierFilter(_gusty_band, MAD_SIGMAS, follows_runs=True),
    "lmeds_polygon": OutlierFilter(_polygon_band, INLIER_SIGMAS),
    "lmeds_cubics": OutlierFilter(_cubics_band, INLIER_SIGMAS),
    "three_sigma": OutlierFilter(mean_band, 3.0),
    "celeska": OutlierFilter(celeska_band, Z_LIMIT),
}
