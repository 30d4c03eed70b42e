import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.fitting.lmeds import (
    fit_lmeds_cubics,
    fit_lmeds_polygon,
    lmeds_sigma,
    subsets_needed,
)
from windvitals.methods.fitting.storage import from_bytes, to_bytes

both_models = pytest.mark.parametrize("fit", [fit_lmeds_cubics, fit_lmeds_polygon])
SPEEDS_MS = np.arange(4, 17, 0.25)


def true_kw(wind_ms):
    rise = np.clip((wind_ms - 3) / 10, 0, 1)
    return 2000 * rise**2 * (3 - 2 * rise)


def scatter(bad_share, seed=0):
    rng = np.random.default_rng(seed)
    wind_ms = 8.5 * rng.weibull(2.1, 30_000)
    power_kw = true_kw(wind_ms) + rng.normal(0, np.where(wind_ms < 13, 50, 12))
    bad = rng.random(len(wind_ms)) < bad_share
    return wind_ms, np.where(bad, power_kw * rng.uniform(0, 0.6, len(bad)), power_kw)


def test_llombarts_example_needs_19_subsets():
    assert subsets_needed(0.75, 4, 0.001) == 19


def test_sigma_follows_llombarts_equation_4():
    assert lmeds_sigma(np.array([100.0]), np.array([14]), 4) == pytest.approx(1.48 * 1.5 * 10)


@both_models
@pytest.mark.parametrize("seed", range(3))
def test_finds_the_curve_under_30_per_cent_of_bad_records(fit, seed):
    wind_ms, power_kw = scatter(0.3, seed)
    error_kw = fit(wind_ms, power_kw, 2000, seed).power_at(SPEEDS_MS) - true_kw(SPEEDS_MS)
    # A mean would be 21 % low, which is 420 kW at rated power.
    assert np.sqrt(np.mean(error_kw**2)) < 25


@both_models
def test_a_storm_spent_standing_does_not_pull_the_curve_down(fit):
    wind_ms, power_kw = scatter(0)
    power_kw[(wind_ms > 15) & (np.arange(len(wind_ms)) % 5 > 0)] = 0
    assert fit(wind_ms, power_kw, 2000).power_at(np.arange(15.5, 20)) == pytest.approx(2000, abs=25)


@both_models
def test_scale_is_local(fit):
    scale = fit(*scatter(0), 2000).scale
    assert scale.power_at(np.array([8.0, 15.0])) == pytest.approx([50, 12], rel=0.15)


@both_models
def test_scale_has_a_floor_where_there_is_no_scatter(fit):
    wind_ms = np.linspace(14, 20, 500)
    assert fit(wind_ms, np.full(500, 2000.0), 2000).scale.power_kw == pytest.approx(10)


@both_models
def test_is_repeatable_and_survives_storage(fit):
    stored = from_bytes(to_bytes(fit(*scatter(0.2), 2000, seed=3)))
    again = fit(*scatter(0.2), 2000, seed=3)
    np.testing.assert_array_equal(stored.power_at(SPEEDS_MS), again.power_at(SPEEDS_MS))


@both_models
@pytest.mark.parametrize("wind_ms", [[], [7.0], [np.nan] * 50])
def test_too_little_data_gives_nan(fit, wind_ms):
    model = fit(np.array(wind_ms), np.full(len(wind_ms), 500.0), 2000)
    assert np.isnan(model.power_at(SPEEDS_MS)).all()


@both_models
@pytest.mark.filterwarnings("error")
@given(speeds=st.lists(st.integers(0, 60), min_size=1, max_size=12), level=st.integers(0, 2000))
def test_a_constant_is_fitted_as_that_constant_from_any_speeds(fit, speeds, level):
    wind_ms = np.repeat(speeds, 6) / 2
    model = fit(wind_ms, np.full(len(wind_ms), float(level)), 2000)
    assert model.power_at(SPEEDS_MS) == pytest.approx(level, abs=1e-3)
    assert np.isnan(model.power_at(np.array([np.nan]))).all()
