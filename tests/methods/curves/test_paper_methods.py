import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.methods.curves.samples import conditions_of, records, rms, training_of, true_kw
from windvitals.methods.curves.conditions import sector_index
from windvitals.methods.curves.models.normalised_bins import normalised_bins
from windvitals.methods.curves.models.polynomial import polynomial, polynomials_by_range
from windvitals.methods.curves.registry import FITS
from windvitals.methods.curves.sectors import row_direction_deg
from windvitals.methods.records.turbine import Turbine

WIND_MS = np.random.default_rng(0).uniform(3.75, 16, 6000)
DIRECTION_DEG = np.random.default_rng(1).uniform(0, 360, 6000)
BY_SECTOR = {
    "normalised_bins_by_sector": "normalised_bins",
    "polynomial_by_sector": "polynomial",
    "polynomial_by_range_and_sector": "polynomial_by_range",
}


def at(model, wind_ms, direction_deg=np.nan):
    wind_ms, direction_deg = np.broadcast_arrays(np.atleast_1d(wind_ms), direction_deg)
    return model.predict(conditions_of(records(wind_ms, wind_ms, wind_direction_deg=direction_deg)))


def test_each_normalised_bin_finds_its_own_exponent():
    power_kw = np.select([WIND_MS < 8.25, WIND_MS < 12.25], [2 * WIND_MS**3, 150 * WIND_MS], 2000)
    curve = normalised_bins(WIND_MS, power_kw)
    assert curve.exponent[[10, 20, 30]].tolist() == [3, 1, 0]
    assert curve.power_kw[[10, 20, 30]] == pytest.approx([250, 1500, 2000])
    assert curve.power_at(WIND_MS) == pytest.approx(power_kw)


def test_a_thin_normalised_bin_lies_between_its_neighbours():
    wind_ms = np.array([5, 5, 5, 5.5, 6, 6, 6])
    curve = normalised_bins(wind_ms, np.array([100, 100, 100, 900, 200, 200, 200.0]))
    assert curve.power_at(np.array([5.5])) == pytest.approx([150])


def test_the_polynomial_is_the_fifth_order_least_squares_fit():
    reference = np.polynomial.Polynomial.fit(WIND_MS, true_kw(WIND_MS), 5)
    fitted = polynomial(WIND_MS, true_kw(WIND_MS))
    assert fitted.power_at(WIND_MS) == pytest.approx(reference(WIND_MS), abs=1e-6)


def test_polynomials_change_over_at_the_users_breaks():
    training = training_of(records(WIND_MS, true_kw(WIND_MS)), speed_breaks_ms=[13])
    model = FITS["polynomial_by_range"](training)
    assert at(model, WIND_MS) == pytest.approx(true_kw(WIND_MS), abs=1e-6)


def test_a_range_without_records_joins_the_one_beside_it():
    assert polynomials_by_range(WIND_MS, true_kw(WIND_MS), (2, 13, 30)).breaks_ms == (13,)


@pytest.mark.parametrize("name", BY_SECTOR)
def test_sectors_are_centred_on_the_row(name):
    waked = np.abs(DIRECTION_DEG - 120) < 45
    power_kw = true_kw(WIND_MS) * np.where(waked, 0.8, 1)
    readings = records(WIND_MS, power_kw, wind_direction_deg=DIRECTION_DEG)
    model = FITS[name](training_of(readings, row_deg=30))
    assert at(model, 8.0, [74, 76, 164, 166]) == pytest.approx([1000, 800, 800, 1000], rel=0.02)


@pytest.mark.parametrize(("name", "pooled"), BY_SECTOR.items())
def test_a_thin_sector_a_thin_bin_and_an_unknown_direction_get_the_pooled_curve(name, pooled):
    direction_deg = np.where((WIND_MS < 9) & (DIRECTION_DEG < 180), 90.0, 0.0)
    direction_deg[:100] = 180
    power_kw = true_kw(WIND_MS) * np.where(direction_deg > 0, 0.8, 1)
    training = training_of(records(WIND_MS, power_kw, wind_direction_deg=direction_deg))
    model, wind_ms = FITS[name](training), [8.0, 8.0, 12.0, 8.0]
    predicted_kw = at(model, wind_ms, [180, 270, 90, np.nan])
    assert predicted_kw == pytest.approx(at(FITS[pooled](training), wind_ms))
    assert at(model, 8.0, 90) == pytest.approx([800], rel=0.02)


def test_sectors_wrap_round_north():
    direction_deg = np.array([359, 0, 29, 31, 329, np.nan])
    assert sector_index(direction_deg, 6).tolist() == [0, 0, 0, 1, 5, 6]


@pytest.mark.parametrize("bearing_deg", [20, 90, 135])
def test_the_row_runs_through_the_nearest_turbines(bearing_deg):
    step = 0.003 * np.exp(1j * np.radians(bearing_deg))
    places = [(along + 2.5j * across) * step for across in range(4) for along in range(3)]
    fleet = [Turbine(str(z), 2000, latitude=z.real, longitude=z.imag) for z in places]
    rows_deg = [row_direction_deg(turbine, fleet) for turbine in fleet]
    assert rows_deg == pytest.approx([bearing_deg] * 12, abs=0.01)


def test_without_positions_the_row_runs_north():
    fleet = [Turbine("A", 2000), Turbine("B", 2000, latitude=1, longitude=1)]
    assert [row_direction_deg(turbine, fleet) for turbine in fleet] == [0, 0]


@given(st.integers(0, 1000))
def test_the_spline_never_falls_whatever_the_records(seed):
    rng = np.random.default_rng(seed)
    readings = records(rng.uniform(3, 25, 200), rng.uniform(0, 2000, 200))
    model = FITS["monotone_spline"](training_of(readings))
    assert np.diff(at(model, np.linspace(0, 30, 601))).min() > -1e-9


def test_the_spline_follows_a_smooth_curve_closely():
    model = FITS["monotone_spline"](training_of(records(WIND_MS, true_kw(WIND_MS))))
    assert rms(at(model, WIND_MS) - true_kw(WIND_MS)) < 1


def test_the_logistic_method_recovers_kusiaks_function():
    decay = np.exp(-WIND_MS / 1.4)
    power_kw = 2000 * (1 - 8 * decay) / (1 + 400 * decay)
    model = FITS["logistic"](training_of(records(WIND_MS, power_kw)))
    assert at(model, WIND_MS) == pytest.approx(power_kw, abs=0.5)


@pytest.mark.parametrize("name", ["lmeds_cubics", "lmeds_polygon"])
def test_the_robust_curves_ignore_a_fifth_of_bad_records(name):
    power_kw = true_kw(WIND_MS) * np.where(DIRECTION_DEG < 72, 0.3, 1)
    model = FITS[name](training_of(records(WIND_MS, power_kw)))
    assert rms(at(model, WIND_MS) - true_kw(WIND_MS)) < 15
