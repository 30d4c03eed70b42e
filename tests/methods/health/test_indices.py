import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.health.indices import curve_gap, health, with_empty_bins

LINE = PointCurve(np.array([4.0, 14.0]), np.array([0.0, 2000.0]))


def month(low_ms, high_ms, share=1.0, records=2000):
    wind = np.linspace(low_ms, high_ms, records)
    return wind, share * LINE.power_at(wind), np.ones(records)


@given(st.floats(0.3, 1.2), st.floats(8, 14))
def test_a_uniform_loss_is_the_ratio_in_calm_and_windy_months(share, top_ms):
    indices = health(*month(4, top_ms, share), LINE)
    assert (indices.area_ratio, indices.energy_ratio) == pytest.approx((share, share))


def test_an_offset_is_the_distance():
    wind = np.arange(4.0, 14.5, 0.5)
    gap = curve_gap(PointCurve(wind, LINE.power_at(wind) - 50), LINE)
    assert (gap.distance_kw, gap.reference_area_kw_ms) == pytest.approx((50, 10_000))
    assert gap.area_ratio == pytest.approx(0.95)


def test_winds_beyond_the_reference_do_not_count():
    wind, power, gain = month(4, 24)
    power[wind > 14] = 500
    assert health(wind, power, gain, LINE).energy_ratio == pytest.approx(1)


def test_a_stall_turbine_in_thin_air_is_not_sick():
    wind, power, gain = month(4, 14)
    indices = health(wind, power * 0.9, gain * 0.9, LINE)
    assert (indices.area_ratio, indices.energy_ratio) == pytest.approx((1, 1))


@pytest.mark.parametrize(
    ("records", "reference", "status"),
    [
        (month(4, 14, records=0), LINE, "no_data"),
        (month(4, 14, records=200), LINE, "too_few_hours"),
        (month(5, 6), LINE, "too_few_bins"),
        (month(4, 14), PointCurve(np.empty(0), np.empty(0)), "no_reference"),
    ],
)
def test_too_little_data_gives_no_index_and_a_reason(records, reference, status):
    indices = health(*records, reference)
    assert indices.status == status
    assert np.isnan([indices.area_ratio, indices.distance_kw, indices.energy_ratio]).all()


def test_an_empty_bin_is_interpolated_from_its_neighbours():
    curve = with_empty_bins(bin_curve(np.repeat([5.0, 6.0], 3), np.repeat([100.0, 300.0], 3)))
    assert curve.power_kw.tolist() == [100, 200, 300]
    assert curve.n.tolist() == [3, 0, 3]
