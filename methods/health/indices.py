"""Health indices from a power curve: the poster's area and distance, and the energy ratio."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.fitting.bins import (
    BIN_WIDTH_MS,
    BinnedCurve,
    PointCurve,
    bin_curve,
    bin_index,
)
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

# Less than two days of operation is a single spell of weather.
MIN_HOURS = 48.0
# Three metres per second of the curve.
MIN_SHARED_BINS = 6


@dataclass(frozen=True)
class CurveGap:
    """A measured curve against its reference, over the wind speeds that both cover."""

    status: str
    area_ratio: float = math.nan
    area_kw_ms: float = math.nan
    reference_area_kw_ms: float = math.nan
    distance_kw: float = math.nan


@dataclass(frozen=True)
class Health(CurveGap):
    """The indices of one turbine and period."""

    hours: float = 0.0
    energy_ratio: float = math.nan
    energy_kwh: float = math.nan
    reference_kwh: float = math.nan


@stored("baseline_curves")
@dataclass(frozen=True)
class References(BinnedCurve):
    """The baseline's binned curve, with its k-NN curve beside it."""

    knn: PointCurve


def curve_gap(measured: PointCurve, reference: PointCurve) -> CurveGap:
    """The ratio of the areas under two curves, and the root mean square distance between them."""
    if reference.wind_speed_ms.size < 2:
        return CurveGap("no_reference")
    shared = _covered_by(reference, measured.wind_speed_ms)
    if shared.sum() < MIN_SHARED_BINS:
        return CurveGap("too_few_bins")
    wind_ms, power_kw = measured.wind_speed_ms[shared], measured.power_kw[shared]
    reference_kw = reference.power_at(wind_ms)
    area, reference_area = (float(np.trapezoid(kw, wind_ms)) for kw in (power_kw, reference_kw))
    if reference_area <= 0:
        return CurveGap("no_reference")
    distance_kw = float(np.sqrt(np.mean((power_kw - reference_kw) ** 2)))
    return CurveGap("ok", area / reference_area, area, reference_area, distance_kw)


def health(
    normalised_wind_ms: FloatArray,
    power_kw: FloatArray,
    density_gain: FloatArray,
    reference: PointCurve,
) -> Health:
    """The indices of a period, from its records of operation without a known cause."""
    if not power_kw.size:
        return Health("no_data")
    if reference.wind_speed_ms.size < 2:
        return Health("no_reference")
    shared = _covered_by(reference, normalised_wind_ms)
    hours = float(shared.sum() * SLOT_H)
    if hours < MIN_HOURS:
        return Health("too_few_hours", hours=hours)
    gap = curve_gap(bin_curve(normalised_wind_ms, power_kw / density_gain), reference)
    if gap.status != "ok":
        return Health(gap.status, hours=hours)
    reference_kw = reference.power_at(normalised_wind_ms) * density_gain
    made, expected = (float(kw[shared].sum() * SLOT_H) for kw in (power_kw, reference_kw))
    return Health(
        **vars(gap),
        hours=hours,
        energy_ratio=made / expected,
        energy_kwh=made,
        reference_kwh=expected,
    )


def with_empty_bins(curve: BinnedCurve) -> BinnedCurve:
    """The curve with every empty bin between its ends interpolated from its neighbours."""
    if not curve.bin_ms.size:
        return curve
    index = bin_index(curve.bin_ms)
    bin_ms = np.arange(index[0], index[-1] + 1, dtype=float) * BIN_WIDTH_MS
    measured = index - index[0]
    wind_ms, n = bin_ms.copy(), np.zeros(bin_ms.size, int)
    uncertainty_kw = np.full(bin_ms.size, np.nan)
    wind_ms[measured], n[measured] = curve.wind_speed_ms, curve.n
    uncertainty_kw[measured] = curve.uncertainty_kw
    return BinnedCurve(wind_ms, curve.power_at(wind_ms), bin_ms, n, uncertainty_kw)


def _covered_by(curve: PointCurve, wind_speed_ms: FloatArray) -> np.ndarray:
    return (wind_speed_ms >= curve.wind_speed_ms[0]) & (wind_speed_ms <= curve.wind_speed_ms[-1])
