import numpy as np
import pytest

from windvitals.config.farm import FarmSettings
from windvitals.methods.farm.chart import Limits, control_limits, fit_limits


def test_the_limits_follow_the_published_formulas():
    limits = control_limits(10, 50, FarmSettings(group_size=4, sigmas=1.959964))
    assert (limits.mean_lower_kw, limits.mean_upper_kw) == pytest.approx((-39, 59), abs=0.01)
    # From a table: chi-square with 3 degrees of freedom exceeds 9.348 with probability 0.025.
    assert limits.variance_upper_kw2 == pytest.approx(2500 / 3 * 9.348, rel=1e-4)


def test_the_default_is_pairs_at_four_sigma_and_outliers_do_not_widen_it():
    residual_kw = np.random.default_rng(0).normal(0, 100, 20_000)
    residual_kw[:400] += 3000
    limits = fit_limits(residual_kw, FarmSettings())
    assert limits.mean_upper_kw == pytest.approx(400 / np.sqrt(2), rel=0.03)


def test_a_group_is_out_by_its_mean_on_either_side_or_by_its_variance():
    limits = Limits(2, -10, 10, 200)
    residual_kw = np.array([5, 9, 11, 12, -11, -12, -11, 11, np.nan, 99, 99])
    out = limits.out_of_control(residual_kw)
    assert out.tolist() == [False, True, True, True, False]
    assert np.flatnonzero(limits.records(out, 11)).tolist() == [2, 3, 4, 5, 6, 7]
