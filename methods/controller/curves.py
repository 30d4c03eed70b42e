"""Control curves: one signal against another, such as pitch against power."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.controller.days import column_medians
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray

CURVE_BINS = 10
# An hour of records makes a point.
MIN_POINT_RECORDS = 6
# Tukey's median polish has settled by then.
POLISH_ROUNDS = 3


@dataclass(frozen=True)
class Range:
    """The part of a curve that is watched, and the point `at` which it is quoted."""

    low: float
    at: float
    high: float


@stored("control_curve")
@dataclass(frozen=True)
class ControlCurve:
    """How far y lies above its value at the quoted point, by x. Without points it is unknown."""

    x: FloatArray
    rise: FloatArray

    def carried(self, x: FloatArray, y: FloatArray) -> FloatArray:
        """Each record carried along the curve to the quoted point: y − rise(x). NaN beyond it."""
        if not self.x.size:
            return np.full(len(x), np.nan)
        return y - np.interp(x, self.x, self.rise, left=np.nan, right=np.nan)


def fit_curve(x: FloatArray, y: FloatArray, month: IntArray, watched: Range) -> ControlCurve:
    """The shape of y against x within a range, whatever its level was in each month.

    The median of each month and bin is split into a level of the month and a rise of the bin, by
    Tukey's median polish. So a setting that changed within these months does not bend the curve,
    though the windy months fill other bins than the calm ones. It is unknown if the records do
    not reach the quoted point.
    """
    width = (watched.high - watched.low) / CURVE_BINS
    inside = (x >= watched.low) & (x < watched.high) & np.isfinite(y)
    months, row = np.unique(month[inside], return_inverse=True)
    column = np.minimum((x[inside] - watched.low) // width, CURVE_BINS - 1).astype(int)
    cell, shape = row * CURVE_BINS + column, (len(months), CURVE_BINS)
    xs, ys = (_medians(cell, v[inside], shape[0] * shape[1]).reshape(shape) for v in (x, y))
    filled = np.isfinite(xs).any(axis=0)
    places, table = column_medians(xs)[filled], ys[:, filled]
    if not places.size or np.abs(places - watched.at).min() > width:
        return ControlCurve(np.empty(0), np.empty(0))
    rise = column_medians(table)
    for _ in range(POLISH_ROUNDS):
        rise = column_medians(table - column_medians((table - rise).T)[:, None])
    return ControlCurve(places, rise - np.interp(watched.at, places, rise))


def median_points(x: FloatArray, y: FloatArray, width: float) -> tuple[FloatArray, FloatArray]:
    """Median x and median y of each bin of x that has enough records."""
    known = np.isfinite(x) & np.isfinite(y)
    bins, number = np.unique(x[known] // width, return_inverse=True)
    xs, ys = (_medians(number, values[known], len(bins)) for values in (x, y))
    return xs[np.isfinite(xs)], ys[np.isfinite(xs)]


def _medians(group: IntArray, values: FloatArray, groups: int) -> FloatArray:
    """The median of each numbered group. NaN if it has too few records."""
    count = np.bincount(group, minlength=groups)
    by_value = np.argsort(values)
    ordered = np.append(values[by_value[np.argsort(group[by_value], kind="stable")]], np.nan)
    low, high = (
        np.where(count >= MIN_POINT_RECORDS, count.cumsum() - count + middle, -1)
        for middle in ((count - 1) // 2, count // 2)
    )
    return (ordered[low] + ordered[high]) / 2
