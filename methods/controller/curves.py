"""Control curves: one signal against another, such as pitch against power."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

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
    rows = pd.DataFrame({"x": x, "y": y, "month": month}).dropna()
    rows = rows[(rows["x"] >= watched.low) & (rows["x"] < watched.high)]
    cells = rows.groupby(["month", (rows["x"] - watched.low) // width])
    medians = cells.median()[cells.size() >= MIN_POINT_RECORDS].rename_axis(["month", "bin"])
    places = medians["x"].groupby("bin").median().to_numpy()
    if not places.size or np.abs(places - watched.at).min() > width:
        return ControlCurve(np.empty(0), np.empty(0))
    table = medians["y"].unstack()
    rise = table.median()
    for _ in range(POLISH_ROUNDS):
        rise = table.sub((table - rise).median(axis=1), axis=0).median()
    heights = rise.to_numpy() - np.interp(watched.at, places, rise)
    return ControlCurve(places, heights)


def median_points(x: FloatArray, y: FloatArray, width: float) -> tuple[FloatArray, FloatArray]:
    """Median x and median y of each bin of x that has enough records."""
    rows = pd.DataFrame({"x": x, "y": y}).dropna()
    bins = rows.groupby((rows["x"] // width).to_numpy())
    points = bins.median()[bins.size() >= MIN_POINT_RECORDS]
    return points["x"].to_numpy(), points["y"].to_numpy()
