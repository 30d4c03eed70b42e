"""Fifth-order polynomials: one, or one per speed range, per sector, or both.

After Llombart-Estopiñan, Improving the operation and maintenance of wind farms, 4.2.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from windvitals.methods.curves.interface import SpeedOnly, Training
from windvitals.methods.curves.sectors import BySector, fit_by_sector
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

DEGREE = 5
# A range with fewer records for each coefficient gets a lower degree, or it would swing.
RECORDS_PER_COEFFICIENT = 10
# The curve's foot, slope and top change over at these shares of its highest power.
BREAK_SHARES = (0.05, 0.95)


@stored("polynomial")
@dataclass(frozen=True)
class Polynomial:
    """Coefficients, lowest first, in a speed that runs from -1 to 1. Level beyond the data."""

    middle_ms: float
    half_range_ms: float
    coefficients_kw: tuple[float, ...]

    def power_at(self, wind_speed_ms: FloatArray) -> FloatArray:
        scaled = np.clip((wind_speed_ms - self.middle_ms) / self.half_range_ms, -1, 1)
        power_kw = np.zeros(scaled.size)
        for coefficient_kw in reversed(self.coefficients_kw):
            power_kw *= scaled
            power_kw += coefficient_kw
        return power_kw


@stored("polynomial_ranges")
@dataclass(frozen=True)
class Ranges:
    """Polynomials that change over at the breaks."""

    breaks_ms: tuple[float, ...]
    pieces: tuple[Polynomial, ...]

    def power_at(self, wind_speed_ms: FloatArray) -> FloatArray:
        power_kw = self.pieces[0].power_at(wind_speed_ms)
        for break_ms, piece in zip(self.breaks_ms, self.pieces[1:], strict=True):
            power_kw = np.where(wind_speed_ms >= break_ms, piece.power_at(wind_speed_ms), power_kw)
        return power_kw


def polynomial(wind_speed_ms: FloatArray, power_kw: FloatArray) -> Polynomial:
    """The least-squares polynomial."""
    low_ms, high_ms = float(wind_speed_ms.min()), float(wind_speed_ms.max())
    middle_ms, half_range_ms = (low_ms + high_ms) / 2, (high_ms - low_ms) / 2 or 1.0
    degree = min(max(power_kw.size // RECORDS_PER_COEFFICIENT - 1, 0), DEGREE)
    scaled, term = (wind_speed_ms - middle_ms) / half_range_ms, np.ones(power_kw.size)
    sums, moments_kw = np.empty(2 * degree + 1), np.empty(degree + 1)
    for order in range(degree + 1):
        moments_kw[order], sums[2 * order] = term @ power_kw, term @ term
        if order < degree:
            lower, term = term, term * scaled
            sums[2 * order + 1] = lower @ term
    orders = np.arange(degree + 1)
    # The normal equations are well conditioned on the scaled speed. Against `polyfit`, they save
    # 3 % of a turbine-year's CPU time.
    coefficients_kw = np.linalg.lstsq(sums[orders[:, None] + orders], moments_kw)[0]
    return Polynomial(middle_ms, half_range_ms, tuple(coefficients_kw.tolist()))


def polynomials_by_range(
    wind_speed_ms: FloatArray, power_kw: FloatArray, breaks_ms: tuple[float, ...]
) -> Ranges:
    """A polynomial for each range. A range with too few records joins the one beside it."""
    kept_ms, pieces = [], []
    for break_ms in breaks_ms:
        below = wind_speed_ms < break_ms
        if RECORDS_PER_COEFFICIENT <= below.sum() <= below.size - RECORDS_PER_COEFFICIENT:
            kept_ms.append(break_ms)
            pieces.append(polynomial(wind_speed_ms[below], power_kw[below]))
            wind_speed_ms, power_kw = wind_speed_ms[~below], power_kw[~below]
    return Ranges(tuple(kept_ms), (*pieces, polynomial(wind_speed_ms, power_kw)))


def fit_polynomial(training: Training) -> SpeedOnly:
    """Llombart's method B1."""
    return SpeedOnly(polynomial(training.wind_speed_ms, training.power_kw))


def fit_polynomial_by_range(training: Training) -> SpeedOnly:
    """Llombart's method B2."""
    breaks_ms = _breaks_ms(training)
    return SpeedOnly(polynomials_by_range(training.wind_speed_ms, training.power_kw, breaks_ms))


def fit_polynomial_by_sector(training: Training) -> BySector:
    """Llombart's method B3."""
    return fit_by_sector(training, polynomial, training.fitted(fit_polynomial))


def fit_polynomial_by_range_and_sector(training: Training) -> BySector:
    """Llombart's method B4."""
    fit_curve = partial(polynomials_by_range, breaks_ms=_breaks_ms(training))
    return fit_by_sector(training, fit_curve, training.fitted(fit_polynomial_by_range))


def _breaks_ms(training: Training) -> tuple[float, ...]:
    if training.settings.speed_breaks_ms is not None:
        return training.settings.speed_breaks_ms
    rising_kw = np.maximum.accumulate(training.bins.power_kw)
    levels_kw = np.multiply(BREAK_SHARES, rising_kw[-1])
    return tuple(np.interp(levels_kw, rising_kw, training.bins.wind_speed_ms).tolist())
