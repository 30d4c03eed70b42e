import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.interpolation import Segments


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(2, 50), st.integers(0, 1000))
def test_the_table_agrees_with_numpy_on_beside_and_beyond_the_points(points, seed):
    rng = np.random.default_rng(seed)
    x, y = np.cumsum(rng.uniform(0.1, 1, points)) - 1, rng.uniform(0, 2000, points)
    beside = [np.nextafter(x, -np.inf), x, np.nextafter(x, np.inf)]
    asked = np.concatenate([*beside, rng.uniform(-5, 55, 500), [np.nan, np.inf, -np.inf]])
    np.testing.assert_allclose(Segments.between(x, y).at(asked), np.interp(asked, x, y), atol=1e-9)


@pytest.mark.parametrize("x", [[5.0], [1.0, 5, 5, 9], [1.0, 5, 5 + 1e-9, 9]])
def test_a_curve_that_suits_no_table_is_searched(x):
    x, asked = np.array(x), np.linspace(0, 10, 3000)
    y = np.arange(x.size, dtype=float)
    assert Segments.between(x, y) is None
    assert np.array_equal(PointCurve(x, y).power_at(asked), np.interp(asked, x, y))
