import re
from dataclasses import replace
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from tests.methods.dynamics.runs import analysed, note, points, rms_pct
from windvitals.methods.fitting.bins import PointCurve
from windvitals.simulator.relaxation import simulate_relaxation

PAPER_SAMPLES = 1_800_000
LEVEL = PointCurve(np.array([0.0, 30.0]), np.array([1000.0, 1000.0]))


def in_one_bin(drift, kick_kw, samples=150_000):
    """Any drift, integrated apart from the simulator, in a wind that stays near 8 m/s."""
    rng = np.random.default_rng(0)
    lanes, parts = 100, 10
    state = np.full(lanes, 1000.0)
    path = []
    for _ in range(samples // lanes + 100):
        for kick in rng.normal(0, kick_kw / parts**0.5, (parts, lanes)):
            state = state + drift(state) / parts + kick
        path.append(state)
    run = simulate_relaxation(samples)
    lane = np.arange(samples) // (samples // lanes)
    return replace(
        run,
        time=run.time + lane * np.timedelta64(1, "m"),
        wind_speed_ms=rng.normal(8, 0.05, samples),
        power_kw=np.array(path[100:]).T.ravel(),
    )


@pytest.mark.parametrize("turbulence", [0.10, 0.20])
def test_fixed_points_find_the_curve_that_ten_minute_bins_bend(turbulence):
    run = simulate_relaxation(PAPER_SAMPLES, turbulence=turbulence, seed=11)
    result = analysed(run)
    assert len(points(result, run)) == 21
    assert rms_pct(result, run) < 0.6
    assert rms_pct(result, run, "iec_bins") > 5 * rms_pct(result, run)
    assert result.curves.point.max() == 1


def test_stepped_diffusion_misleads_the_maximum_but_not_the_fixed_points():
    # Slow gusts, since quick ones also heap power near rated and would hide the cause.
    stepped = simulate_relaxation(900_000, gust_time_s=300, step_kw=1840, seed=12)
    constant = simulate_relaxation(900_000, gust_time_s=300, seed=12)
    result = analysed(stepped)
    assert points(result, stepped, "max_density").miss_pct[10.5] > 5
    assert abs(points(analysed(constant), constant, "max_density").miss_pct[10.5]) < 2.5
    assert abs(points(result, stepped).miss_pct[10.5]) < 0.3
    assert rms_pct(result, stepped) < 0.6
    assert result.curves.point.max() == 1


@pytest.mark.parametrize("noise_kw", [0, 40, 100])
def test_measurement_noise_biases_neither_rate_nor_diffusion(noise_kw):
    run = simulate_relaxation(400_000, power_noise_kw=noise_kw, seed=13)
    result = analysed(run)
    assert result.relaxation_per_s == pytest.approx(0.2, rel=0.05)
    # The median, because cells whose estimate falls below zero are published as zero.
    cells = result.fields.query("n >= 200")
    assert cells.diffusion_kw2_per_s.median() == pytest.approx(run.diffusion_kw2_per_s, rel=0.15)
    z = (cells.diffusion_kw2_per_s - run.diffusion_kw2_per_s) / cells.diffusion_error_kw2_per_s
    assert (z.abs() < 1.96).mean() > 0.9


def test_a_later_first_lag_outlasts_noise_with_a_memory():
    run = simulate_relaxation(400_000, seed=14)
    noise_kw = lfilter([60, 60], [1], np.random.default_rng(0).standard_normal(400_000))
    run = replace(run, power_kw=run.power_kw + noise_kw)
    assert analysed(run).relaxation_per_s > 0.25
    assert analysed(run, first_lag=2, last_lag=4).relaxation_per_s == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize(("interval_s", "rate_per_s"), [(0.1, 0.2), (0.1, 3), (1, 0.8), (4, 0.2)])
def test_the_rate_does_not_depend_on_the_sampling(interval_s, rate_per_s):
    run = simulate_relaxation(400_000, interval_s=interval_s, relaxation_per_s=rate_per_s)
    assert analysed(run).relaxation_per_s == pytest.approx(rate_per_s, rel=0.04)


@pytest.mark.parametrize("numerator", [[0, 1], [1]], ids=["wind before", "wind after"])
def test_either_end_of_a_step_may_carry_the_wind_that_drove_it(numerator):
    run = simulate_relaxation(400_000, turbulence=0.2, gust_time_s=10, seed=15)
    pull_kw = 0.2 * run.curve.power_at(run.wind_speed_ms)
    pull_kw += np.random.default_rng(0).normal(0, 20, pull_kw.size)
    result = analysed(replace(run, power_kw=lfilter(numerator, [1, -0.8], pull_kw)))
    assert result.relaxation_per_s == pytest.approx(-np.log(0.8), rel=0.03)
    assert rms_pct(result, run) < 0.6


def test_errors_cover_the_truth_as_often_as_they_claim():
    runs = (simulate_relaxation(43_200, power_noise_kw=20, seed=seed) for seed in range(20))
    found = pd.concat(points(analysed(run), run) for run in runs)
    z = (found.miss_kw / found.uncertainty_kw).abs()
    assert 0.92 < (z < 1.96).mean() < 0.99
    assert 0.60 < (z < 1).mean() < 0.78


def test_the_field_is_the_model_s_drift_within_its_errors():
    runs = (
        simulate_relaxation(300_000, curve=LEVEL, power_noise_kw=20, seed=s) for s in range(16, 20)
    )
    field = pd.concat(analysed(run).fields for run in runs)
    z = (field.drift_kw_per_s + 0.2 * (field.power_kw - 1000)) / field.drift_error_kw_per_s
    assert len(field) > 300
    assert abs(z.mean()) < 0.15
    assert 0.8 < z.std() < 1.25


def test_the_field_shows_a_step_in_the_diffusion():
    run = simulate_relaxation(300_000, curve=LEVEL, interval_s=0.5, step_kw=1000, seed=17)
    field = analysed(run, step_s=0.5).fields
    below = field.query("power_kw < 930").diffusion_kw2_per_s.median()
    above = field.query("power_kw > 1025").diffusion_kw2_per_s.median()
    assert below == pytest.approx(run.diffusion_kw2_per_s, rel=0.2)
    assert above == pytest.approx(run.diffusion_kw2_per_s / 10, rel=0.2)


def test_a_double_well_has_two_fixed_points():
    run = in_one_bin(lambda p: -(p - 800) * (p - 1000) * (p - 1200) / 400_000, kick_kw=30)
    result = analysed(run)
    found = result.curves.query("method == 'langevin'")
    assert sorted(found.power_kw) == pytest.approx([800, 1200], abs=10)
    assert list(found.point) == [1, 2]
    assert "8 m/s" in note(result, "dynamics_several_states").message


def test_a_lopsided_drift_is_fitted_by_its_tangent():
    run = in_one_bin(lambda p: 20 * np.expm1((1000 - p) / 100), kick_kw=40)
    assert run.power_kw.mean() > 1015
    assert analysed(run).langevin.power_kw == pytest.approx([1000], abs=8)


def test_derating_for_part_of_the_time_adds_a_second_point():
    run = simulate_relaxation(300_000, seed=18)
    capped = PointCurve(run.curve.wind_speed_ms, np.minimum(run.curve.power_kw, 1200))
    derated = simulate_relaxation(300_000, curve=capped, seed=18)
    limited = np.arange(300_000) % 10_000 < 3000
    result = analysed(replace(run, power_kw=np.where(limited, derated.power_kw, run.power_kw)))
    found = result.curves.query("method == 'langevin' and 12 <= bin_ms <= 15")
    assert found.power_kw.to_numpy() == pytest.approx([2000, 1200] * 7, abs=35)
    assert result.langevin.power_at(np.array([13.0])) == pytest.approx(2000, abs=15)


def test_power_pinned_at_rated_has_a_point_but_no_rate():
    run = simulate_relaxation(200_000, seed=19)
    result = analysed(replace(run, power_kw=np.where(run.wind_speed_ms > 12, 2000, run.power_kw)))
    top = points(result, run).loc[13.0:]
    assert top.power_kw.to_numpy() == pytest.approx([2000] * 5, abs=0.5)
    assert top.relaxation_per_s.isna().all()


@pytest.mark.parametrize("samples", [0, 30_000])
def test_frames_have_their_tables_columns(samples):
    sql = (files("windvitals.sql") / "migrations/v001/dynamics.sql").read_text(encoding="utf-8")
    curves, fields, _ = (re.findall(r"^    (\w+) ", t, re.M)[2:] for t in sql.split("CREATE")[1:])
    result = analysed(simulate_relaxation(samples))
    assert list(result.curves) == curves
    assert list(result.fields) == fields
    assert not result.curves.duplicated(["method", "bin_ms", "point"]).any()
