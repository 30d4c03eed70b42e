"""A smooth power curve that never falls."""

import numpy as np
from scipy.interpolate import BSpline
from scipy.optimize import nnls

from windvitals.methods.curves.interface import SpeedOnly, Training
from windvitals.methods.fitting.bins import PointCurve, bin_curve

DEGREE = 3
# Close enough to follow the knee of the curve.
KNOT_SPACING_MS = 0.75
# The curve is straight over so short a step, so means stand in for records, and a table for it.
STEP_MS = 0.1
# The penalty on bending weighs as much as this many records: it matters only in the thin tails.
SMOOTHING_RECORDS = 1.0


def fit_monotone_spline(training: Training) -> SpeedOnly:
    """The least-squares cubic B-spline whose coefficients, and so whose values, never fall."""
    means = bin_curve(training.wind_speed_ms, training.power_kw, STEP_MS, min_records=1)
    low_ms, high_ms = means.wind_speed_ms[[0, -1]]
    spans = int((high_ms - low_ms) / KNOT_SPACING_MS) + 1
    knots_ms = low_ms + KNOT_SPACING_MS * np.arange(-DEGREE, spans + DEGREE + 1)
    count = spans + DEGREE
    # The unknowns are the rises between coefficients, from well below the data: none negative.
    accumulate, floor_kw = np.tri(count), means.power_kw.min() - np.ptp(means.power_kw)
    basis = BSpline(knots_ms, accumulate, DEGREE)
    weight = np.sqrt(means.n)
    bending = np.sqrt(SMOOTHING_RECORDS) * np.diff(accumulate, n=2, axis=0)
    rises_kw, _ = nnls(
        np.vstack((weight[:, None] * basis(means.wind_speed_ms), bending)),
        np.concatenate((weight * (means.power_kw - floor_kw), np.zeros(len(bending)))),
        maxiter=30 * count,
    )
    grid_ms = np.linspace(low_ms, high_ms, int((high_ms - low_ms) / STEP_MS) + 2)
    return SpeedOnly(PointCurve(grid_ms, floor_kw + basis(grid_ms) @ rises_kw))
