"""Gradient boosting with oblivious trees, which ask one question per level.

Such a tree is a few thresholds and a table of leaves. So a model is plain arrays that store
without pickle, and predicting is a few comparisons per tree. scikit-learn's boosters keep their
trees in private objects, and cost more per call than a month of records does here.
"""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.arrays import FloatArray, IntArray

DEPTH = 5
# Candidate thresholds are this many quantiles of each feature.
QUANTILES = 24
# Each tree sees a fresh draw, which is quick and keeps successive trees from fitting one noise.
ROWS_PER_TREE = 1700
# Every leaf holds this many imaginary records with no residual, so thin leaves stay near 0.
PRIOR_RECORDS = 60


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
            total += leaf.take(_leaf_index(features, feature, threshold))
        return np.where(np.isfinite(features).all(axis=0), total, 0.0)


def fit_trees(
    features: FloatArray,
    target: FloatArray,
    weight: FloatArray,
    trees: int,
    learning_rate: float,
    seed: int = 0,
) -> BoostedTrees:
    """Weighted least-squares boosting on the complete records. `features` has a row per feature."""
    complete = np.isfinite(features).all(axis=0) & np.isfinite(target) & (weight > 0)
    features = np.ascontiguousarray(features[:, complete])
    residual, weight = target[complete], weight[complete]
    trees = trees if features.size else 0
    feature, threshold = np.zeros((trees, DEPTH), dtype=np.intp), np.zeros((trees, DEPTH))
    leaf = np.zeros((trees, 2**DEPTH))
    if not trees:
        return BoostedTrees(feature, threshold, leaf)

    edges = np.sort(features, axis=1)[:, np.arange(1, QUANTILES) * residual.size // QUANTILES]
    cells = np.array([np.searchsorted(*pair) for pair in zip(edges, features, strict=True)])
    cells += np.arange(len(features))[:, None] * QUANTILES
    weight = weight / weight.mean()
    draws = _draws(residual.size, seed)
    samples = [(rows, cells.take(rows, axis=1), weight[rows]) for rows in draws]
    for tree in range(trees):
        rows, sample_cells, sample_weight = samples[tree % len(samples)]
        feature[tree], edge = _grow(sample_cells, residual[rows], sample_weight)
        threshold[tree] = edges[feature[tree], edge]
        index = _leaf_index(features, feature[tree], threshold[tree]).astype(np.intp)
        mass = np.bincount(index, weight, 2**DEPTH) + PRIOR_RECORDS
        leaf[tree] = learning_rate * np.bincount(index, weight * residual, 2**DEPTH) / mass
        residual = residual - leaf[tree].take(index)
    return BoostedTrees(feature, threshold, leaf)


def _draws(records: int, seed: int) -> list[IntArray]:
    """The records in random groups of about ROWS_PER_TREE, which the trees take in turn."""
    order = np.random.default_rng(seed).permutation(records)
    return np.array_split(order, max(round(records / ROWS_PER_TREE), 1))


def _grow(cells: IntArray, residual: FloatArray, weight: FloatArray) -> tuple[IntArray, IntArray]:
    """Level by level, the feature and edge whose split of all nodes removes the most error."""
    count = len(cells)
    node_size = count * QUANTILES
    weights, moments = np.tile(weight, count), np.tile(weight * residual, count)
    node = np.zeros(residual.size, dtype=np.intp)
    feature, edge = np.zeros((2, DEPTH), dtype=np.intp)
    for level in range(DEPTH):
        slots, shape = (cells + node * node_size).ravel(), (2**level, count, QUANTILES)
        mass = np.bincount(slots, weights, node_size << level).reshape(shape).cumsum(axis=2)
        moment = np.bincount(slots, moments, node_size << level).reshape(shape).cumsum(axis=2)
        gain = moment**2 / (mass + PRIOR_RECORDS)
        gain += (moment[..., -1:] - moment) ** 2 / (mass[..., -1:] - mass + PRIOR_RECORDS)
        best = int(gain.sum(axis=0)[:, :-1].argmax())
        feature[level], edge[level] = divmod(best, QUANTILES - 1)
        node = 2 * node + (cells[feature[level]] > feature[level] * QUANTILES + edge[level])
    return feature, edge


def _leaf_index(features: FloatArray, feature: IntArray, threshold: FloatArray) -> IntArray:
    """The answers to one tree's questions, read as a binary number."""
    index = np.zeros(features.shape[1], dtype=np.uint8)
    for row, limit in zip(feature.tolist(), threshold.tolist(), strict=True):
        index += index
        index += (features[row] > limit).view(np.uint8)
    return index
