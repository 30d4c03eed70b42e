"""A year's measured power curve against the warranted one.

The canonical correlation is that of Celeska et al., Wind farm power performance verification
using non-parametric statistical inference. It ignores scale, so it tests the curve's shape only;
the verdict comes from annual energy, after IEC 61400-12-1.
"""

import math
from dataclasses import asdict, dataclass
from typing import Literal

import numpy as np
from scipy.linalg import subspace_angles
from scipy.special import chdtrc

from windvitals.config.findings import FindingSettings
from windvitals.config.signals import SLOT_H
from windvitals.methods.fitting import bootstrap
from windvitals.methods.fitting.bins import MIN_BIN_RECORDS, PointCurve, bin_index
from windvitals.methods.fitting.representative import representative_points
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine

Verdict = Literal["pass", "fail", "inconclusive", "too_little_data"]

HOURS_PER_YEAR = 8760
# The least that IEC 61400-12-1 accepts for a measured curve.
MIN_HOURS = 180.0
# The measured bins must hold this share of the warranted curve's annual energy.
MIN_ENERGY_SHARE = 0.6
# A nacelle curve moves with the weather for days on end, as a ratio between neighbours does not.
BLOCK_DAYS = 7
# Two variables a side leave Bartlett's statistic no freedom with fewer points.
MIN_POINTS = 5


@dataclass(frozen=True)
class ShapeTest:
    """Canonical correlations of two curves, with Wilks' lambdas and Bartlett's p-values."""

    f1: float = math.nan
    f2: float = math.nan
    wilks_1: float = math.nan
    wilks_2: float = math.nan
    p_1: float = math.nan
    p_2: float = math.nan


@dataclass(frozen=True)
class Verification(ShapeTest):
    """A row of `verification`. What could not be computed is NaN."""

    aep_ratio: float = math.nan
    aep_ratio_low: float = math.nan
    aep_ratio_high: float = math.nan
    measured_aep_kwh: float = math.nan
    warranted_aep_kwh: float = math.nan
    hours: float = 0.0
    verdict: Verdict = "too_little_data"


def verify(
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    day: IntArray,
    turbine: Turbine,
    settings: FindingSettings,
) -> Verification:
    """Judge normalised records against the warranted curve. `day` numbers each record's day."""
    known = np.isfinite(wind_speed_ms + power_kw)
    hours = float(known.sum() * SLOT_H)
    if (warranted := turbine.warranted) is None or hours < MIN_HOURS:
        return Verification(hours=hours)
    mean_ms = float(wind_speed_ms[known].mean())
    known &= wind_speed_ms >= max(turbine.cut_in_ms, warranted.wind_speed_ms[0])
    known &= wind_speed_ms <= turbine.cut_out_ms
    wind_speed_ms, power_kw = wind_speed_ms[known], power_kw[known]
    dates, day = np.unique(day[known], return_inverse=True)
    blocks = dates.size / BLOCK_DAYS
    if blocks < 2:
        return Verification(hours=hours)

    measured, promised = _aep_draws_kwh(wind_speed_ms, power_kw, day, warranted, mean_ms)
    grid_ms = np.linspace(turbine.cut_in_ms, turbine.cut_out_ms, 100)
    whole_kwh = annual_energy_kwh(grid_ms, warranted.power_at(grid_ms), mean_ms)
    if not promised[0] > MIN_ENERGY_SHARE * whole_kwh:
        return Verification(hours=hours)
    ratio = measured / np.where(promised > 0, promised, np.nan)
    margin = float(bootstrap.coverage_factor(blocks) * bootstrap.standard_error(ratio[1:], blocks))
    low, high = float(ratio[0] - margin), float(ratio[0] + margin)
    guarantee = settings.guarantee_pct / 100
    return Verification(
        **asdict(_shape_test(wind_speed_ms, power_kw, warranted)),
        aep_ratio=float(ratio[0]),
        aep_ratio_low=low,
        aep_ratio_high=high,
        measured_aep_kwh=float(measured[0]),
        warranted_aep_kwh=float(promised[0]),
        hours=hours,
        verdict="pass" if low >= guarantee else "fail" if high < guarantee else "inconclusive",
    )


def annual_energy_kwh(
    wind_speed_ms: FloatArray, power_kw: FloatArray, mean_wind_ms: float
) -> FloatArray:
    """Annual energy between a curve's first and last point (last axis), in a Rayleigh wind."""
    below = 1 - np.exp(-np.pi / 4 * (wind_speed_ms / mean_wind_ms) ** 2)
    return HOURS_PER_YEAR * np.trapezoid(power_kw, below)


def canonical_correlations(first: FloatArray, second: FloatArray) -> FloatArray:
    """The cosines of the angles between two centred sets of columns, largest first."""
    angles = subspace_angles(first - first.mean(axis=0), second - second.mean(axis=0))
    return np.cos(np.sort(angles))


def significance(f1: float, f2: float, points: int) -> ShapeTest:
    """Wilks' lambdas and Bartlett's chi-square test, for two variables in each set."""
    wilks = np.array([(1 - f1**2) * (1 - f2**2), 1 - f2**2])
    with np.errstate(divide="ignore"):
        p_1, p_2 = chdtrc([4, 1], -(points - 3.5) * np.log(wilks))
    return ShapeTest(f1, f2, float(wilks[0]), float(wilks[1]), float(p_1), float(p_2))


def _shape_test(
    wind_speed_ms: FloatArray, power_kw: FloatArray, warranted: PointCurve
) -> ShapeTest:
    points = representative_points(wind_speed_ms, power_kw, width_ms=1.0)
    if points.wind_speed_ms.size < MIN_POINTS:
        return ShapeTest()
    centre_ms = bin_index(points.wind_speed_ms, 1.0).astype(float)
    found = canonical_correlations(
        np.column_stack([centre_ms, warranted.power_at(centre_ms)]),
        np.column_stack([points.wind_speed_ms, points.power_kw]),
    )
    if found.size < 2:
        return ShapeTest()
    return significance(float(found[0]), float(found[1]), centre_ms.size)


def _aep_draws_kwh(
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    day: IntArray,
    warranted: PointCurve,
    mean_wind_ms: float,
) -> tuple[FloatArray, FloatArray]:
    """Measured and warranted annual energy over the filled bins: the estimate, then the draws."""
    days, index = int(day.max()) + 1, bin_index(wind_speed_ms)
    bins = int(index.max()) + 1
    filled = np.bincount(index) >= MIN_BIN_RECORDS
    weights = np.vstack([np.ones(days), bootstrap.day_weights(days, BLOCK_DAYS)])

    def totals(values: FloatArray) -> FloatArray:
        by_day = np.bincount(day * bins + index, values, days * bins).reshape(days, bins)
        return weights @ by_day[:, filled]

    records = totals(np.ones(day.size))

    def means(values: FloatArray) -> FloatArray:
        """A draw that misses a bin keeps that bin's measured point."""
        mean = totals(values) / np.maximum(records, 1)
        return np.where(records > 0, mean, mean[0])

    point_ms = means(wind_speed_ms)
    return (
        annual_energy_kwh(point_ms, means(power_kw), mean_wind_ms),
        annual_energy_kwh(point_ms, means(warranted.power_at(wind_speed_ms)), mean_wind_ms),
    )
