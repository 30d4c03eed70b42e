"""The three criteria of Celeska et al., "Wind farm power performance verification using
non-parametric statistical inference"."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.filters.band import MAD_PER_SIGMA, Band, BinGroups, level_band
from windvitals.methods.fitting.bins import bin_index
from windvitals.methods.fitting.lmeds import SCALE_FLOOR_SHARE
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.turbine import Turbine

BIN_WIDTH_MS = 1.0
Z_LIMIT = 3.0
# She stops at 23 m/s on a turbine that cuts out at 25.
BELOW_CUT_OUT_MS = 2.0


@dataclass(frozen=True)
class CeleskaCriteria:
    """The columns of her Table I. A record is in one at most, so that their shares add up."""

    no_power: BoolArray
    z_score: BoolArray
    low_wind: BoolArray
    high_wind: BoolArray

    @property
    def total(self) -> BoolArray:
        """Records that any criterion rejects."""
        return self.no_power | self.z_score | self.low_wind | self.high_wind


def celeska_criteria(
    wind_speed_ms: FloatArray, power_kw: FloatArray, turbine: Turbine
) -> CeleskaCriteria:
    """Sort finite records by her criteria. The z-score is taken among what the others leave."""
    no_power, low_wind, high_wind = out_of_range(wind_speed_ms, power_kw, turbine)
    left = ~(low_wind | high_wind | no_power)
    z_score = np.zeros_like(left)
    scores = modified_z_scores(wind_speed_ms[left], power_kw[left], turbine.rated_power_kw)
    z_score[left] = np.abs(scores) > Z_LIMIT
    return CeleskaCriteria(no_power, z_score, low_wind, high_wind)


def out_of_range(
    wind_speed_ms: FloatArray, power_kw: FloatArray, turbine: Turbine
) -> tuple[BoolArray, BoolArray, BoolArray]:
    """Her first and third criterion: no power in wind, too little wind, and too much."""
    low_wind = wind_speed_ms <= turbine.cut_in_ms
    high_wind = wind_speed_ms > turbine.cut_out_ms - BELOW_CUT_OUT_MS
    return (power_kw <= 0) & ~low_wind & ~high_wind, low_wind, high_wind


def celeska_band(wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float) -> Band:
    """The band in which `sigmas_off` is her modified z-score: level across each 1 m/s bin."""
    index = bin_index(wind_speed_ms, BIN_WIDTH_MS)
    groups = BinGroups(index, min_records=1)
    median_kw = groups.quantile(power_kw)
    deviation_kw = np.abs(power_kw - median_kw[np.searchsorted(groups.bins, index)])
    sigma_kw = groups.quantile(deviation_kw) / MAD_PER_SIGMA
    sigma_kw = np.maximum(sigma_kw, SCALE_FLOOR_SHARE * rated_power_kw)
    centres_ms = groups.bins.astype(float) * BIN_WIDTH_MS
    return level_band(centres_ms, BIN_WIDTH_MS, median_kw, sigma_kw)


def modified_z_scores(
    wind_speed_ms: FloatArray, power_kw: FloatArray, rated_power_kw: float
) -> FloatArray:
    """0.6745 (P - median) / MAD in 1 m/s bins. The MAD has a floor, since it can be zero."""
    return celeska_band(wind_speed_ms, power_kw, rated_power_kw).sigmas_off(wind_speed_ms, power_kw)
