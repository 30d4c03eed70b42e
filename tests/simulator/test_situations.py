import tomllib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.states import State
from windvitals.simulator.clock import in_hours
from windvitals.simulator.data_faults import (
    ClockOffset,
    Fahrenheit,
    FilledGap,
    NorthAveraging,
    Renamed,
    Rescaled,
    SensorOffset,
)
from windvitals.simulator.exports import SCADA_HEADERS, write_site
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import (
    ColdSpell,
    Curtailment,
    DataGap,
    Derating,
    FrozenSensor,
    IceStandstill,
    Icing,
    PerformanceLoss,
    Stop,
)
from windvitals.simulator.ice import ice_storm
from windvitals.simulator.orders import (
    BatStops,
    MovingSetpoint,
    NoiseMode,
    OrderedStops,
    SectorStops,
    ShadowStops,
)

SPEC = FarmSpec(turbines=2, first_month="2022-07", months=1, routine_stops_per_month=0)
WHEN = ("T01", "2022-07-05", "2022-07-25")
ORDERS = [BatStops, MovingSetpoint, NoiseMode, OrderedStops, SectorStops, ShadowStops]
DATA_FAULTS = [ClockOffset, Fahrenheit, FilledGap, NorthAveraging, Renamed, Rescaled, SensorOffset]
TRUE_FAULTS = [Curtailment, Derating, IceStandstill, Icing, PerformanceLoss, Stop]
HEALTHY = simulate(SPEC).readings("T01")
STAMPS = pd.DatetimeIndex(HEALTHY.time)
DURING = (STAMPS >= WHEN[1]) & (STAMPS < WHEN[2])  # noqa: SIM300


def farm_with(*faults, **spec):
    return simulate(replace(SPEC, faults=faults, **spec))


def run(*faults):
    return farm_with(*faults).run("T01")


def causes(truth):
    return {cause for cause, lost_kw in truth.lost_kw.items() if lost_kw.any()}


def assert_stands_just_in(rows, readings, truth):
    windy = HEALTHY.power_kw > 50
    np.testing.assert_array_equal(readings.power_kw[windy] < 0, rows[windy])
    assert (readings.pitch_deg[rows & windy] > 80).all()
    assert (truth.state[rows & (truth.wind_speed_ms > 4)] == State.CURTAILED).all()


plans = st.lists(
    st.tuples(st.sampled_from(ORDERS + TRUE_FAULTS), st.integers(1, 15), st.integers(16, 31))
)


@given(plans)
def test_orders_and_faults_on_top_of_each_other_add_up_to_the_power_that_is_gone(plan):
    readings, truth = run(*(kind(None, f"2022-07-{a:02d}", f"2022-07-{b}") for kind, a, b in plan))
    gone_kw = HEALTHY.power_kw - readings.power_kw
    np.testing.assert_allclose(sum(truth.lost_kw.values()), gone_kw, atol=0.011)
    assert min(lost_kw.min() for lost_kw in truth.lost_kw.values()) >= 0
    assert readings.power_kw.min() > -10


@pytest.mark.parametrize("kind", ORDERS)
def test_all_that_an_order_costs_is_curtailed(kind):
    assert causes(run(kind(*WHEN))[1]) == {"curtailed"}


@pytest.mark.parametrize("kind", DATA_FAULTS)
def test_a_fault_of_the_data_loses_nothing(kind):
    assert not causes(run(kind(*WHEN))[1])


@pytest.mark.parametrize("kind", ORDERS + DATA_FAULTS)
def test_a_situation_spares_the_neighbour_and_does_not_depend_on_later_months(kind):
    fault = kind("T01", "2022-07-05")
    short, longer = farm_with(fault), farm_with(fault, months=2).readings("T01")
    ours, theirs, healthy = short.readings("T01"), short.readings("T02"), simulate(SPEC)
    for signal in SCADA_HEADERS:
        np.testing.assert_array_equal(getattr(longer, signal)[: len(ours)], getattr(ours, signal))
    np.testing.assert_array_equal(theirs.power_kw, healthy.readings("T02").power_kw)
    assert fault.describe().startswith("T01 ")


@pytest.mark.parametrize("logged", [False, True])
def test_ordered_stops_show_in_the_set_point_and_if_asked_in_the_log(logged):
    farm = farm_with(OrderedStops(*WHEN, logged=logged))
    readings, truth = farm.run("T01")
    ordered = DURING & (STAMPS.day_of_week >= 5) & (STAMPS.hour >= 10) & (STAMPS.hour < 16)
    assert_stands_just_in(ordered, readings, truth)
    np.testing.assert_array_equal(readings.power_setpoint_kw, np.where(ordered, 0, 2050))
    np.testing.assert_array_equal(readings.curtailment_s, 600 * ordered * logged)
    assert (farm.alarms().category == "curtailment").sum() == 6 * logged


def test_a_moving_set_point_leaves_the_power_between_the_old_and_the_new_limit():
    readings, _ = run(MovingSetpoint(*WHEN, every_days=1))
    new = np.minimum(readings.power_setpoint_kw, HEALTHY.power_kw)[1:]
    old = np.minimum(readings.power_setpoint_kw[:-1], HEALTHY.power_kw[1:])
    power_kw = readings.power_kw[1:]
    assert (power_kw > np.minimum(old, new) - 20).all()
    assert (power_kw < np.maximum(old, new) + 20).all()
    assert (power_kw > new + 50).sum() > 20
    assert (power_kw < new - 50).sum() > 20


def test_bats_stop_the_turbine_in_warm_calm_nights():
    night = (STAMPS.hour >= 20) | (STAMPS.hour < 5)
    calm, warm = HEALTHY.wind_speed_ms < 6.005, HEALTHY.temperature_c > 16.005
    rule = BatStops(*WHEN, wind_below_ms=6.005, temperature_above_c=16.005)
    assert_stands_just_in(DURING & night & calm & warm, *run(rule))


def test_a_sector_may_span_north():
    inside = (HEALTHY.wind_direction_deg > 250.005) | (HEALTHY.wind_direction_deg < 20.005)
    rule = SectorStops(*WHEN, from_deg=250.005, to_deg=20.005, wind_above_ms=None)
    assert_stands_just_in(DURING & inside, *run(rule))


def test_shadow_stops_come_on_some_days_and_only_in_their_months():
    stopped = STAMPS[run(ShadowStops(*WHEN, hours="07:00-08:00"))[0].pitch_deg > 80]
    assert set(stopped.hour) == {7}
    assert 6 < stopped.day.nunique() < 18
    assert not causes(run(ShadowStops(*WHEN, months=(6, 8)))[1])


def test_a_noise_mode_lowers_the_top_of_the_curve_at_night():
    readings, _ = run(NoiseMode(*WHEN, share_of_rated=0.7))
    quiet = DURING & ((STAMPS.hour >= 22) | (STAMPS.hour < 6))
    same = ~quiet | (HEALTHY.power_kw < 300)
    np.testing.assert_array_equal(readings.power_kw[same], HEALTHY.power_kw[same])
    assert readings.power_kw[quiet].max() == pytest.approx(0.7 * 2050, rel=0.02)


@pytest.mark.parametrize(("day", "hours"), [("2022-06-21", 16.75), ("2022-12-21", 7.75)])
def test_the_day_is_as_long_as_at_52_degrees_north(day, hours):
    time = np.datetime64(day, "s") + np.arange(144) * np.timedelta64(600, "s")
    light = np.flatnonzero(~in_hours(time, "sunset-sunrise"))
    assert len(light) / 6 == pytest.approx(hours, abs=0.2)
    assert (light.mean() + 0.5) / 6 == pytest.approx(12 - 9 / 15, abs=0.15)


def test_a_logged_stop_wins_over_an_order():
    assert causes(run(Stop(*WHEN), OrderedStops(*WHEN))[1]) == {"alarm"}


def test_an_ice_storm_brings_frost_then_fading_power_then_a_standstill():
    frost, ice = ice_storm(SPEC, "T01", "2022-07-05", days=2)
    readings, truth = run(frost, ice)
    iced = np.flatnonzero(ice.active(truth.time))
    assert len(iced) == 2 * 144
    assert readings.temperature_c[frost.active(truth.time)].max() < 0
    np.testing.assert_allclose(truth.power_kw[iced[:18]], truth.healthy_kw[iced[:18]] / 2)
    assert truth.power_kw[iced[:18]].min() > 100
    assert readings.power_kw[iced[18:]].max() < 0
    assert causes(truth) == {"icing"}
    assert not readings.alarm_s.any()


def test_a_thermometer_sticks_jumps_drifts_or_turns_to_fahrenheit():
    true_c = HEALTHY.temperature_c[DURING]
    for fault, expected_c in {
        FrozenSensor(*WHEN, signals=("temperature_c",), at=0): 0,
        SensorOffset(*WHEN, by=-7): true_c - 7,
        SensorOffset(*WHEN, by=8, ramp_days=20): true_c + np.arange(2880) / 360,
        Fahrenheit(*WHEN): true_c * 9 / 5 + 32,
    }.items():
        readings, truth = run(fault)
        np.testing.assert_allclose(readings.temperature_c[DURING], expected_c, atol=0.006)
        assert not truth.unmeasured.any()


@pytest.mark.parametrize("factor", [0.001, -1, 1000])
def test_rescaled_power_is_not_measured(factor):
    readings, truth = run(Rescaled(*WHEN, factor=factor))
    np.testing.assert_allclose(readings.power_kw, HEALTHY.power_kw * np.where(DURING, factor, 1))
    np.testing.assert_array_equal(truth.unmeasured, DURING)


@pytest.mark.parametrize("fill", ["zeros", "line", "last"])
def test_a_filled_gap_is_missing_whatever_fills_it(fill):
    readings, truth = run(FilledGap(*WHEN, fill=fill))
    for signal in SCADA_HEADERS:
        before, after = getattr(HEALTHY, signal)[[4 * 144 - 1, 24 * 144]]
        expected = {"zeros": 0, "last": before, "line": np.linspace(before, after, 2882)[1:-1]}
        np.testing.assert_allclose(getattr(readings, signal)[DURING], expected[fill], atol=0.006)
    np.testing.assert_array_equal(truth.unmeasured, DURING)
    np.testing.assert_array_equal(truth.state == State.MISSING, DURING)


def test_gaps_and_frozen_power_are_not_measured():
    for fault in (DataGap(*WHEN), FrozenSensor(*WHEN, signals=("power_kw",))):
        np.testing.assert_array_equal(run(fault)[1].unmeasured, DURING)


@pytest.mark.parametrize("slots", [6, -12])
def test_a_wrong_clock_moves_the_records_and_leaves_a_gap(slots):
    readings, truth = run(ClockOffset(*WHEN, minutes=10 * slots))
    stamped = np.flatnonzero(DURING) + slots
    np.testing.assert_array_equal(readings.power_kw[stamped], HEALTHY.power_kw[DURING])
    np.testing.assert_array_equal(truth.unmeasured, np.isnan(readings.power_kw))
    assert truth.unmeasured.sum() == abs(slots)


def test_directions_near_north_are_averaged_as_plain_numbers():
    true_deg = np.array([0.0, 5, 90, 180, 352])
    samples = np.random.default_rng(0).normal(true_deg, 10, (100_000, 5)) % 360
    signals = {"wind_direction_deg": true_deg}
    NorthAveraging(None, "2022").spoil(signals, HEALTHY.time[:5])
    np.testing.assert_allclose(signals["wind_direction_deg"], samples.mean(axis=0), atol=2)


def test_the_site_has_the_new_name_the_declared_rules_and_no_elevation(tmp_path):
    faults = (
        Renamed("T02", "2022-07-10", to="WTG02", declared=True),
        Stop("T02", "2022-07-12", "2022-07-13"),
        BatStops(*WHEN, declared=True),
        NoiseMode(*WHEN),
    )
    write_site(farm_with(*faults), tmp_path, monthly_files=False, elevation=False)
    site = tomllib.loads((tmp_path / "site.toml").read_text(encoding="utf-8"))
    assert site["operating_rules"] == [
        {
            "name": "bats",
            "turbines": ["T01"],
            "from": "2022-07-05 00:00",
            "to": "2022-07-25 00:00",
            "hours": "20:00-05:00",
            "wind_below_ms": 6.5,
            "temperature_above_c": 10,
        }
    ]
    assert "elevation_m" not in site["site"]
    assert site["scada"][0]["rename"] == site["alarms"][0]["rename"] == {"WTG02": "T02"}
    rows = pd.read_csv(tmp_path / "data" / "scada.csv").Turbine.value_counts()
    assert rows.to_dict() == {"T01": 31 * 144, "T02": 9 * 144, "WTG02": 22 * 144}
    log = pd.read_csv(tmp_path / "data" / "alarms.csv", dtype=str)
    assert list(log.Turbine[log.Code == "5100"]) == ["WTG02"]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ClockOffset(*WHEN, minutes=15), "whole records"),
        (lambda: FilledGap(*WHEN, fill="mean"), "filled with"),
        (lambda: Renamed(None, "2022-07"), "one turbine"),
        (lambda: ColdSpell(*WHEN), "share their weather"),
        (lambda: run(BatStops(*WHEN, hours="night")), "not hours"),
        (lambda: ice_storm(SPEC, "T01", "2023"), "earlier date"),
    ],
)
def test_an_impossible_situation_is_refused(make, message):
    with pytest.raises(ValueError, match=message):
        make()
