import numpy as np
import pytest

from windvitals.methods.farm.comparison import score
from windvitals.methods.farm.components import explained_variance, fit_components
from windvitals.methods.farm.learners import LEARNERS, nearest_neighbours
from windvitals.methods.farm.split import Prediction, Split
from windvitals.methods.farm.trees import model_tree, rep_tree


def task(function, noise_kw, turbines=3):
    """Noisy training records of a function of the mean wind, and the exact test power."""
    rng = np.random.default_rng(0)
    wind_ms = rng.uniform(2, 14, (2500, 1)) + rng.normal(0, 0.3, (2500, turbines))
    power_kw = function(wind_ms.mean(axis=1))
    noisy_kw = power_kw[:2000] + rng.normal(0, noise_kw, 2000)
    return Split(wind_ms[:2000], noisy_kw, wind_ms[2000:]), power_kw[2000:]


def error_kw(learn, split, truth_kw):
    return np.abs(learn(split).power_kw - truth_kw).mean()


@pytest.mark.parametrize("name", LEARNERS)
def test_every_learner_gets_closer_to_the_curve_than_the_records_are(name):
    split, truth_kw = task(lambda v: 6000 / (1 + np.exp(8 - v)), noise_kw=300)
    assert error_kw(LEARNERS[name], split, truth_kw) < 0.6 * 300
    np.testing.assert_array_equal(LEARNERS[name](split).power_kw, LEARNERS[name](split).power_kw)


def test_pruning_removes_most_branches_that_fit_only_noise():
    split, truth_kw = task(lambda v: 0 * v + 1000, noise_kw=100)
    # Unpruned leaves of five records would be off by 100 / √5 × 0.8 = 36 kW or more.
    assert error_kw(rep_tree, split, truth_kw) < 18


def test_linear_leaves_follow_a_ramp_that_constant_leaves_climb_in_steps():
    split, truth_kw = task(lambda v: 500 * np.clip(v, 4, 12), noise_kw=50)
    assert error_kw(model_tree, split, truth_kw) < 0.5 * error_kw(rep_tree, split, truth_kw)


def test_k_grows_with_the_noise():
    exact, noisy = (nearest_neighbours(task(np.square, noise, 1)[0]).k for noise in (0, 100))
    assert exact <= 10 and noisy >= 40


def test_the_four_measures_by_hand():
    predicted = Prediction(np.array([110.0, 170, 20]))
    result = score("m", "rows", predicted, np.array([100.0, 200, 0]), capacity_kw=1000)
    assert (result.n, result.mae_kw, result.ae_std_kw) == pytest.approx((3, 20, 10))
    assert (result.n_relative, result.mre_pct) == pytest.approx((2, 12.5))
    assert result.re_std_pct == pytest.approx(5 / np.sqrt(2))


def test_two_turbines_have_the_eigenvalues_one_plus_and_minus_their_correlation():
    wind_ms = np.random.default_rng(0).multivariate_normal([7, 9], [[4, 5], [5, 9]], 9000)
    r = np.corrcoef(wind_ms.T)[0, 1]
    components = fit_components(wind_ms)
    table = explained_variance(components.eigenvalues)
    assert table["eigenvalue"].tolist() == pytest.approx([1 + r, 1 - r])
    assert table["cumulative_pct"].tolist() == pytest.approx([50 * (1 + r), 100])
    first = components.project(wind_ms, 1)[:, 0]
    assert first.var() == pytest.approx(1 + r)
    assert np.corrcoef(first, wind_ms[:, 0])[0, 1] > 0.9
