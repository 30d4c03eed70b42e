import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.neighbors import KNeighborsRegressor

from windvitals.methods.fitting.knn import knn_curve


def test_points_match_scikit_learn_where_data_are_dense():
    rng = np.random.default_rng(0)
    wind_ms = rng.uniform(3.9, 12.1, 5000)
    power_kw = wind_ms**3 + rng.normal(0, 30, 5000)
    curve = knn_curve(wind_ms, power_kw, k=40)
    centres_ms = np.arange(4, 12.1, 0.5)
    reference = KNeighborsRegressor(40).fit(wind_ms[:, None], power_kw)
    assert curve.wind_speed_ms == pytest.approx(centres_ms)
    assert curve.power_kw == pytest.approx(reference.predict(centres_ms[:, None]))
    assert (curve.n == 40).all()


def test_a_sparse_tail_is_not_dragged_to_the_crowd():
    wind_ms = np.r_[np.linspace(4.9, 5.1, 500), 11.9, 12.0, 12.1]
    power_kw = np.r_[np.full(500, 100.0), 1990, 2000, 2010]
    curve = knn_curve(wind_ms, power_kw, k=100)
    assert curve.wind_speed_ms.tolist() == [5, 12]
    assert curve.power_kw == pytest.approx([100, 2000])
    assert curve.n.tolist() == [100, 3]
    assert curve.uncertainty_kw[1] == pytest.approx(10 / 3**0.5)


def test_records_that_tie_share_the_last_place():
    curve = knn_curve(np.array([4.9, 5.0, 5.1]), np.array([0.0, 100, 400]), k=2)
    assert curve.power_kw == pytest.approx([(100 + (0 + 400) / 2) / 2])


@given(st.integers(0, 1000), st.integers(1, 60))
def test_the_order_of_the_records_is_irrelevant(seed, k):
    rng = np.random.default_rng(seed)
    wind_ms, power_kw = rng.uniform(4, 8, 300).round(1), rng.uniform(0, 900, 300)
    order = rng.permutation(300)
    shuffled = knn_curve(wind_ms[order], power_kw[order], k)
    assert shuffled.power_kw == pytest.approx(knn_curve(wind_ms, power_kw, k).power_kw)


@pytest.mark.parametrize("wind_ms", [[], [5.0], [np.nan] * 9, [5.1, 5.15, 5.2]])
def test_no_point_is_given_that_the_data_do_not_cover(wind_ms):
    assert knn_curve(np.array(wind_ms), np.ones(len(wind_ms))).n.size == 0
