"""A model of what the bin curve leaves over: linear terms first, then boosted trees.

Most of what disturbs a power curve acts like an error in wind speed, so its effect follows the
curve's slope. Both stages therefore predict in units of that slope, here called the lever. That
saves them from learning it, and keeps them quiet at rated power.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.boosting import BoostedTrees, fit_trees
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray

# A year of records. A longer baseline is thinned, which loses little and bounds the cost.
MAX_RECORDS = 53_000
# The slope is taken over this distance to either side, which smooths the bins' noise.
SLOPE_REACH_MS = 0.75
# Where the curve is level the lever is still this share of its steepest, for effects on the top.
MIN_LEVER = 0.1
# Each term's effect may change with wind speed, along straight lines between these.
KNOT_SPACING_MS = 2.5
KNOTS_MS = tuple(4.0 + KNOT_SPACING_MS * knot for knot in range(5))
# Ridge penalty: each coefficient is pulled to 0 as if by this many records without a residual.
PRIOR_RECORDS = 25.0
# Less data supports fewer trees.
RECORDS_PER_TREE = 700
MAX_TREES = 50
LEARNING_RATE = 0.2
# The regression sums so many records at a time, which stay in the processor's cache.
RIDGE_BATCH_RECORDS = 768


@stored("residual_model")
@dataclass(frozen=True)
class ResidualModel:
    """`limits` holds the lowest, mean and highest value of each term; `effects_kw` a row a term."""

    lever: PointCurve
    limits: FloatArray
    effects_kw: FloatArray
    trees: BoostedTrees

    def predict(
        self, wind_speed_ms: FloatArray, terms: Sequence[FloatArray], features: FloatArray
    ) -> FloatArray:
        """The residual in kW. A missing term counts as average; a missing feature as no trees."""
        centred = _centred(terms, self.limits)
        linear_kw = _linear_kw(self.effects_kw, centred, *_between_knots(wind_speed_ms))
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
    terms: Sequence[FloatArray],
    features: FloatArray,
) -> tuple[ResidualModel, FloatArray]:
    """Ridge regression on `terms`, then trees on `features`. Each has a row per signal.

    Terms should vary by about 1, since one penalty holds for all. Beside the model comes
    the power that the curve and the model together give these records.
    """
    lever_curve = lever_of(curve)
    lever = lever_curve.power_at(wind_speed_ms)
    weight = lever**2 / np.mean(lever**2)
    curve_kw = curve.power_at(wind_speed_ms)
    target_kw = (power_kw - curve_kw) / lever
    limits = np.array([_limits(term, weight) for term in terms]).T.copy()
    centred, (below, share) = _centred(terms, limits), _between_knots(wind_speed_ms)
    effects_kw = _ridge(centred, below, share, target_kw, weight)
    linear_kw = _linear_kw(effects_kw, centred, below, share)
    count = min(power_kw.size // RECORDS_PER_TREE, MAX_TREES)
    trees, trees_kw = fit_trees(features, target_kw - linear_kw, weight, count, LEARNING_RATE)
    model = ResidualModel(lever_curve, limits, effects_kw, trees)
    return model, curve_kw + lever * (linear_kw + trees_kw)


def _limits(term: FloatArray, weight: FloatArray) -> tuple[float, float, float]:
    known = np.isfinite(term)
    if not known.all():
        term, weight = term[known], weight[known]
    mean = float(term @ weight / weight.sum()) if term.size else 0.0
    return term.min(initial=mean), mean, term.max(initial=mean)


def _centred(terms: Sequence[FloatArray], limits: FloatArray) -> FloatArray:
    """Each term, held within its limits, less its mean; 0 where missing. Then a row of ones."""
    centred = np.empty((len(terms) + 1, terms[0].size))
    for row, term, (low, mean, high) in zip(centred[:-1], terms, limits.T.tolist(), strict=True):
        term.clip(low, high, out=row)
        row -= mean
        row[np.isnan(row)] = 0
    centred[-1] = 1
    return centred


def _between_knots(wind_speed_ms: FloatArray) -> tuple[IntArray, FloatArray]:
    """The knot below each speed, and the share of the way to the next."""
    position = (wind_speed_ms.clip(KNOTS_MS[0], KNOTS_MS[-1]) - KNOTS_MS[0]) / KNOT_SPACING_MS
    below = np.minimum(position.astype(np.intp), len(KNOTS_MS) - 2)
    return below, position - below


def _ridge(
    centred: FloatArray,
    below: IntArray,
    share: FloatArray,
    target_kw: FloatArray,
    weight: FloatArray,
) -> FloatArray:
    """Each term's effect at each knot. A record touches two knots, so each span is summed apart."""
    count, knots = len(centred), len(KNOTS_MS)
    root = np.sqrt(weight)
    sides, scaled_kw = np.array([root * (1 - share), root * share]), target_kw * root
    normal, moment = PRIOR_RECORDS * np.eye(count * knots), np.zeros(count * knots)
    for knot in range(knots - 1):
        span, both = np.flatnonzero(below == knot), slice(knot * count, (knot + 2) * count)
        for start in range(0, span.size, RIDGE_BATCH_RECORDS):
            rows = span[start : start + RIDGE_BATCH_RECORDS]
            design = sides.take(rows, axis=1)[:, None] * centred.take(rows, axis=1, mode="clip")
            design = design.reshape(2 * count, rows.size)
            normal[both, both] += design @ design.T
            moment[both] += design @ scaled_kw[rows]
    return np.linalg.solve(normal, moment).reshape(knots, count).T.astype(float, order="C")


def _linear_kw(
    effects_kw: FloatArray, centred: FloatArray, below: IntArray, share: FloatArray
) -> FloatArray:
    at_knots_kw, place = effects_kw.T @ centred, below * share.size + np.arange(share.size)
    return at_knots_kw.take(place) * (1 - share) + at_knots_kw.take(place + share.size) * share
