import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windvitals.methods.fitting.logistic import fit_evolution, fit_least_squares
from windvitals.methods.fitting.storage import from_bytes, to_bytes

FITS = [fit_evolution, fit_least_squares]
# The parameters that Kusiak, Zheng and Song report.
PUBLISHED = (128545.6123, 0.7106, 320.8248, 13.1239)
X = np.linspace(0, 150, 200)


def formula(x, a, m, n, tau):
    return a * (1 + m * np.exp(-x / tau)) / (1 + n * np.exp(-x / tau))


@pytest.mark.parametrize("fit", FITS)
def test_the_published_parameters_are_recovered(fit):
    curve = fit(X, formula(X, *PUBLISHED))
    assert (curve.a, curve.m, curve.n, curve.tau) == pytest.approx(PUBLISHED, rel=1e-3)


@settings(max_examples=10)
@given(a=st.floats(1, 1e6), midpoint=st.floats(30, 120), tau=st.floats(3, 25), seed=st.integers(0))
def test_evolution_fits_noisy_points_at_least_as_well_as_the_truth(a, midpoint, tau, seed):
    truth = formula(X, a, 0.5, np.exp(midpoint / tau), tau)
    y = truth + np.random.default_rng(seed).normal(0, 0.03 * a, len(X))
    curve = fit_evolution(X, y, seed=seed)
    assert ((curve.at(X) - y) ** 2).sum() <= ((truth - y) ** 2).sum()


def test_the_seed_decides_the_search():
    y = formula(X, *PUBLISHED)
    first, again, other = (fit_evolution(X, y, seed=seed, generations=5) for seed in (1, 1, 2))
    assert first == again != other
    assert from_bytes(to_bytes(first)) == first


@pytest.mark.parametrize("fit", FITS)
def test_a_weight_counts_as_that_many_points(fit):
    y = formula(X, *PUBLISHED) + 5000 * np.sin(X / 9)
    counts = np.where(X < 60, 5, 1)
    repeated = fit(X.repeat(counts), y.repeat(counts))
    assert fit(X, y, counts).at(X) == pytest.approx(repeated.at(X), abs=20)


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize(
    ("x", "y"), [([], []), ([1, 2, 3], [1, 2, 3]), (X, 0 * X), (0 * X, X), (X, np.nan * X)]
)
def test_points_that_define_no_curve_give_none(fit, x, y):
    assert fit(np.array(x, float), np.array(y, float)) is None
