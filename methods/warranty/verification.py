"""A year's measured power curve against the warranted one.

The canonical correlation is that of Celeska et al., Wind farm power performance verification
using non-parametric statistical inference. It ignores scale, so it tests the curve's shape only;
the verdict comes from annual energy, after IEC 61400-12-1.
"""

import math
from dataclasses import asdict, dataclass, replace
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
from windvitals.methods.warranty.assumed_air import MEASURED_AIR, AssumedAir
from windvitals.methods.warranty.sums import DaySums, on_curve, sum_by_day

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
# The warranted curve is at full load from this share of its highest power.
FULL_LOAD_SHARE = 0.99
# A bin counts as full load if it would still be with an anemometer that reads this much too high.
FULL_LOAD_WIND_FACTOR = 1.15
# An hour in such a bin evens out the gusts.
MIN_FULL_LOAD_RECORDS = 6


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
    mean_wind_ms: float = math.nan
    assumed: str | None = None


def verify(
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    day: IntArray,
    turbine: Turbine,
    settings: FindingSettings,
    air: AssumedAir = MEASURED_AIR,
) -> Verification:
    """Judge normalised records against the warranted curve. `day` numbers each record's day.

    Give all valid wind, with NaN for the power that is not to be judged: without the calms the
    mean wind is too high, and full load, where most losses fade, weighs too much.
    """
    if (warranted := turbine.warranted) is None:
        return Verification(hours=float(np.isfinite(wind_speed_ms + power_kw).sum() * SLOT_H))
    sums = sum_by_day(wind_speed_ms, power_kw, day, turbine, warranted)
    found = verify_sums(sums, turbine, settings, air)
    if found.verdict == "too_little_data":
        return found
    rows = on_curve(wind_speed_ms, power_kw, turbine, warranted)
    return replace(found, **asdict(_shape_test(wind_speed_ms[rows], power_kw[rows], warranted)))


def verify_sums(
    sums: DaySums, turbine: Turbine, settings: FindingSettings, air: AssumedAir = MEASURED_AIR
) -> Verification:
    """The ratio of annual energies, its interval and the verdict, without the test of shape.

    A verdict must hold in the thinnest and in the densest air that the site may have.
    """
    unknown = Verification(hours=sums.hours, assumed=air.words)
    warranted, days = turbine.warranted, len(sums.records)
    blocks = days / BLOCK_DAYS
    if warranted is None or sums.hours < MIN_HOURS or blocks < 2:
        return unknown
    mean_ms = settings.warranty_mean_wind_ms or sums.mean_wind_ms
    weights = np.vstack([np.ones(days), bootstrap.day_weights(days, BLOCK_DAYS)])
    measured, promised = _aep_kwh(sums, weights, mean_ms)
    grid_ms = np.linspace(turbine.cut_in_ms, turbine.cut_out_ms, 100)
    whole_kwh = annual_energy_kwh(grid_ms, warranted.power_at(grid_ms), mean_ms)
    if not promised[0] > MIN_ENERGY_SHARE * whole_kwh:
        return unknown
    ratio = measured / np.where(promised > 0, promised, np.nan)
    margin = float(bootstrap.coverage_factor(blocks) * bootstrap.standard_error(ratio[1:], blocks))
    low, high = float(ratio[0] - margin), float(ratio[0] + margin)
    guarantee = settings.guarantee_pct / 100
    passes = low >= guarantee * energy_in_air(air.densest, turbine, mean_ms)
    fails = high < guarantee * energy_in_air(air.thinnest, turbine, mean_ms)
    return replace(
        unknown,
        aep_ratio=float(ratio[0]),
        aep_ratio_low=low,
        aep_ratio_high=high,
        measured_aep_kwh=float(measured[0]),
        warranted_aep_kwh=float(promised[0]),
        mean_wind_ms=mean_ms,
        verdict="pass" if passes else "fail" if fails else "inconclusive",
    )


def aep_ratio(sums: DaySums, settings: FindingSettings) -> float:
    """The ratio alone, which is quick without its interval. NaN if no bins are filled."""
    mean_ms = settings.warranty_mean_wind_ms or sums.mean_wind_ms
    [measured], [promised] = _aep_kwh(sums, np.ones((1, len(sums.records))), mean_ms)
    return float(measured / promised) if promised > 0 else math.nan


def energy_in_air(density_ratio: float, turbine: Turbine, mean_wind_ms: float) -> float:
    """A sound turbine's `aep_ratio` if the real density is this many times the one used."""
    if density_ratio == 1 or turbine.regulation == "stall" or turbine.warranted is None:
        return density_ratio
    grid_ms = np.linspace(turbine.cut_in_ms, turbine.cut_out_ms, 100)
    real_kwh, used_kwh = (
        annual_energy_kwh(grid_ms, turbine.warranted.power_at(grid_ms * factor), mean_wind_ms)
        for factor in (math.cbrt(density_ratio), 1.0)
    )
    return float(real_kwh / used_kwh)


def full_load_ratio(sums: DaySums, warranted: PointCurve) -> float:
    """Measured over warranted power in the best bin at full load, which no anemometer moves."""
    records = sums.records.sum(axis=0)
    filled = records >= MIN_FULL_LOAD_RECORDS
    point_ms = sums.wind_ms.sum(axis=0)[filled] / records[filled]
    least_kw = np.minimum(*map(warranted.power_at, (point_ms, point_ms / FULL_LOAD_WIND_FACTOR)))
    flat = np.flatnonzero(filled)[least_kw >= FULL_LOAD_SHARE * warranted.power_kw.max()]
    ratios = sums.power_kw.sum(axis=0)[flat] / sums.warranted_kw.sum(axis=0)[flat]
    return float(ratios.max()) if flat.size else math.nan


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


def _aep_kwh(
    sums: DaySums, weights: FloatArray, mean_wind_ms: float
) -> tuple[FloatArray, FloatArray]:
    """Measured and warranted annual energy over the filled bins, for each row of day weights."""
    filled = sums.records.sum(axis=0) >= MIN_BIN_RECORDS
    records = weights @ sums.records[:, filled]

    def means(by_day: FloatArray) -> FloatArray:
        """A draw that misses a bin keeps that bin's point of the first row."""
        mean = weights @ by_day[:, filled] / np.maximum(records, 1)
        return np.where(records > 0, mean, mean[0])

    point_ms = means(sums.wind_ms)
    return (
        annual_energy_kwh(point_ms, means(sums.power_kw), mean_wind_ms),
        annual_energy_kwh(point_ms, means(sums.warranted_kw), mean_wind_ms),
    )
