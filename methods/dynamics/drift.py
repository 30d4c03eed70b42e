"""A straight line through one bin's drift, free of measurement noise and of gusts."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.methods.arrays import FloatArray, IntArray
from windvitals.methods.dynamics.increments import Increments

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


def fit_drift(increments: Increments, borrowed_slope_per_s: float | None = None) -> DriftLine:
    """Regress the change of power on its level and on the wind's path.

    Least squares would mistake measurement noise for relaxation. The power at lag 0 shares no
    noise with the later lags, so it serves as the instrument for the level.
    """
    controls = np.vstack([np.ones(len(increments)), increments.wind_terms])
    inverse = np.linalg.pinv(controls @ controls.T, hermitian=True)
    signals = np.stack([increments.start_kw, increments.level_kw, increments.change_kw_per_s])
    explained = signals @ controls.T @ inverse
    start, level, change = signals - explained @ controls
    covariance = float(start @ level)

    slope, slope_influence, slope_error = 0.0, np.zeros(len(increments)), math.inf
    if borrowed_slope_per_s is not None:
        slope, slope_error = borrowed_slope_per_s, BORROWED_ERROR * abs(borrowed_slope_per_s)
    elif covariance > MIN_VARIANCE_KW2 * len(increments):
        slope = float(start @ change) / covariance
        slope_influence = start * (change - slope * level) / covariance
        slope_error = block_error(slope_influence, increments.block)
    intercept, *wind_effect = explained[2] - slope * explained[1]

    root_kw = root_error_kw = math.nan
    if slope < 0:
        root_kw = -intercept / slope
        lever_kw = root_kw - explained[1, 0]
        influence = inverse[0] @ controls * (change - slope * level) + lever_kw * slope_influence
        root_error_kw = block_error(influence, increments.block) / -slope
        if borrowed_slope_per_s is not None:
            root_error_kw = math.hypot(root_error_kw, BORROWED_ERROR * lever_kw)
    return DriftLine(intercept, slope, slope_error, np.array(wind_effect), root_kw, root_error_kw)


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
