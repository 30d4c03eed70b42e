"""A model of what the bin curve leaves over: linear terms first, then boosted trees.

Most of what disturbs a power curve acts like an error in wind speed, so its effect follows the
curve's slope. Both stages therefore predict in units of that slope, here called the lever. That
saves them from learning it, and keeps them quiet at rated power.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.arrays import FloatArray, IntArray
from windvitals.methods.bins import PointCurve
from windvitals.methods.trees import BoostedTrees, fit_trees

# A year of records. A longer baseline is thinned, which loses little and bounds the cost.
MAX_RECORDS = 53_000
# The slope is taken over this distance to either side, which smooths the bins' noise.
SLOPE_REACH_MS = 0.75
# Where the curve is level the lever is still this share of its steepest, for effects on the top.
MIN_LEVER = 0.1
# Each term's effect may change with wind speed, along straight lines between these.
KNOTS_MS = (4.0, 6.5, 9.0, 11.5, 14.0)
# Ridge penalty: each coefficient is pulled to 0 as if by this many records without a residual.
PRIOR_RECORDS = 25.0
# Less data supports fewer trees.
RECORDS_PER_TREE = 700
MAX_TREES = 50
LEARNING_RATE = 0.2


@dataclass(frozen=True)
class ResidualModel:
    """`limits` holds the lowest, mean and highest value of each term; `effects_kw` a row a term."""

    lever: PointCurve
    limits: FloatArray
    effects_kw: FloatArray
    trees: BoostedTrees

    def predict(
        self, wind_speed_ms: FloatArray, terms: FloatArray, features: FloatArray
    ) -> FloatArray:
        """The residual in kW. A missing term counts as average; a missing feature as no trees."""
        linear_kw = _linear_kw(self.effects_kw, _centred(terms, self.limits), wind_speed_ms)
        return self.lever.power_at(wind_speed_ms) * (linear_kw + self.trees.predict(features))


def lever_of(curve: PointCurve) -> PointCurve:
    """The curve's slope as a share of its steepest, with a floor."""
    speed_ms = curve.wind_speed_ms
    # The climb out of a dip in the sparse top of a curve is no slope.
    rising = PointCurve(speed_ms, np.maximum.accumulate(curve.power_kw))
    low_ms = np.maximum(speed_ms - SLOPE_REACH_MS, speed_ms[0])
    high_ms = np.minimum(speed_ms + SLOPE_REACH_MS, speed_ms[-1])
    run_ms = np.maximum(high_ms - low_ms, SLOPE_REACH_MS)
    slope = (rising.power_at(high_ms) - rising.power_at(low_ms)) / run_ms
    return PointCurve(speed_ms, MIN_LEVER + slope / (slope.max() or 1.0))


def fit_residual(
    curve: PointCurve,
    wind_speed_ms: FloatArray,
    power_kw: FloatArray,
    terms: FloatArray,
    features: FloatArray,
) -> ResidualModel:
    """Ridge regression on `terms`, then trees on `features`. Each has a row per signal.

    Terms should vary by about 1, since one penalty holds for all.
    """
    lever_curve = lever_of(curve)
    lever = lever_curve.power_at(wind_speed_ms)
    weight = lever**2 / np.mean(lever**2)
    target_kw = (power_kw - curve.power_at(wind_speed_ms)) / lever
    limits = _limits(terms, weight)
    centred = _centred(terms, limits)
    effects_kw = _ridge(centred, wind_speed_ms, target_kw, weight)
    left_kw = target_kw - _linear_kw(effects_kw, centred, wind_speed_ms)
    count = min(power_kw.size // RECORDS_PER_TREE, MAX_TREES)
    trees = fit_trees(features, left_kw, weight, count, LEARNING_RATE)
    return ResidualModel(lever_curve, limits, effects_kw, trees)


def _limits(terms: FloatArray, weight: FloatArray) -> FloatArray:
    known = np.isfinite(terms)
    mean = np.where(known, terms, 0) @ weight / np.maximum(known @ weight, np.finfo(float).tiny)
    low, high = np.fmin.reduce(terms, axis=1), np.fmax.reduce(terms, axis=1)
    return np.array([np.fmin(low, mean), mean, np.fmax(high, mean)])


def _centred(terms: FloatArray, limits: FloatArray) -> FloatArray:
    """Each term, held within its limits, less its mean; 0 where missing. Then a row of ones."""
    low, mean, high = limits[..., None]
    centred = np.ones((len(terms) + 1, terms.shape[1]))
    np.clip(terms, low, high, out=centred[:-1])
    centred[:-1] -= mean
    centred[np.isnan(centred)] = 0
    return centred


def _between_knots(wind_speed_ms: FloatArray) -> tuple[IntArray, FloatArray]:
    """The knot below each speed, and the share of the way to the next."""
    position = np.interp(wind_speed_ms, KNOTS_MS, np.arange(len(KNOTS_MS)))
    below = np.minimum(position.astype(np.intp), len(KNOTS_MS) - 2)
    return below, position - below


def _ridge(
    centred: FloatArray, wind_speed_ms: FloatArray, target_kw: FloatArray, weight: FloatArray
) -> FloatArray:
    """Each term's effect at each knot. A record touches two knots, so each span is summed apart."""
    count, knots = len(centred), len(KNOTS_MS)
    below, share = _between_knots(wind_speed_ms)
    normal, moment = PRIOR_RECORDS * np.eye(count * knots), np.zeros(count * knots)
    for knot in range(knots - 1):
        rows = np.flatnonzero(below == knot)
        root = np.sqrt(weight[rows])
        scaled = centred.take(rows, axis=1) * root
        design = np.vstack((scaled * (1 - share[rows]), scaled * share[rows]))
        both = slice(knot * count, (knot + 2) * count)
        normal[both, both] += design @ design.T
        moment[both] += design @ (target_kw[rows] * root)
    return np.linalg.solve(normal, moment).reshape(knots, count).T.astype(float, order="C")


def _linear_kw(
    effects_kw: FloatArray, centred: FloatArray, wind_speed_ms: FloatArray
) -> FloatArray:
    below, share = _between_knots(wind_speed_ms)
    at_knots_kw, record = effects_kw.T @ centred, np.arange(share.size)
    return at_knots_kw[below, record] * (1 - share) + at_knots_kw[below + 1, record] * share
