"""Power in another turbulence: PCWG's answer, the table, the curve method and verification."""

from dataclasses import astuple, replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.curves import simulated
from windvitals.config.site import TurbineType
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.turbulence import GustTable, in_gusts, power_in_turbulence
from windvitals.methods.warranty.turbulence import in_warranted_turbulence
from windvitals.simulator.spec import FarmSpec

GRID_MS = np.arange(3, 25.5, 0.5)


def gusty_kw(wind_ms, intensity):
    """A 90 m rotor of 2 MW with a sharp knee, averaged over the gusts by quadrature."""
    sigmas = np.linspace(-5, 5, 2001)
    gusts_ms = np.multiply.outer(wind_ms, 1 + intensity * sigmas)
    steady_kw = np.where(gusts_ms > 2.5, np.minimum(1.75 * gusts_ms**3, 2000), 0)
    return np.average(steady_kw, axis=-1, weights=np.exp(-(sigmas**2) / 2))


CURVE = PointCurve(GRID_MS, gusty_kw(GRID_MS, 0.1))
TURBINE = Turbine("T", 2000, rotor_diameter_m=90, warranted=CURVE, warranted_turbulence=0.1)


def moved_kw(wind_ms, intensity):
    return power_in_turbulence(GRID_MS, CURVE.power_kw, 0.1, 90, wind_ms, intensity)


def test_pcwgs_published_answer(real_data):
    records = pd.read_csv(real_data / "pcwg/turbulence.csv.gz")
    curve = pd.read_csv(real_data / "pcwg/warranted-curve.csv")
    points, wind_ms = (curve.wind_speed_ms, curve.power_kw), records.wind_speed_ms
    power_kw = power_in_turbulence(*points, 0.1, 90, wind_ms, records.turbulence_intensity)
    reference_kw = np.interp(wind_ms, *points, left=0, right=0)
    assert np.nansum(power_kw) / np.nansum(reference_kw) == pytest.approx(1.005831, abs=1e-4)


def test_a_parabola_in_gusts_gains_the_variance():
    speeds_ms = np.arange(0, 60, 0.05)
    mean = in_gusts(PointCurve(speeds_ms, speeds_ms**2), np.array([10.0]), 0.2)
    assert mean == pytest.approx([100 + 2**2], rel=1e-4)


@pytest.mark.parametrize("intensity", [0.05, 0.2])
def test_a_curve_is_moved_to_what_the_rotor_would_make(intensity):
    assert moved_kw(GRID_MS, intensity) == pytest.approx(gusty_kw(GRID_MS, intensity), abs=15)


@given(st.floats(3, 25), st.floats(0, 0.4))
def test_power_stays_within_the_curves_range_and_is_the_curves_at_its_own_turbulence(speed, own):
    at_own, at_reference = moved_kw(np.full(2, speed), np.array([own, 0.1]))
    assert 0 <= at_own <= CURVE.power_kw.max()
    assert at_reference == pytest.approx(CURVE.power_at(np.array(speed)))


def test_the_table_follows_the_sums_and_leaves_unknown_turbulence_alone():
    random, table = np.random.default_rng(0), GustTable.of(CURVE, 0.1, 90)
    wind_ms, intensity = random.uniform(4, 13, 500), random.uniform(0.06, 0.25, 500)
    change_kw = moved_kw(wind_ms, intensity) - CURVE.power_at(wind_ms)
    assert table.change_kw(wind_ms, intensity, 0.1) == pytest.approx(change_kw, abs=4)
    assert not table.change_kw(wind_ms, np.full(500, np.nan), 0.1).any()


def test_a_sound_turbine_in_rough_wind_meets_its_warranted_curve():
    rough_kw, intensity = gusty_kw(GRID_MS, 0.2), np.full(GRID_MS.size, 0.2)
    power_kw, used = in_warranted_turbulence(GRID_MS, rough_kw, intensity, TURBINE)
    assert (CURVE.power_kw - rough_kw).max() > 150
    assert power_kw == pytest.approx(CURVE.power_kw, abs=15)
    assert (astuple(used), used.notes()) == ((0.1, 0.2, 1), [])


@pytest.mark.parametrize(
    ("stated", "measured", "warning"),
    [
        (None, 0.2, None),
        (0.1, np.nan, "100 % of the records have no"),
        (0.1, 0.013, "median intensity of 1.3 %"),
        (0.1, 0.944, "median intensity of 94.4 %"),
    ],
)
def test_nothing_is_moved_without_two_real_turbulences(stated, measured, warning):
    turbine = replace(TURBINE, warranted_turbulence=stated)
    intensity = np.full(GRID_MS.size, measured)
    power_kw, used = in_warranted_turbulence(GRID_MS, CURVE.power_kw, intensity, turbine)
    assert power_kw.tolist() == CURVE.power_kw.tolist()
    assert [warning in note.message for note in used.notes()] == [True] * bool(warning)


def test_a_patchy_deviation_is_used_where_it_is_and_warned_of():
    intensity = np.where(np.arange(GRID_MS.size) % 3, 0.2, np.nan)
    power_kw, used = in_warranted_turbulence(GRID_MS, CURVE.power_kw, intensity, TURBINE)
    assert power_kw[::3].tolist() == CURVE.power_kw[::3].tolist()
    assert power_kw[16] > CURVE.power_kw[16] + 100
    assert used.normalised_share == pytest.approx(2 / 3)
    assert "33 % of the records" in used.notes()[0].message


def test_a_turbulence_in_per_cent_is_refused():
    with pytest.raises(ValueError, match=r"For 10 %, write 0\.10"):
        TurbineType(rated_power_kw=2000, warranted_turbulence=10)


def test_bins_moved_to_each_records_turbulence_beat_plain_bins_in_gusts():
    case = simulated(FarmSpec(turbines=1, months=5, turbulence=0.14), baseline_months=3)[0]
    rmse_kw = case.rmse_kw(case.fit()).loc["nacelle", "after_baseline"]
    assert rmse_kw["turbulence_bins"] < 0.98 * rmse_kw["iec_bins"]
