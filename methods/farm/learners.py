"""The five learners of Kusiak, Zheng and Song: farm power from all turbines' wind speeds."""

from collections.abc import Callable

import numpy as np
from sklearn.ensemble import RandomForestRegressor
from sklearn.neighbors import NearestNeighbors
from sklearn.neural_network import MLPRegressor

from windvitals.methods.farm.split import Prediction, Split
from windvitals.methods.farm.trees import MIN_LEAF_RECORDS, model_tree, rep_tree
from windvitals.methods.records.arrays import FloatArray

# The span of the values that the paper chose for its models.
K_CANDIDATES = (5, 10, 20, 40, 70, 100, 150, 250)
# Weka's default.
BAGGED_TREES = 10
HIDDEN_UNITS = 16
EPOCHS = 60
BATCH_RECORDS = 100
LEARNING_RATE = 0.005


def nearest_neighbours(split: Split) -> Prediction:
    """The mean power of the k nearest records, with the k of least absolute validation error."""
    inputs, power_kw, early, late = split.inputs, split.power_kw, split.early, split.validation
    candidates = [k for k in K_CANDIDATES if k <= early.stop]
    nearby_kw = _nearby_power(inputs[early], power_kw[early], inputs[late], max(candidates))
    k = min(candidates, key=lambda k: np.abs(nearby_kw[:, :k].mean(axis=1) - power_kw[late]).sum())
    return Prediction(_nearby_power(inputs, power_kw, split.test_inputs, k).mean(axis=1), k)


def perceptron(split: Split) -> Prediction:
    """One hidden layer, as it stood after the epoch of least absolute validation error."""
    centre_ms, scale_ms = split.inputs.mean(), split.inputs.std() or 1.0
    inputs, asked = (
        (split.inputs - centre_ms) / scale_ms,
        (split.test_inputs - centre_ms) / scale_ms,
    )
    centre_kw, scale_kw = split.power_kw.mean(), split.power_kw.std() or 1.0
    target = (split.power_kw - centre_kw) / scale_kw
    network = MLPRegressor(
        hidden_layer_sizes=(HIDDEN_UNITS,),
        activation="logistic",
        batch_size=min(BATCH_RECORDS, split.early.stop),
        learning_rate_init=LEARNING_RATE,
        random_state=np.random.RandomState(split.seed),
    )
    least, best = np.inf, np.zeros(len(asked))
    for _ in range(EPOCHS):
        network.partial_fit(inputs[split.early], target[split.early])
        error = np.abs(network.predict(inputs[split.validation]) - target[split.validation]).sum()
        if error < least:
            least, best = error, network.predict(asked)
    return Prediction(centre_kw + scale_kw * best)


def bagged_trees(split: Split) -> Prediction:
    """The mean of trees on bootstrap samples: a forest whose every split sees every input."""
    bag = RandomForestRegressor(
        BAGGED_TREES, max_features=None, min_samples_leaf=MIN_LEAF_RECORDS, random_state=split.seed
    )
    return Prediction(bag.fit(split.inputs, split.power_kw).predict(split.test_inputs))


def _nearby_power(
    inputs: FloatArray, power_kw: FloatArray, asked: FloatArray, k: int
) -> FloatArray:
    """The power of each asked row's k nearest records, the nearest first."""
    return power_kw[NearestNeighbors().fit(inputs).kneighbors(asked, k, return_distance=False)]


LEARNERS: dict[str, Callable[[Split], Prediction]] = {
    "MLP": perceptron,
    "REP tree": rep_tree,
    "M5P tree": model_tree,
    "Bagging tree": bagged_trees,
    "k-NN": nearest_neighbours,
}
