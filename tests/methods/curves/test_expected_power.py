from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.methods.curves.samples import TURBINE, alone, farm, fit, records, true_kw, without
from windvitals.methods.curves.comparison import expected_power
from windvitals.methods.fitting.bins import PointCurve

pytestmark = pytest.mark.filterwarnings("error")

WIND_MS = np.random.default_rng(0).uniform(3.5, 17, 2000)
LATER, AROUND = farm(500, seed=1)


@pytest.fixture(scope="module")
def models():
    readings, neighbours = farm()
    return fit(without(readings, "mast_wind_speed_ms"), neighbours)


def expected_at(models, wind_ms, turbine=TURBINE, **signals):
    wind_ms = np.array(wind_ms, dtype=float)
    readings = records(wind_ms, np.zeros(wind_ms.size), turbine, **signals)
    return expected_power(models, readings, alone(readings), turbine)


def test_it_is_zero_below_cut_in_and_unknown_above_cut_out_or_without_wind(models):
    power_kw = expected_at(models, [0, 3.4, 8, 20, 25, 25.1, np.nan])
    assert power_kw == pytest.approx([0, 0, 1000, 2000, 2000, np.nan, np.nan], abs=20, nan_ok=True)


def test_it_is_unknown_without_a_model():
    assert np.isnan(expected_at(fit(LATER[:5]), [1, 8])).all()


def test_it_is_the_same_whatever_the_turbine_did(models):
    stopped = replace(LATER, power_kw=np.zeros(500), pitch_deg=np.full(500, 90.0))
    running_kw = expected_power(models, LATER, AROUND, TURBINE)
    assert np.array_equal(expected_power(models, stopped, AROUND, TURBINE), running_kw)
    assert running_kw.sum() == pytest.approx(LATER.power_kw.sum(), rel=0.005)


def test_a_gap_in_the_vane_is_treated_alike_in_any_batch(models):
    vane_deg = np.where(np.arange(500) < 100, np.nan, LATER.wind_direction_deg)
    later = replace(LATER, wind_direction_deg=vane_deg, nacelle_direction_deg=np.full(500, 40.0))
    whole_kw = expected_power(models, later, AROUND, TURBINE)
    # A record is predicted from the three hours to either side, so those at a cut may differ.
    for rows, inner in (np.s_[:0, :], np.s_[:19, :1], np.s_[:100, :-18], np.s_[100:, 18:]):
        part_kw = expected_power(models, later[rows], AROUND[rows], TURBINE)
        assert part_kw[inner] == pytest.approx(whole_kw[rows][inner], abs=1e-9)


@pytest.mark.parametrize("regulation", ["pitch", "stall"])
def test_it_follows_air_density_and_keeps_the_sites_own_when_that_is_lost(regulation):
    def power_kw(wind_ms, density):
        if regulation == "stall":
            return true_kw(wind_ms) * density / 1.225
        return true_kw(wind_ms * (density / 1.225) ** (1 / 3))

    turbine = replace(TURBINE, regulation=regulation)
    density = np.random.default_rng(1).uniform(0.95, 1.05, WIND_MS.size)
    baseline = records(WIND_MS, power_kw(WIND_MS, density), turbine, air_density_kgm3=density)
    models = fit(baseline, turbine=turbine)
    expected_kw = expected_at(models, [8] * 3, turbine, air_density_kgm3=[0.9, 1.1, np.nan])
    assert expected_kw == pytest.approx(power_kw(8, np.array([0.9, 1.1, 1.0])), rel=0.005)


def test_a_density_that_the_baseline_never_had_is_not_applied():
    models = fit(records(WIND_MS, true_kw(WIND_MS)))
    assert expected_at(models, [8], air_density_kgm3=[1.0]) == pytest.approx([1000], rel=0.005)


@pytest.mark.parametrize(("warranted", "tolerance_kw"), [(False, 200), (True, 20)])
def test_a_baseline_that_saw_part_of_the_slope_is_continued_both_ways(warranted, tolerance_kw):
    grid_ms = np.arange(3, 25.1, 0.5)
    curve = PointCurve(grid_ms, true_kw(grid_ms)) if warranted else None
    turbine, seen_ms = replace(TURBINE, warranted=curve), WIND_MS[np.abs(WIND_MS - 8) < 2]
    models = fit(records(seen_ms, true_kw(seen_ms)), turbine=turbine)
    assert expected_at(models, grid_ms) == pytest.approx(true_kw(grid_ms), abs=tolerance_kw)
    assert "curve_continued" in [note.check for note in models.notes]


def test_a_curve_that_levels_off_below_rated_power_is_not_continued():
    models = fit(records(WIND_MS, 0.8 * true_kw(WIND_MS)))
    assert expected_at(models, [24]) == pytest.approx([1600])


@settings(max_examples=12)
@given(st.integers(0, 1000), st.integers(100, 450), st.floats(6, 17), st.sampled_from([0, 1, 2]))
def test_a_few_days_give_a_possible_power_at_every_speed(seed, count, highest_ms, decimals):
    readings, neighbours = farm(count, seed)
    wind_ms = (3.5 + (readings.wind_speed_ms - 3.5) * (highest_ms - 3.5) / 13.5).round(decimals)
    readings = replace(readings, wind_speed_ms=wind_ms, power_kw=true_kw(wind_ms).round())
    models = fit(without(readings, "mast_wind_speed_ms"), neighbours)
    power_kw = expected_at(models, np.linspace(0, 25, 101))
    assert "curve_method_failed" not in [note.check for note in models.notes]
    assert power_kw.min() == 0
    assert 1900 < power_kw[-1] <= power_kw.max() <= 2000
