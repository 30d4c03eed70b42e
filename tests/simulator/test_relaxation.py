import numpy as np
import pytest
from scipy.stats import norm

from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.records.turbine import Turbine
from windvitals.simulator.relaxation import demo_stretch, simulate_relaxation

LEVEL = PointCurve(np.array([0.0, 30.0]), np.array([1000.0, 1000.0]))


def test_scatter_and_memory_are_those_of_an_ornstein_uhlenbeck_process():
    run = simulate_relaxation(
        200_000, curve=LEVEL, interval_s=2, relaxation_per_s=0.1, diffusion_kw2_per_s=250
    )
    departure = run.power_kw - 1000
    assert departure.var() == pytest.approx(250 / 0.1, rel=0.03)
    assert np.corrcoef(departure[:-1], departure[1:])[0, 1] == pytest.approx(
        np.exp(-0.2), abs=0.005
    )


def test_power_trails_a_ramp_by_one_relaxation_time():
    straight = PointCurve(np.array([0.0, 20.0]), np.array([0.0, 2000.0]))
    run = simulate_relaxation(1000, curve=straight, turbulence=0, diffusion_kw2_per_s=0)
    five_seconds_ago = 100 * run.wind_speed_ms[95:-5]
    assert run.power_kw[100:] == pytest.approx(five_seconds_ago, abs=0.002)


def test_turbulence_is_the_wind_s_relative_scatter():
    mean_ms = simulate_relaxation(300_000, turbulence=0).wind_speed_ms
    gusty_ms = simulate_relaxation(300_000, turbulence=0.2).wind_speed_ms
    assert (gusty_ms / mean_ms).std() == pytest.approx(0.2, rel=0.03)


def test_stepped_diffusion_follows_the_fokker_planck_density():
    # Equation 13 with the step at the fixed point: each half-normal weighs its width over its D2.
    run = simulate_relaxation(
        200_000, curve=LEVEL, interval_s=0.25, diffusion_kw2_per_s=500, step_kw=1000
    )
    above = run.power_kw > 1000
    assert above.mean() == pytest.approx(10**0.5 / (1 + 10**0.5), abs=0.03)
    assert np.median(1000 - run.power_kw[~above]) == pytest.approx(50 * norm.ppf(0.75), rel=0.1)


def test_stepped_noise_has_no_seams():
    run = simulate_relaxation(40_000, curve=LEVEL, relaxation_per_s=0.01, step_kw=5000)
    one_step_kw = np.sqrt(2 * run.diffusion_kw2_per_s)
    assert np.abs(np.diff(run.power_kw)).max() < 5 * one_step_kw


def test_measurement_noise_leaves_the_truth_alone():
    clean = simulate_relaxation(20_000, seed=3)
    noisy = simulate_relaxation(20_000, seed=3, power_noise_kw=40, wind_noise_ms=0.3)
    assert np.array_equal(noisy.true_power_kw, clean.power_kw)
    assert (noisy.power_kw - clean.power_kw).std() == pytest.approx(40, rel=0.03)
    assert (noisy.wind_speed_ms - clean.wind_speed_ms).std() == pytest.approx(0.3, rel=0.03)
    assert not np.array_equal(simulate_relaxation(20_000, seed=4).power_kw, clean.power_kw)


@pytest.mark.parametrize("samples", [0, 1, 2])
@pytest.mark.parametrize("step_kw", [None, 1900])
def test_the_shortest_runs_have_the_length_asked_for(samples, step_kw):
    run = simulate_relaxation(samples, step_kw=step_kw)
    assert run.time.size == run.wind_speed_ms.size == run.power_kw.size == samples


def test_the_demo_is_a_day_on_the_warranted_curve():
    warranted = PointCurve(np.array([3.0, 8.0, 13.0]), np.array([0.0, 1200.0, 3000.0]))
    day = demo_stretch(Turbine("T7", 3000, warranted=warranted), np.datetime64("2023-05-02"))
    assert list(day) == ["turbine", "time", "wind_speed_ms", "power_kw"]
    assert set(day.turbine) == {"T7"}
    assert set(day.time.dt.strftime("%F").iloc[[0, -1]]) == {"2023-05-02"}
    curve = bin_curve(day.wind_speed_ms.to_numpy(), day.power_kw.to_numpy(), min_records=600)
    assert curve.bin_ms.min() <= 4 and curve.bin_ms.max() >= 16
    assert curve.power_at(np.array([6.0, 10.0])) == pytest.approx([720, 1920], rel=0.04)
