import numpy as np
import pytest

from tests.methods.dynamics.runs import analysed, points
from windvitals.methods.dynamics.averages import raw_curves, ten_minute_curve
from windvitals.methods.dynamics.samples import Samples
from windvitals.methods.fitting.bins import PointCurve
from windvitals.simulator.relaxation import simulate_relaxation


def each_second(wind_speed_ms, power_kw):
    return Samples(np.arange(len(power_kw)) * 1_000_000, wind_speed_ms, power_kw)


def test_the_mean_and_the_maximum_part_ways_on_skewed_power():
    samples = each_second(np.full(3000, 8.1), np.tile([700.0, 702.0, 1001.0], 1000))
    mean, mode = raw_curves(samples, width_ms=0.5, cell_kw=20, min_samples=10)
    assert (mean.bin_ms.tolist(), mean.n.tolist()) == ([8.0], [3000])
    assert mean.power_kw == pytest.approx([801])
    assert mode.power_kw == pytest.approx([701])
    assert mode.uncertainty_kw == pytest.approx([20 / 12**0.5])


def test_ten_minute_means_bend_a_parabola_by_the_wind_s_variance():
    # Equation 9. The last block is half empty, and does not count.
    wind_speed_ms = np.tile([6.0, 10.0], 1050)
    curve = ten_minute_curve(each_second(wind_speed_ms, 10 * wind_speed_ms**2), 1, 0.5)
    assert curve.n.tolist() == [3]
    assert curve.power_kw == pytest.approx([10 * (8**2 + 2**2)])


def test_the_bin_average_s_error_allows_for_autocorrelation():
    level = PointCurve(np.array([0.0, 30.0]), np.array([1000.0, 1000.0]))
    run = simulate_relaxation(200_000, curve=level, turbulence=0.01)
    found = points(analysed(run), run, "bin_average")
    # The mean of T seconds of this process has the variance 2σ²/(αT).
    expected_kw = 60 * np.sqrt(2 / (0.2 * found.n))
    assert (found.uncertainty_kw / expected_kw).mean() == pytest.approx(1, abs=0.2)
