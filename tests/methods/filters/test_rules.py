from dataclasses import replace

import numpy as np
import pytest

from tests.methods.filters.cases import (
    TURBINE,
    names_of,
    records,
    share_of_loss_found,
    simulated,
    states_of,
)
from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.filters.labelling import fit_screen, label
from windvitals.methods.filters.rules import is_standing
from windvitals.simulator.faults import Curtailment, FrozenSensor, Stop


def test_standing_allows_for_a_meters_offset_but_not_for_unknown_power():
    assert is_standing(np.array([-8, 0, 4, 20, np.nan]), 2000).tolist() == [1, 1, 1, 0, 0]


def test_an_impossible_value_is_not_missing():
    readings, settings = records([np.nan, np.nan, 8], [700, 710, np.nan]), FilterSettings()
    screen = fit_screen(readings, TURBINE, [TURBINE], settings)
    states = label(readings, np.array([True, False, False]), screen, TURBINE, settings)
    assert states.tolist() == [State.BAD_VALUE, State.MISSING, State.MISSING]


def test_an_alarm_comes_before_wind_and_stop():
    readings = records([2, 9, 26, 9.1], [0, 0, 0, 900], alarm_s=[600, 600, 600, 20])
    assert names_of(readings) == "alarm alarm alarm alarm"
    assert names_of(readings, alarm_above_s=30) == "alarm alarm alarm normal"
    assert names_of(readings, alarms=False) == "low_wind stopped high_wind normal"


def test_idling_just_above_cut_in_is_no_stop():
    readings = records([3.2, 3.7, 4.1, 4.3], [-3, -2, -1, 60])
    assert names_of(readings) == "low_wind low_wind low_wind normal"


def test_a_stop_goes_on_through_a_lull():
    assert (
        names_of(records([6, 5.5, 3.9, 3, 6.1], -3)) == "stopped stopped stopped low_wind stopped"
    )


def test_waiting_after_a_storm_is_high_wind_until_the_wind_has_dropped():
    assert names_of(records([26, 23, 21, 19], -3)) == "high_wind high_wind high_wind stopped"
    assert names_of(records([21, 22, 21], -3)) == "stopped stopped stopped"


def test_the_record_in_which_a_stop_begins_is_part_of_it():
    readings = records([9, 9.1, 9.2, 9, 9.1, 9], [1000, 400, -3, -4, 990, 1010])
    assert names_of(readings) == "normal stopped stopped stopped normal normal"


def test_unlogged_stops_of_two_hours_carry_their_true_loss():
    days = [f"2023-{month}-{day}" for month in ("01", "02") for day in range(10, 28)]
    stops = (Stop("T01", f"{day}T02:04", f"{day}T04:07", logged=False) for day in days)
    assert share_of_loss_found(State.STOPPED, *stops) == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("setpoint_kw", "logged_s", "state"),
    [
        (1000, 0, "curtailed"),
        (1600, 0, "normal"),
        (1600, 600, "normal"),
        (0, 0, "normal"),
        (np.nan, 600, "curtailed"),
    ],
)
def test_a_set_point_curtails_only_where_it_binds(setpoint_kw, logged_s, state):
    readings = records(12, 995, power_setpoint_kw=setpoint_kw, curtailment_s=logged_s)
    assert names_of(readings) == state
    assert names_of(readings, curtailment=False) == "normal"


def test_a_set_point_at_rated_power_is_no_curtailment():
    assert names_of(records([15, 16], 2000, power_setpoint_kw=[2000, 2100])) == "normal normal"


def test_a_set_point_that_follows_the_output_counts_only_where_it_is_steady():
    order = Curtailment("T01", "2022-01-10", "2022-01-20", share_of_rated=0.3)
    turbine, readings, truth = simulated(order, months=1)
    ordered = truth.state == State.CURTAILED
    demand_kw = np.where(ordered, readings.power_setpoint_kw, readings.power_kw + 1)
    curtailed = (
        states_of(replace(readings, power_setpoint_kw=demand_kw), turbine) == State.CURTAILED
    )
    assert curtailed[ordered].mean() > 0.9
    assert curtailed[~ordered].mean() < 0.005


@pytest.mark.parametrize("how", [{"share_of_rated": 0.4}, {"share_of_available": 0.8}])
def test_curtailment_carries_its_true_loss(how):
    order = Curtailment("T01", "2023-01-03", "2023-01-27", **how)
    assert share_of_loss_found(State.CURTAILED, order) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("signals", [("wind_speed_ms",), ("wind_speed_ms", "power_kw")])
def test_a_stuck_signal_is_frozen(signals):
    fault = FrozenSensor("T01", "2022-01-10", "2022-01-12", signals=signals)
    turbine, readings, truth = simulated(fault, months=1)
    frozen = states_of(readings, turbine) == State.FROZEN
    np.testing.assert_array_equal(frozen, truth.state == State.FROZEN)
    assert State.FROZEN not in states_of(readings, turbine, frozen=False)


def test_constant_power_is_frozen_only_where_the_wind_could_not_supply_it():
    falling_ms = np.arange(1200, 300, -7) / 100
    assert (states_of(records(falling_ms, 900)) == State.FROZEN).all()
    assert State.FROZEN not in states_of(records(falling_ms + 6, 900))


def test_calm_and_steady_rated_power_are_not_frozen():
    assert (states_of(records(np.full(100, 0.4), -2)) == State.LOW_WIND).all()
    assert (states_of(records(np.linspace(14, 20, 100), 2000)) == State.NORMAL).all()


def test_days_of_zeros_are_frozen():
    assert (states_of(records(np.zeros(500), 0)) == State.FROZEN).all()


@pytest.mark.parametrize("step_ms", [0.1, 0.5, 1.0])
def test_repeats_from_rounding_are_not_frozen(step_ms):
    turbine, readings, _ = simulated()
    coarse = records(
        (readings.wind_speed_ms / step_ms).round() * step_ms, readings.power_kw.round(), turbine
    )
    assert State.FROZEN not in states_of(coarse, turbine)


def test_the_user_can_set_the_length_of_a_frozen_run():
    readings = records([7.5, 8, 8, 8, 8.5], [600, 700, 710, 690, 800])
    assert names_of(readings) == "normal normal normal normal normal"
    assert names_of(readings, frozen_minutes=30) == "normal frozen frozen frozen normal"
