"""A straight line through one bin's drift, free of measurement noise and of gusts."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.methods.dynamics.increments import Increments
from windvitals.methods.records.arrays import FloatArray, IntArray

# A slope this many standard errors below zero is a relaxation and not chance.
RESOLVED_Z = 4.0
# A slope that is borrowed from the other bins is trusted to within this share of itself.
BORROWED_ERROR = 0.5
# Power that varies by less than a watt, beyond what the wind explains, tells no slope.
MIN_VARIANCE_KW2 = 1e-6


@dataclass(frozen=True)
class DriftLine:
    """Drift = intercept + slope × power + wind_effect · wind terms."""

    intercept_kw_per_s: float
    slope_per_s: float
    slope_error_per_s: float
    wind_effect: FloatArray
    root_kw: float
    root_error_kw: float

    @property
    def resolved(self) -> bool:
        """Whether the power is seen to return to the root."""
        return -self.slope_per_s > RESOLVED_Z * self.slope_error_per_s

    def drift_kw_per_s(self, power_kw: FloatArray, wind_terms: FloatArray) -> FloatArray:
        """The drift that the line expects."""
        return self.intercept_kw_per_s + self.slope_per_s * power_kw + self.wind_effect @ wind_terms


def fit_drift(
    increments: Increments,
    borrowed_slope_per_s: float | None = None,
    bent_around: DriftLine | None = None,
) -> DriftLine:
    """Regress the change of power on its level and on the wind's path.

    Least squares would mistake measurement noise for relaxation. The power at lag 0 shares no
    noise with the later lags, so it serves as the instrument for the level. With `bent_around`,
    the drift is a parabola, and the line is its tangent at that earlier line's root.
    """
    pairs = [(increments.start_kw, increments.level_kw)]
    if bent_around is not None:
        pairs.append(_squared_departures(increments, bent_around))
    controls = np.vstack([np.ones(len(increments)), increments.wind_terms])
    inverse = np.linalg.pinv(controls @ controls.T, hermitian=True)
    signals = np.vstack([increments.change_kw_per_s, *(row for pair in pairs for row in pair)])
    explained = signals @ controls.T @ inverse
    signals -= explained @ controls
    change, instruments, regressors = signals[0], signals[1::2], signals[2::2]
    covariance = instruments @ regressors.T

    # Each coefficient is a weighted sum of the changes; these are the weights.
    weights = np.zeros_like(instruments)
    coefficients, slope_error = np.zeros(len(pairs)), math.inf
    if borrowed_slope_per_s is not None:
        coefficients[0] = borrowed_slope_per_s
        slope_error = BORROWED_ERROR * abs(borrowed_slope_per_s)
    elif covariance[0, 0] > MIN_VARIANCE_KW2 * len(increments):
        weights = np.linalg.pinv(covariance) @ instruments
        coefficients = weights @ change
    residual = change - coefficients @ regressors
    if weights.any():
        slope_error = block_error(weights[0] * residual, increments.block)
    slope = float(coefficients[0])
    intercept, *wind_effect = explained[0] - coefficients @ explained[2::2]

    root_kw = root_error_kw = math.nan
    if slope < 0:
        root_kw = -intercept / slope
        levers = -explained[2::2, 0]
        levers[0] += root_kw
        influence = (inverse[0] @ controls + levers @ weights) * residual
        root_error_kw = block_error(influence, increments.block) / -slope
        if borrowed_slope_per_s is not None:
            root_error_kw = math.hypot(root_error_kw, BORROWED_ERROR * levers[0])
    return DriftLine(intercept, slope, slope_error, np.array(wind_effect), root_kw, root_error_kw)


def fit_drift_or_borrow(increments: Increments, typical_slope_per_s: float) -> DriftLine:
    """The increments' own line, or else one of the turbine's typical slope, which is unresolved.

    Power that hardly moves, as under pitch control, tells no slope, and needs none to speak of.
    """
    line = fit_drift(increments)
    return line if line.resolved else fit_drift(increments, typical_slope_per_s)


def block_error(influence: FloatArray, block: IntArray) -> float:
    """Standard error of a sum whose terms are independent only between blocks.

    Each block's sum is raised for the share of the fit that it decided itself, as a jackknife
    would; otherwise a few full blocks claim too much. Infinite for a single block.
    """
    share = np.bincount(block) / block.size
    if share.max() == 1:
        return math.inf
    return float(np.linalg.norm(np.bincount(block, influence) / (1 - share)))


def relaxation_rate_per_s(slope_per_s: float, step_s: float) -> float:
    """The rate α behind a fitted slope, which at a finite step h is -(2/h) tanh(αh/2).

    Infinite if the power keeps nothing of its past from one step to the next.
    """
    half = -slope_per_s * step_s / 2
    return 2 / step_s * math.atanh(half) if half < 1 else math.inf


def _squared_departures(increments: Increments, line: DriftLine) -> tuple[FloatArray, FloatArray]:
    """The squared distance from the line's root at lag 0, and over the later lags.

    Multiplying neighbouring lags, not squaring one, keeps white noise out of the latter. It also
    misses half a step's diffusion, which equation 6 gives back.
    """
    curve_kw = line.root_kw - line.wind_effect[0] / line.slope_per_s * increments.wind_offset_ms
    later_kw = increments.power_kw - curve_kw
    before, after = later_kw[:-1], later_kw[1:]
    kick_kw = after - before - line.slope_per_s * increments.step_s * (before + after) / 2
    diffused_kw2 = max((kick_kw**2).mean() + 2 * (kick_kw[:-1] * kick_kw[1:]).mean(), 0)
    squared_kw2 = (before * after).mean(axis=0) + diffused_kw2 / 2
    return (increments.start_kw - curve_kw[0]) ** 2, squared_kw2
