"""Weka's REP and M5P trees, built on the splits of scikit-learn's regression tree."""

from collections.abc import Callable
from typing import Any

import numpy as np
from sklearn.tree import DecisionTreeRegressor

from windvitals.methods.farm.split import Prediction, Split
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

MIN_LEAF_RECORDS = 5
# A linear leaf needs many more records than a constant one, and far fewer leaves will do.
MIN_LINEAR_LEAF_RECORDS = 40
MAX_LINEAR_LEAVES = 24
# Neighbouring anemometers are nearly collinear. In (m/s)², on the sums of squares.
RIDGE = 10.0
# M5 blends a node's prediction with its parent's as if the parent had this many records.
SMOOTHING_RECORDS = 15

# Fits a node's own model on inputs and power, and applies it to other inputs.
NodeModel = Callable[[FloatArray, FloatArray, FloatArray], FloatArray]


def rep_tree(split: Split) -> Prediction:
    """A regression tree with reduced-error pruning and back-fitting."""
    grower = DecisionTreeRegressor(min_samples_leaf=MIN_LEAF_RECORDS, random_state=split.seed)
    return _pruned_tree(split, grower, _constant, smoothing=0)


def model_tree(split: Split) -> Prediction:
    """A pruned tree with a linear model in each node, smoothed along the path as in M5."""
    grower = DecisionTreeRegressor(
        min_samples_leaf=MIN_LINEAR_LEAF_RECORDS,
        max_leaf_nodes=MAX_LINEAR_LEAVES,
        random_state=split.seed,
    )
    return _pruned_tree(split, grower, _linear, smoothing=SMOOTHING_RECORDS)


def _constant(inputs: FloatArray, power_kw: FloatArray, asked: FloatArray) -> FloatArray:
    return np.full(len(asked), power_kw.mean())


def _linear(inputs: FloatArray, power_kw: FloatArray, asked: FloatArray) -> FloatArray:
    """Ridge regression, kept within the power that the node has seen."""
    centre = inputs.mean(axis=0)
    centred = inputs - centre
    normal = centred.T @ centred + RIDGE * np.eye(len(centre))
    slopes = np.linalg.solve(normal, centred.T @ power_kw)
    return np.clip(power_kw.mean() + (asked - centre) @ slopes, power_kw.min(), power_kw.max())


def _pruned_tree(split: Split, grower: Any, model: NodeModel, smoothing: int) -> Prediction:
    """Grow on the early records, prune on the validation records, refit the nodes on both."""
    tree = grower.fit(split.inputs[split.early], split.power_kw[split.early]).tree_
    known, asked = _rows_by_node(grower, split.inputs), _rows_by_node(grower, split.test_inputs)
    children = np.column_stack([tree.children_left, tree.children_right])
    branches = _useful_branches(split, children, known, model)
    power_kw = np.zeros(len(split.test_inputs))
    # Children have higher numbers than their parents, so this works from the leaves to the root.
    for node in reversed(range(len(children))):
        rows = known[node]
        own_kw = model(split.inputs[rows], split.power_kw[rows], split.test_inputs[asked[node]])
        if not branches[node]:
            power_kw[asked[node]] = own_kw
            continue
        for child in children[node]:
            parent_kw = own_kw[np.searchsorted(asked[node], asked[child])]
            pull = smoothing / (len(known[child]) + smoothing)
            power_kw[asked[child]] += pull * (parent_kw - power_kw[asked[child]])
    return Prediction(power_kw)


def _useful_branches(
    split: Split, children: IntArray, known: list[IntArray], model: NodeModel
) -> BoolArray:
    """The nodes whose subtree has a lower validation error than their own model."""
    error = np.zeros(len(children))
    branches = np.zeros(len(children), dtype=bool)
    for node in reversed(range(len(children))):
        early, late = np.split(known[node], [np.searchsorted(known[node], split.early.stop)])
        own_kw = model(split.inputs[early], split.power_kw[early], split.inputs[late])
        own = ((own_kw - split.power_kw[late]) ** 2).sum()
        below = error[children[node]].sum() if children[node, 0] >= 0 else np.inf
        branches[node], error[node] = below < own, min(below, own)
    return branches


def _rows_by_node(grower: Any, inputs: FloatArray) -> list[IntArray]:
    """For each node, the rows that pass through it, in rising order."""
    paths = grower.decision_path(inputs).tocsc()
    return np.split(paths.indices, paths.indptr[1:-1])
