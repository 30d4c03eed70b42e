"""The faults that have a cause to be named, each against a formula."""

import tomllib

import numpy as np
import pandas as pd
import pytest

from windvitals.config.events import Event
from windvitals.config.site import SiteConfig
from windvitals.config.states import State
from windvitals.simulator.controller_faults import (
    CutInChange,
    CutOutChange,
    HeatDerating,
    PitchChange,
    PowerLimitChange,
    RotorSpeedChange,
)
from windvitals.simulator.exports import write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import Stop, VaneOffset
from windvitals.simulator.rotor_faults import Ageing, LossInHours, LossInSector, Upgrade, YawError

WHEN = ("T01", "2022-01-05", "2022-02-25")
RATED_KW = 2050


def farm_with(*faults, **spec):
    spec = {"turbines": 2, "months": 2, "mean_wind_ms": 8, "routine_stops_per_month": 0} | spec
    return simulate(FarmSpec(faults=faults, **spec))


def during(fault, **spec):
    """Healthy and faulty readings while the fault lasts."""
    healthy, faulty = (
        farm.readings("T01") for farm in (farm_with(**spec), farm_with(fault, **spec))
    )
    rows = fault.active(healthy.time)
    return healthy[rows], faulty[rows]


def part_load(readings):
    return (readings.power_kw > 200) & (readings.power_kw < 500)


def kept_at_part_load(healthy, faulty, rows=True):
    rows = part_load(healthy) & rows
    assert rows.sum() > 50
    return faulty.power_kw[rows] / healthy.power_kw[rows]


def turn_deg(to_deg, from_deg):
    return (to_deg - from_deg + 180) % 360 - 180


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (PitchChange(*WHEN), "underperformance"),
        (RotorSpeedChange(*WHEN), "underperformance"),
        (PowerLimitChange(*WHEN), "underperformance"),
        (CutInChange(*WHEN), "stopped"),
        (CutOutChange(*WHEN, cut_out_ms=15), "stopped"),
        (HeatDerating(*WHEN, above_c=2), "derated"),
        (YawError(*WHEN), "underperformance"),
        (LossInHours(*WHEN), "underperformance"),
        (LossInSector(*WHEN), "underperformance"),
        (Ageing(*WHEN, pct_per_year=20), "underperformance"),
        (Upgrade(*WHEN), "underperformance"),
    ],
    ids=lambda given: given if isinstance(given, str) else type(given).__name__,
)
def test_the_true_loss_is_the_energy_missing_from_the_records(fault, cause):
    farm, (healthy, faulty) = farm_with(fault), during(fault)
    gone_kwh = (healthy.power_kw - faulty.power_kw).sum() / 6
    effect, months = farm.effect_of(fault), farm.truth("T01").monthly()
    assert abs(gone_kwh) > 1000
    assert effect.lost_kwh == pytest.approx(gone_kwh, abs=1)
    assert effect.change_pct == pytest.approx(-600 * gone_kwh / healthy.power_kw.sum(), abs=0.001)
    assert months[f"{cause}_kwh"].sum() == pytest.approx(gone_kwh, abs=1)
    assert fault.describe().startswith("T01 ")
    np.testing.assert_array_equal(farm.truth("T02").power_kw, farm_with().truth("T02").power_kw)


def test_the_rotor_speed_is_that_of_la_haute_borne():
    """Medians of its records of January 2018."""
    readings = farm_with(Stop("T01", "2022-01-02", "2022-01-03")).readings("T01")
    for power_kw, real_rpm in {35: 9.2, 400: 14.1, 700: 16.3, 1100: 17.1, 2040: 17.2}.items():
        near = np.abs(readings.power_kw - power_kw) < 20
        assert np.median(readings.rotor_speed_rpm[near]) == pytest.approx(real_rpm, abs=0.5)
    assert 0.1 < readings.rotor_speed_rpm[np.abs(readings.power_kw - 400) < 20].std() < 0.4
    assert not readings.rotor_speed_rpm[144:288].any()


def test_the_same_power_takes_more_speed_in_summer_by_the_cube_root_of_density():
    farm = farm_with(months=7)
    readings = farm.readings("T01")
    at_fixed_power = readings.rotor_speed_rpm / np.cbrt(np.maximum(readings.power_kw, 1))
    month = pd.DatetimeIndex(readings.time).month
    january, july = (part_load(readings) & (month == number) for number in (1, 7))
    density = farm.weather.air_density_kgm3
    swing = at_fixed_power[july].mean() / at_fixed_power[january].mean()
    assert swing == pytest.approx(np.cbrt(density[january].mean() / density[july].mean()), abs=4e-3)
    assert 1.015 < swing < 1.035


@pytest.mark.parametrize("by_deg", [1.5, -1.0])
def test_a_fine_pitch_change_shows_at_part_load_alone(by_deg):
    healthy, faulty = during(PitchChange(*WHEN, by_deg=by_deg, loss_pct=2))
    moved_deg = faulty.pitch_deg - healthy.pitch_deg
    np.testing.assert_allclose(moved_deg[part_load(healthy)], by_deg, atol=0.011)
    np.testing.assert_allclose(kept_at_part_load(healthy, faulty), 0.98, atol=1e-3)
    full_load = (healthy.pitch_deg > 10) & (healthy.pitch_deg < 80)
    assert np.abs(moved_deg[full_load]).max() < 0.3
    np.testing.assert_allclose(faulty.power_kw[full_load], healthy.power_kw[full_load], rtol=1e-3)


def test_a_speed_setting_moves_the_ramp_and_the_top_apart():
    healthy, faulty = during(RotorSpeedChange(*WHEN, by_pct=-3, top_pct=2, loss_pct=0))
    ratio = faulty.rotor_speed_rpm / np.maximum(healthy.rotor_speed_rpm, 0.1)
    assert np.median(ratio[part_load(healthy)]) == pytest.approx(0.97, abs=1e-3)
    assert np.median(ratio[healthy.power_kw > 1800]) == pytest.approx(1.02, abs=1e-3)


@pytest.mark.parametrize("share", [0.9, 1.05])
def test_the_curve_levels_off_at_a_new_power_limit(share):
    healthy, faulty = during(PowerLimitChange(*WHEN, share_of_rated=share))
    strong = healthy.wind_speed_ms > 16
    assert np.median(faulty.power_kw[strong]) == pytest.approx(share * RATED_KW, rel=3e-3)
    assert np.sign(np.median((faulty.pitch_deg - healthy.pitch_deg)[strong])) == np.sign(1 - share)
    np.testing.assert_allclose(kept_at_part_load(healthy, faulty), 1, atol=1e-3)


@pytest.mark.parametrize(
    ("fault", "limit_ms", "side"),
    [(CutInChange(*WHEN, cut_in_ms=5), 5, -1), (CutOutChange(*WHEN, cut_out_ms=15), 15, 1)],
)
def test_the_turbine_stands_feathered_beyond_a_new_wind_limit(fault, limit_ms, side):
    healthy, faulty = during(fault)
    beyond_ms = side * (healthy.wind_speed_ms - limit_ms)
    stands, runs = beyond_ms > 0.31, beyond_ms < -0.31
    assert faulty.power_kw[stands].max() < 0 == faulty.rotor_speed_rpm[stands].max()
    assert faulty.pitch_deg[stands].min() > 80
    np.testing.assert_array_equal(faulty.power_kw[runs], healthy.power_kw[runs])


def test_the_limit_falls_with_every_degree_of_heat():
    fault = HeatDerating(*WHEN, above_c=20, pct_per_c=5)
    healthy, faulty = during(fault, mean_temperature_c=28)
    limit_kw = RATED_KW * (1 - 0.05 * np.maximum(healthy.temperature_c - 20, 0))
    np.testing.assert_allclose(faulty.power_kw, np.minimum(healthy.power_kw, limit_kw), rtol=0.01)
    truth = farm_with(fault, mean_temperature_c=28).truth("T01")
    np.testing.assert_array_equal(truth.state == State.DERATED, truth.lost_kw["derated"] > 1e-9)


def test_a_yaw_error_looks_like_a_vane_offset_but_costs_the_squared_cosine():
    healthy, askew = during(YawError(*WHEN, by_deg=-30))
    _, turned = during(VaneOffset(*WHEN, offset_deg=-30))
    for signal in ("wind_direction_deg", "nacelle_direction_deg"):
        moved_deg = turn_deg(getattr(askew, signal), getattr(healthy, signal))
        np.testing.assert_allclose(moved_deg, -30, atol=0.011)
        np.testing.assert_array_equal(getattr(askew, signal), getattr(turned, signal))
    np.testing.assert_allclose(kept_at_part_load(healthy, askew), 0.75, atol=1e-3)
    np.testing.assert_array_equal(turned.power_kw, healthy.power_kw)


def test_the_wake_lies_on_the_true_bearing_when_the_whole_farm_is_off_north():
    farm = farm_with(VaneOffset(None, "2022-01", offset_deg=20), months=6)
    (first, truth), second = farm.run("T01"), farm.readings("T02")
    error_deg = turn_deg(first.wind_direction_deg, farm.weather.direction_deg)
    assert error_deg.mean() == pytest.approx(truth.north_offset_deg[0], abs=0.1)
    assert error_deg.mean() == pytest.approx(20, abs=9)
    # T02 stands five diameters south of T01, and one east.
    bearing_deg = 180 - np.degrees(np.arctan(1 / 5))
    off_deg = turn_deg(first.wind_direction_deg - error_deg.mean(), bearing_deg)
    waked = (first.wind_speed_ms < 0.82 * second.wind_speed_ms) & (np.abs(off_deg) < 40)
    assert np.median(off_deg[waked]) == pytest.approx(0, abs=2)


def test_a_loss_stays_in_its_hours():
    healthy, faulty = during(LossInHours(*WHEN, hours="22:00-06:00", loss_pct=20))
    night = np.isin(pd.DatetimeIndex(healthy.time).hour, [22, 23, 0, 1, 2, 3, 4, 5])
    np.testing.assert_allclose(kept_at_part_load(healthy, faulty, night), 0.8, atol=1e-3)
    np.testing.assert_array_equal(faulty.power_kw[~night], healthy.power_kw[~night])


def test_a_loss_stays_in_its_sector_across_north():
    fault = LossInSector(*WHEN, from_deg=250, to_deg=20, loss_pct=20)
    (healthy, faulty), weather = during(fault), farm_with().weather
    direction_deg = weather.direction_deg[fault.active(weather.time)]
    inside = (direction_deg >= 250) | (direction_deg < 20)
    np.testing.assert_allclose(kept_at_part_load(healthy, faulty, inside), 0.8, atol=1e-3)
    np.testing.assert_array_equal(faulty.power_kw[~inside], healthy.power_kw[~inside])


def test_ageing_grows_evenly():
    healthy, faulty = during(Ageing(None, "2022-01", pct_per_year=36.525))
    days = np.arange(len(healthy))[part_load(healthy)] / 144
    np.testing.assert_allclose(kept_at_part_load(healthy, faulty), 1 - days / 1000, atol=1e-3)


def test_a_toggled_upgrade_acts_in_the_periods_that_the_site_lists(tmp_path):
    upgrade = Upgrade(*WHEN, gain_pct=4, anemometer_pct=3, toggle_h=5, declared=True)
    farm, (healthy, upgraded) = farm_with(upgrade), during(upgrade)
    on = np.arange(len(healthy)) // 30 % 2 == 0
    np.testing.assert_allclose(kept_at_part_load(healthy, upgraded, on), 1.04, atol=1e-3)
    np.testing.assert_array_equal(upgraded.power_kw[~on], healthy.power_kw[~on])
    reads_ms = healthy.wind_speed_ms * np.where(on, 1.03, 1)
    np.testing.assert_allclose(upgraded.wind_speed_ms, reads_ms, atol=0.011)
    gain_pct = 100 * (upgraded.power_kw[on].sum() / healthy.power_kw[on].sum() - 1)
    assert farm.effect_of(upgrade).change_pct == pytest.approx(gain_pct, abs=0.001)

    write_site(farm, tmp_path)
    (entry,) = tomllib.loads((tmp_path / "site.toml").read_text("utf-8"))["events"]
    periods = pd.read_csv(tmp_path / entry["toggle"], parse_dates=["start", "end"])
    listed = pd.IntervalIndex.from_arrays(periods["start"], periods["end"], closed="left")
    np.testing.assert_array_equal(listed.get_indexer(healthy.time) >= 0, on)


def test_the_journal_is_written_into_the_site_file(tmp_path):
    repair = Event(name='the "new" vane', kind="repair", turbines="T02", date="2022-01-20")
    kits = (Upgrade(name, "2022-02-03", name="kit", declared=True) for name in ("T01", "T02"))
    write_site(farm_with(*kits, Upgrade(*WHEN), events=(repair,)), tmp_path)
    config = SiteConfig.model_validate(tomllib.loads((tmp_path / "site.toml").read_text("utf-8")))
    kit = Event(name="kit", kind="upgrade", turbines=("T01", "T02"), date="2022-02-03")
    assert config.events == (repair, kit)
