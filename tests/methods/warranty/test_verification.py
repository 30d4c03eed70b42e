import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.findings import FindingSettings
from windvitals.config.states import State
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.air import Climate
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.warranty.assumed_air import assumed_air
from windvitals.methods.warranty.sums import valid_wind
from windvitals.methods.warranty.verification import (
    annual_energy_kwh,
    canonical_correlations,
    significance,
    verify,
)

GRID_MS = np.arange(3.0, 25.5, 0.5)
CURVE = PointCurve(GRID_MS, 2000 / (1 + np.exp(-0.8 * (GRID_MS - 8.5))))
TURBINE = Turbine("T", 2000, warranted=CURVE)


def verified(gain, days=365, settings=None, highest_ms=25, seed=0):
    """Each week's power is off by 2 %, and each record's by 30 kW."""
    random = np.random.default_rng(seed)
    day = np.repeat(np.arange(days), 100)
    wind_ms = np.minimum(random.rayleigh(6, day.size), highest_ms)
    weekly = 1 + 0.02 * random.standard_normal(days)[day // 7]
    power_kw = gain * weekly * CURVE.power_at(wind_ms) + random.normal(0, 30, day.size)
    return verify(wind_ms, power_kw, day, TURBINE, settings or FindingSettings())


def test_celeskas_table_follows_from_its_correlations(real_data):
    table = pd.read_csv(real_data / "reference" / "celeska-table-2.csv", index_col="turbine")
    table.loc["WT2", "p_2"] = 0.714  # Printed as 0.174.
    assert len(table) == 16
    for row in table.itertuples():
        test = significance(row.f1, row.f2, points=20)
        printed = (row.wilks_1, row.wilks_2, row.p_2)
        assert (test.wilks_1, test.wilks_2, test.p_2) == pytest.approx(printed, abs=0.002)


def test_bartletts_first_p_value_has_four_degrees_of_freedom():
    half = -16.5 * math.log(0.75 * 0.99) / 2
    assert significance(0.5, 0.1, 20).p_1 == pytest.approx(math.exp(-half) * (1 + half))


@given(st.integers(0, 1000))
def test_canonical_correlations_are_the_roots_of_the_textbook_eigenvalues(seed):
    both = np.random.default_rng(seed).standard_normal((20, 4)).cumsum(axis=1)
    s = np.cov(both.T)
    product = np.linalg.solve(s[:2, :2], s[:2, 2:]) @ np.linalg.solve(s[2:, 2:], s[2:, :2])
    expected = np.sqrt(np.sort(np.linalg.eigvals(product).real)[::-1])
    assert canonical_correlations(both[:, :2], both[:, 2:]) == pytest.approx(expected, abs=1e-6)


def test_annual_energy_of_constant_power_is_its_share_of_the_year():
    share = math.exp(-math.pi / 4 * (4 / 8) ** 2) - math.exp(-math.pi / 4 * (16 / 8) ** 2)
    energy_kwh = annual_energy_kwh(np.array([4.0, 9, 16]), np.full(3, 1000.0), 8)
    assert energy_kwh == pytest.approx(8760 * 1000 * share)


def test_a_turbine_ten_per_cent_low_correlates_perfectly_and_fails():
    result = verified(0.9)
    assert result.f1 > 0.999
    assert result.f2 > 0.95
    assert result.aep_ratio == pytest.approx(0.9, abs=0.01)
    assert result.verdict == "fail"


def test_the_verdict_needs_the_whole_interval_on_one_side_of_the_guarantee():
    result = verified(1.0)
    assert result.verdict == "pass"
    on_the_line = FindingSettings(guarantee_pct=100 * result.aep_ratio)
    assert verified(1.0, settings=on_the_line).verdict == "inconclusive"


def test_the_interval_allows_for_weather_that_lasts_a_week():
    results = [verified(1.0, days=182, seed=seed) for seed in range(40)]
    assert sum(r.aep_ratio_low <= 1 <= r.aep_ratio_high for r in results) >= 32
    assert max(r.aep_ratio_high - r.aep_ratio_low for r in results) < 0.03


@pytest.mark.parametrize("shortage", [{"days": 0}, {"days": 3}, {"days": 12}, {"highest_ms": 7}])
def test_too_little_data_gives_no_verdict(shortage):
    result = verified(0.9, **shortage)
    assert result.verdict == "too_little_data"
    assert math.isnan(result.aep_ratio)


def test_a_turbine_that_makes_nothing_fails_without_a_correlation():
    wind_ms = np.random.default_rng(0).rayleigh(6, 14400)
    result = verify(wind_ms, np.zeros(14400), np.arange(14400) // 144, TURBINE, FindingSettings())
    assert (result.verdict, result.aep_ratio) == ("fail", 0)
    assert math.isnan(result.f2)


def year_in(mean_ms=5.5):
    day = np.repeat(np.arange(365), 144)
    return np.random.default_rng(0).rayleigh(mean_ms * math.sqrt(2 / math.pi), day.size), day


def test_the_annual_energy_is_what_was_made_although_calms_are_not_judged():
    wind_ms, day = year_in()
    power_kw = np.where(wind_ms < 3.5, np.nan, CURVE.power_at(wind_ms))
    result = verify(wind_ms, power_kw, day, TURBINE, FindingSettings())
    assert result.mean_wind_ms == pytest.approx(wind_ms.mean())
    assert result.measured_aep_kwh == pytest.approx(np.nansum(power_kw) / 6, rel=0.02)


def test_a_loss_that_fades_at_full_load_is_weighed_by_the_real_wind_or_the_contracts():
    wind_ms, day = year_in()
    sound_kw = np.where(wind_ms < 3.5, np.nan, CURVE.power_at(wind_ms))
    power_kw = CURVE.power_at(0.977 * wind_ms) + 0 * sound_kw
    made = np.nansum(power_kw) / np.nansum(sound_kw)
    result = verify(wind_ms, power_kw, day, TURBINE, FindingSettings())
    assert (made, result.aep_ratio) == pytest.approx((0.94, 0.94), abs=0.004)
    assert result.verdict == "fail"
    agreed = verify(wind_ms, power_kw, day, TURBINE, FindingSettings(warranty_mean_wind_ms=9))
    assert (agreed.mean_wind_ms, agreed.verdict) == (9, "pass")


def test_wind_is_valid_whatever_the_turbine_did_unless_the_anemometer_is_in_doubt():
    kept = [State.LOW_WIND, State.ALARM, State.CURTAILED, State.OUT_OF_SECTOR, State.MISSING]
    state = np.array([*kept, State.MISSING, State.FROZEN, State.BAD_VALUE, State.EXCLUDED])
    wind_ms = valid_wind(np.array([1.0, 2, 3, 4, 5, 5, 6, 7, 8]), state)
    assert wind_ms[np.isfinite(wind_ms)].tolist() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("signals", "elevation_m", "density", "gain", "verdict", "assumed"),
    [
        ("temperature_c", None, 0.84, 1, "inconclusive", "elevation"),
        ("temperature_c", None, 1, 1, "pass", "elevation"),
        ("temperature_c", None, 1, 0.3, "fail", "elevation"),
        ("temperature_c", 0, 0.84, 1, "fail", None),
        ("temperature_c pressure_hpa", None, 1, 0.9, "fail", None),
        ("air_density_kgm3", None, 1, 0.9, "fail", None),
        ("", 1800, 0.8, 1, "inconclusive", "temperature"),
        ("", 0, 1, 0.85, "fail", "temperature"),
        ("", 0, 1.04, 0.94, "inconclusive", "temperature"),
        ("", 0, 1, 1.02, "pass", "temperature"),
        ("", None, 0.8, 1, "inconclusive", "elevation and temperature"),
    ],
)
def test_no_verdict_rests_on_assumed_air(signals, elevation_m, density, gain, verdict, assumed):
    climate = Climate({name: np.full(12, 1000.0) for name in signals.split()}, elevation_m or 0)
    air = assumed_air(climate, elevation_m is not None, 1.225)
    wind_ms, day = year_in(7)
    power_kw = gain * CURVE.power_at(wind_ms * np.cbrt(density))
    result = verify(wind_ms, power_kw, day, TURBINE, FindingSettings(), air)
    assert (result.verdict, result.assumed) == (verdict, assumed)
    assert any("elevation_m" in note.message for note in air.notes()) == air.elevation
