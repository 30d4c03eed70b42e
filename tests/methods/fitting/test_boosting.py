import numpy as np
import pytest

from windvitals.methods.fitting.boosting import BoostedTrees, fit_trees

ONES = np.ones(6000)


def features(seed):
    return np.random.default_rng(seed).uniform(-1, 1, (3, ONES.size))


def test_a_tree_reads_its_answers_as_a_binary_number():
    tree = BoostedTrees(np.array([[1, 0]]), np.array([[0.0, 5.0]]), np.array([[10.0, 20, 30, 40]]))
    assert tree.predict(np.array([[5.0, 6, 5, 6], [0, 0, 1, 1]])).tolist() == [10, 20, 30, 40]


def test_an_interaction_is_learnt_through_noise():
    def truth(x):
        return 10.0 * ((x[0] > 0) & (x[1] > 0.5)) + 3 * x[2]

    noise = np.random.default_rng(2).normal(0, 2, ONES.size)
    trees, _ = fit_trees(features(0), truth(features(0)) + noise, ONES, trees=40, learning_rate=0.2)
    error = trees.predict(features(1)) - truth(features(1))
    assert np.mean(error**2) < 0.05 * truth(features(1)).var()


def test_the_fit_tends_to_the_weighted_mean():
    target, weight = np.tile([0.0, 10.0], 3000), np.tile([1.0, 4.0], 3000)
    trees, _ = fit_trees(np.zeros((1, 6000)), target, weight, trees=40, learning_rate=0.3)
    assert trees.predict(np.zeros((1, 1))) == pytest.approx([8], abs=0.01)


def test_incomplete_records_neither_teach_nor_get_a_correction():
    x, target = features(0), np.full(ONES.size, 5.0)
    x[1, :1000], target[:1000] = np.nan, 1e6
    predicted = fit_trees(x, target, ONES, trees=40, learning_rate=0.3)[0].predict(x)
    assert (predicted[:1000] == 0).all()
    complete, _ = fit_trees(x[:, 1000:], target[1000:], ONES[1000:], trees=40, learning_rate=0.3)
    assert np.array_equal(predicted[1000:], complete.predict(x[:, 1000:]))
    assert predicted[1000:].mean() == pytest.approx(5, abs=0.01)


def test_without_records_there_is_no_correction():
    trees, _ = fit_trees(np.empty((3, 0)), np.empty(0), np.empty(0), trees=5, learning_rate=0.2)
    assert not trees.predict(features(0)).any()


def test_fitting_gives_what_predicting_would():
    x, weight = features(0), ONES.copy()
    target = x[0] * x[1]
    x[1, :100], target[100:200], weight[200:300] = np.nan, np.nan, 0
    trees, fitted = fit_trees(x, target, weight, trees=10, learning_rate=0.3)
    assert fitted[100:].all()
    assert np.array_equal(fitted, trees.predict(x))
