import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.records.density import (
    air_density,
    normalise_wind_speed,
    standard_pressure_hpa,
)


def test_a_point_is_the_mean_of_a_bin_centred_on_a_half_metre():
    wind = np.array([4.75, 5.0, 5.19, 5.25, 5.3, 9.0])
    curve = bin_curve(wind, np.array([100.0, 200, 300, 1, 1, 1]))
    assert (curve.bin_ms.tolist(), curve.n.tolist()) == ([5.0], [3])
    assert curve.wind_speed_ms[0] == pytest.approx(4.98)
    assert curve.power_kw[0] == 200
    assert curve.uncertainty_kw[0] == pytest.approx(100 / 3**0.5)


@given(st.lists(st.tuples(st.floats(0, 30), st.floats(-50, 3000))))
def test_binning_conserves_records_and_energy(pairs):
    wind, power = np.array(pairs).reshape(-1, 2).T
    curve = bin_curve(wind, power, min_records=1)
    assert curve.n.sum() == len(pairs)
    assert (curve.n * curve.power_kw).sum() == pytest.approx(power.sum(), abs=1e-6)


def test_no_wind_speed_gives_no_power_even_on_a_single_point():
    assert np.isnan(PointCurve(np.array([5.0]), np.array([9.0])).power_at(np.array([np.nan])))


def test_density_of_half_humid_standard_air():
    density = air_density(np.array(15.0), np.array(1013.25), np.array(50.0))
    assert density == pytest.approx(1.2212, abs=5e-5)
    assert standard_pressure_hpa(1000) == pytest.approx(898.75, abs=0.05)


def test_reproduces_the_curve_of_the_power_curve_working_group(real_data):
    rows = pd.read_csv(next((real_data / "pcwg").glob("*.dat")), sep="\t", na_values=[-99.99])
    speeds = rows["Mast - 89.1m Wind Speed Mean"] / rows["Mast - 40.0m Wind Speed Mean"]
    shear = np.log(speeds) / np.log(89.1 / 40)
    turbulence = rows["Mast - 96.0m Turbulence Intensity"]
    rows = rows[
        (rows["Turbine Power"] > 0) & turbulence.between(0.1, 0.14) & shear.between(0.15, 0.25)
    ]
    wind = normalise_wind_speed(
        rows["Turbine Wind Speed Mean"].to_numpy(), rows["Turbine Density"].to_numpy()
    )
    curve = bin_curve(wind, rows["Turbine Power"].to_numpy(), width_ms=1, min_records=10)
    published = pd.read_csv(real_data / "reference/pcwg-binned-curve.csv")
    np.testing.assert_allclose(curve.wind_speed_ms, published.wind_speed_ms, atol=1e-4, rtol=0)
    np.testing.assert_allclose(curve.power_kw, published.power_kw, atol=1e-4, rtol=0)
