"""Each fault of the data that the simulator can plant, against its truth."""

from dataclasses import replace
from datetime import date
from functools import lru_cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.filters import FilterSettings
from windvitals.config.signals import SIGNALS
from windvitals.methods.records.calendar import Span
from windvitals.methods.sensors.checks import believable, check_mast, check_turbine
from windvitals.methods.sensors.directions import across_north
from windvitals.methods.sensors.faults import possible
from windvitals.methods.sensors.fills import on_line
from windvitals.methods.sensors.usual import fit_usual
from windvitals.simulator.data_faults import (
    ClockOffset,
    Fahrenheit,
    FilledGap,
    NorthAveraging,
    Rescaled,
    SensorOffset,
)
from windvitals.simulator.farm import FarmSpec, simulate
from windvitals.simulator.faults import (
    AnemometerShift,
    Curtailment,
    Derating,
    FrozenSensor,
    Icing,
    PerformanceLoss,
    Stop,
)

pytestmark = pytest.mark.filterwarnings("error")

SPAN = Span(date(2022, 1, 1), date(2023, 1, 1), "UTC")
*_, (_, JANUARY) = SPAN.by_month()
BASELINE = slice(JANUARY.start)
WHEN = ("T01", "2023-01-08", "2023-01-22")
DURING = Stop(*WHEN).active(SPAN.time[JANUARY])


simulated = lru_cache(4)(simulate)


@lru_cache(12)
def signals_of(spec, name):
    readings = vars(simulated(spec).readings(name))
    return {n: readings[n] for n in SIGNALS if n in readings and n != "air_density_kgm3"}


def check(*faults, turbines=3, change=None, name="T01", unchecked=(), **spec):
    """January 2023 of one turbine, after a year of baseline."""
    sound = FarmSpec(turbines=turbines, months=13, **spec)
    turbine, stations = simulated(sound).turbine(name), {}
    for n in sound.names:
        own_faults = tuple(fault for fault in faults if fault.turbine in (n, None))
        stations[n] = dict(signals_of(replace(sound, faults=own_faults), n))
    for signals in stations.values() if change else ():
        change(signals)
    own = stations.pop(name)

    def cut(signals, rows):
        return {n: values[rows] for n, values in signals.items()}

    def others(rows):
        return {n: possible(cut(s, rows), turbine.rated_power_kw) for n, s in stations.items()}

    baseline = believable(possible(cut(own, BASELINE), turbine.rated_power_kw), turbine)
    usual = fit_usual(baseline, others(BASELINE), SPAN.month_of_year[BASELINE], turbine)
    month = cut(own, JANUARY)
    return check_turbine(month, others(JANUARY), usual, 1, turbine, FilterSettings(), unchecked)


def named(found):
    return [(fault.signal, fault.symptom.value) for fault in found.faults]


@pytest.mark.parametrize("turbines", [1, 3])
@pytest.mark.parametrize(
    ("fault", "signal", "symptom", "size"),
    [
        (FilledGap(*WHEN, fill="zeros"), "power_kw", "zeros", None),
        (FilledGap(*WHEN, fill="line"), "power_kw", "line", None),
        (FilledGap(*WHEN, fill="last"), "power_kw", "stuck", None),
        (FilledGap(*WHEN, fill="line", signals=("wind_speed_ms",)), "wind_speed_ms", "line", None),
        (FrozenSensor(*WHEN, signals=("temperature_c",), at=0), "temperature_c", "stuck", 0),
        (FrozenSensor(*WHEN, at=7), "wind_speed_ms", "stuck", 7),
        (FrozenSensor(*WHEN, signals=("wind_direction_deg",)), "wind_direction_deg", "stuck", None),
        *((Rescaled(*WHEN, factor=k), "power_kw", "rescaled", k) for k in (1e-3, -1, 1000)),
        (Rescaled(*WHEN, signal="wind_speed_ms", factor=3.6), "wind_speed_ms", "rescaled", 3.6),
        (SensorOffset(*WHEN, by=273.15), "temperature_c", "impossible", None),
    ],
    ids=lambda value: value.describe() if hasattr(value, "describe") else "",
)
def test_a_fault_that_needs_no_neighbour_is_one_fault(turbines, fault, signal, symptom, size):
    found = check(fault, turbines=turbines)
    assert named(found) == [(signal, symptom)]
    assert np.mean(found.faults[0].rows != DURING) < 0.02
    assert size is None or found.faults[0].size == pytest.approx(size)


@pytest.mark.parametrize(
    ("fault", "signal", "symptom", "size"),
    [
        (SensorOffset(*WHEN, by=10), "temperature_c", "offset", 10),
        (SensorOffset(*WHEN, by=-4), "temperature_c", "offset", -4),
        (AnemometerShift(*WHEN, shift_pct=-30), "wind_speed_ms", "misreads", 0.7),
        (AnemometerShift(*WHEN, shift_pct=35), "wind_speed_ms", "misreads", 1.35),
        *((ClockOffset(*WHEN, minutes=m), "time", "clock", m) for m in (60, -30, -480)),
    ],
    ids=str,
)
def test_the_neighbours_outvote_a_sensor_and_are_not_blamed(fault, signal, symptom, size):
    found = check(fault)
    assert named(found) == [(signal, symptom)]
    assert found.faults[0].certain
    assert found.faults[0].size == pytest.approx(size, rel=0.06)
    assert np.mean(found.faults[0].rows != DURING) < 0.1
    assert not check(fault, name="T02").faults


@pytest.mark.parametrize(
    "fault",
    [
        FrozenSensor(*WHEN, signals=("temperature_c",), at=25),
        SensorOffset(*WHEN, by=8),
        SensorOffset("T01", "2022-03", by=8),
        Fahrenheit(*WHEN),
    ],
    ids=str,
)
def test_the_neighbours_temperature_stands_in(fault):
    repair = check(fault).repairs["temperature_c"]
    true_c = simulate(FarmSpec(turbines=3, months=13)).weather.temperature_c[JANUARY]
    assert repair.rows[DURING].all()
    assert np.abs(repair.values - true_c)[repair.rows].mean() < 0.4


def test_a_drift_is_mended_before_it_is_worth_one_per_cent():
    drift = SensorOffset("T01", "2023-01", by=9, ramp_days=30)
    error_k = 9 * drift.progress(SPAN.time[JANUARY], 30)
    assert error_k[~check(drift).repairs["temperature_c"].rows].max() < 3


def test_of_two_thermometers_the_season_tells_the_wrong_one_or_neither_is_believed():
    warm = SensorOffset("T01", "2023-01", by=12)
    assert [fault.certain for fault in check(warm, turbines=2).faults] == [True]
    assert not check(warm, turbines=2, name="T02").faults
    for name in ("T01", "T02"):
        found = check(ClockOffset(*WHEN), turbines=2, name=name)
        assert [fault.certain for fault in found.faults] == [False]
        assert not found.repairs


def test_fahrenheit_on_every_turbine_is_not_borne_out_by_the_neighbours():
    found = check(Fahrenheit(None, "2023-01"))
    assert {fault.signal for fault in found.faults} == {"temperature_c"}
    assert found.repairs["temperature_c"].rows.all()
    assert np.isnan(found.repairs["temperature_c"].values).all()


def test_directions_averaged_across_north_are_put_back_near_north():
    spec = {"turbines": 1, "seed": 3}
    found = check(NorthAveraging("T01", "2023-01"), **spec)
    assert named(found) == [("wind_direction_deg", "across_north")]
    true_deg = simulate(FarmSpec(months=13, **spec)).weather.direction_deg[JANUARY]
    from_north_deg = (true_deg[found.repairs["wind_direction_deg"].rows] + 180) % 360 - 180
    assert np.quantile(np.abs(from_north_deg), 0.9) < 25


def test_a_direction_with_the_wrong_sign_does_not_follow_the_others():
    flipped = Rescaled("T01", "2023-01", signal="wind_direction_deg", factor=-1, offset=360)
    assert named(check(flipped)) == [("wind_direction_deg", "astray")]


@pytest.mark.parametrize("turbines", [1, 2, 4])
@pytest.mark.parametrize(
    "fault",
    [
        Stop(*WHEN, logged=False),
        Derating(*WHEN, share_of_rated=1 / 6),
        Derating(*WHEN, share_of_rated=0.1),
        Curtailment(*WHEN, share_of_available=0.1),
        Icing(*WHEN, loss_pct=85, below_c=2),
        PerformanceLoss(*WHEN, loss_pct=50),
        AnemometerShift(*WHEN, shift_pct=6),
    ],
    ids=str,
)
def test_a_true_loss_is_no_sensor_fault(turbines, fault):
    assert named(check(fault, turbines=turbines, seed=turbines)) == []


@pytest.mark.parametrize("seed", range(4))
def test_a_coarse_logger_is_sound(seed):
    def round_off(signals):
        for name, values in signals.items():
            signals[name] = values.round(1 if name == "wind_speed_ms" else 0)
        signals["power_kw"] = np.maximum(signals["power_kw"], 0)

    assert named(check(change=round_off, seed=seed, mean_wind_ms=4 + 2 * seed)) == []


def test_a_standing_turbine_whose_thermometer_goes_on_is_no_filled_gap():
    dead = FilledGap(*WHEN, fill="zeros", signals=("power_kw", "wind_speed_ms"))
    assert "power_kw" not in check(dead).repairs


def test_an_unchecked_signal_is_believed():
    found = check(SensorOffset(*WHEN), unchecked=("temperature_c",))
    assert (found.faults, found.repairs) == ([], {})


def test_a_stuck_mast_is_not_used():
    wind_ms = simulate(FarmSpec(months=13)).weather.mast_wind_speed_ms[JANUARY]
    assert not check_mast({"wind_speed_ms": wind_ms}).faults
    found = check_mast({"wind_speed_ms": np.where(DURING, 8.0, wind_ms)})
    assert (found.repairs["wind_speed_ms"].rows == DURING).all()


@given(st.integers(40, 1000), st.floats(1, 20), st.floats(1.5, 8), st.integers(1, 4))
def test_a_line_is_found_however_it_was_rounded(records, first_ms, rise_ms, decimals):
    wind_ms = 8 + np.random.default_rng(records).normal(0, 1, 3000)
    wind_ms[1000 : 1000 + records] = np.linspace(first_ms, first_ms + rise_ms, records)
    found = on_line([wind_ms.round(decimals)], 36)
    assert found[1001 : 999 + records].all()
    assert found.sum() <= records + 4


def test_a_calm_that_no_neighbour_has_is_a_dead_anemometer():
    faint = Rescaled(*WHEN, signal="wind_speed_ms", factor=0.03, offset=0.3)
    found = check(Stop(*WHEN, logged=False), faint)
    assert named(found) == [("wind_speed_ms", "dead")]
    assert np.mean(found.repairs["wind_speed_ms"].rows != DURING) < 0.02


@pytest.mark.parametrize(("stands", "faults"), [(False, [("power_kw", "dead")]), (True, [])])
def test_the_rotor_tells_a_dead_power_signal_from_a_stop(stands, faults):
    def with_rotor(signals):
        turning_rpm = np.minimum(
            8 + 0.7 * signals["wind_speed_ms"], 16 + signals["pitch_deg"] / 100
        )
        signals["rotor_speed_rpm"] = np.where(signals["pitch_deg"] > 80, 0.0, turning_rpm)

    zero = FilledGap(*WHEN, signals=("power_kw",))
    stop = [Stop(*WHEN, logged=False)] * stands
    assert named(check(zero, *stop, change=with_rotor, turbines=1)) == faults


@pytest.mark.parametrize(("records_away", "faults"), [(2, 1), (36, 0)])
def test_a_wind_that_veers_from_north_for_hours_is_no_fault_of_the_mean(records_away, faults):
    direction_deg = np.tile([*[20.0] * 6, *[140.0] * records_away], 12)
    signals = {
        "wind_direction_deg": direction_deg,
        "wind_speed_ms": np.full_like(direction_deg, 8),
    }
    assert len(across_north(signals)) == faults
