"""Gradient boosting with oblivious trees, which ask one question per level.

Such a tree is a few thresholds and a table of leaves. So a model is plain arrays that store
without pickle, and predicting is a few comparisons per tree.

It is kept because it wins. On La Haute Borne, LightGBM and scikit-learn need four times the trees
to be as accurate, and the fit then takes about ten and thirty times as long. docs/methods.md has
the figures, from `python -m benchmarks.boosting`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray, columns_of

DEPTH = 5
# Candidate thresholds are this many quantiles of each feature.
QUANTILES = 24
# Each tree sees a fresh draw, which is quick and keeps successive trees from fitting one noise.
ROWS_PER_TREE = 1700
# Every leaf holds this many imaginary records with no residual, so thin leaves stay near 0.
PRIOR_RECORDS = 60

# Weight as the real part and weighted residual as the imaginary, so that one pass sums both.
Moments = NDArray[np.complex128]
# By side, cell and edge: 1 where the cell lies on that side of the edge.
_SIDES = np.array([1 - np.tri(QUANTILES, QUANTILES - 1, -1), np.tri(QUANTILES, QUANTILES - 1, -1)])


@stored("boosted_trees")
@dataclass(frozen=True)
class BoostedTrees:
    """A row per tree: the feature and threshold of each level, and the value of each leaf."""

    feature: IntArray
    threshold: FloatArray
    leaf: FloatArray

    def predict(self, features: FloatArray) -> FloatArray:
        """The trees' sum for each column of `features`; 0 where a feature is missing."""
        total = np.zeros(features.shape[1])
        for feature, threshold, leaf in zip(self.feature, self.threshold, self.leaf, strict=True):
            total += leaf.take(_leaf_index(features, feature, threshold), mode="clip")
        return np.where(np.isfinite(features).all(axis=0), total, 0.0)


def fit_trees(
    features: FloatArray,
    target: FloatArray,
    weight: FloatArray,
    trees: int,
    learning_rate: float,
    seed: int = 0,
) -> tuple[BoostedTrees, FloatArray]:
    """Weighted least-squares boosting on the complete records. `features` has a row per feature.

    Also gives the trees' prediction of every record, which fitting has worked out anyway.
    """
    predicted = np.zeros(target.size)
    complete = np.isfinite(features).all(axis=0)
    used = complete & np.isfinite(target) & (weight > 0)
    trees = trees if features.size and used.any() else 0
    feature, threshold = np.zeros((trees, DEPTH), dtype=np.intp), np.zeros((trees, DEPTH))
    leaf = np.zeros((trees, 2**DEPTH))
    if not trees:
        return BoostedTrees(feature, threshold, leaf), predicted

    edges, cells = _quantile_cells(columns_of(features, used))
    weight = weight[used] / weight[used].mean()
    moments, total = weight + 1j * (weight * target[used]), np.zeros(weight.size)
    samples = [(rows, cells.take(rows, axis=1)) for rows in _draws(weight.size, seed)]
    slots = [_slots(sample_cells) for _, sample_cells in samples]
    for tree in range(trees):
        turn = tree % len(samples)
        rows, sample_cells = samples[turn]
        feature[tree], edge = _grow(sample_cells, slots[turn], moments.take(rows))
        threshold[tree] = edges[feature[tree], edge]
        index = _leaf_index(cells, feature[tree], edge).astype(np.intp)
        sums = _sums(index, moments, 2**DEPTH)
        leaf[tree] = learning_rate * sums.imag / (sums.real + PRIOR_RECORDS)
        step = leaf[tree].take(index, mode="clip")
        total += step
        step *= weight
        np.subtract(moments.imag, step, out=moments.imag)
    model, unused = BoostedTrees(feature, threshold, leaf), complete & ~used
    predicted[used] = total
    if unused.any():
        predicted[unused] = model.predict(features[:, unused])
    return model, predicted


def _quantile_cells(features: FloatArray) -> tuple[FloatArray, IntArray]:
    """Each feature's candidate thresholds, and how many of them each record exceeds."""
    edges = np.sort(features, axis=1)[:, np.arange(1, QUANTILES) * features.shape[1] // QUANTILES]
    cells = np.zeros(features.shape, dtype=np.uint8)
    for values, limits, cell in zip(features, edges.tolist(), cells, strict=True):
        for limit in limits:
            cell += (values > limit).view(np.uint8)
    return edges, cells


def _draws(records: int, seed: int) -> list[IntArray]:
    """The records in random groups of about ROWS_PER_TREE, which the trees take in turn."""
    order = np.random.default_rng(seed).permutation(records)
    return np.array_split(order, max(round(records / ROWS_PER_TREE), 1))


def _slots(cells: IntArray) -> IntArray:
    """A row per record: its places in a flat table by feature and cell."""
    return np.ascontiguousarray(cells.T, dtype=np.intp) + QUANTILES * np.arange(len(cells))


def _grow(cells: IntArray, slots: IntArray, moments: Moments) -> tuple[IntArray, IntArray]:
    """Level by level, the feature and edge whose split of all nodes removes the most error."""
    feature, edge = np.zeros((2, DEPTH), dtype=np.intp)
    node_start = np.zeros(moments.size, dtype=np.intp)
    table = _table(slots, moments, len(cells), nodes=1)
    for level in range(DEPTH):
        mass, moment = table[:, None] @ _SIDES
        mass += PRIOR_RECORDS
        moment *= moment
        moment /= mass
        gain = moment.reshape(2 << level, -1).sum(axis=0)
        row, limit = divmod(int(gain.argmax()), QUANTILES - 1)
        feature[level], edge[level] = row, limit
        if level == DEPTH - 1:
            break
        # Only the smaller side moves to new nodes and is summed. The other keeps what is left.
        right = cells[row] > limit
        [moving] = (right if 2 * limit >= QUANTILES else ~right).nonzero()
        start = node_start.take(moving)
        moved_slots = slots.take(moving, axis=0) + start[:, None]
        moved = _table(moved_slots, moments.take(moving), len(cells), nodes=1 << level)
        node_start[moving] = start + moved[0].size
        table = np.concatenate((table - moved, moved), axis=1)
    return feature, edge


def _table(slots: IntArray, moments: Moments, features: int, nodes: int) -> FloatArray:
    """The sums of weight and of weighted residual: a row per node and feature, a column a cell."""
    sums = _sums(slots.ravel(), moments.repeat(features), nodes * features * QUANTILES)
    return np.array((sums.real, sums.imag)).reshape(2, -1, QUANTILES)


def _sums(index: IntArray, moments: Moments, size: int) -> Moments:
    sums = np.zeros(size, dtype=complex)
    np.add.at(sums, index, moments)
    return sums


def _leaf_index(features: NDArray[Any], feature: IntArray, threshold: NDArray[Any]) -> IntArray:
    """The answers to one tree's questions, read as a binary number."""
    index = np.zeros(features.shape[1], dtype=np.uint8)
    for row, limit in zip(feature.tolist(), threshold.tolist(), strict=True):
        index += index
        index += (features[row] > limit).view(np.uint8)
    return index
