from dataclasses import replace

import numpy as np
import pytest

from tests.methods.filters.cases import YEAR, records, share_of_loss_found, simulated, states_of
from windvitals.config.states import State
from windvitals.simulator.faults import Derating, PerformanceLoss


@pytest.mark.parametrize("share", [0.1, 0.3, 0.6, 0.8])
def test_a_cap_at_any_level_carries_its_true_loss(share):
    cap = Derating("T01", "2023-01-05", "2023-02-20", share_of_rated=share)
    assert share_of_loss_found(State.DERATED, cap) == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("start", ["2023-01", "2022-01"], ids=["month", "baseline too"])
def test_a_cap_that_never_lifts_is_derating(start):
    cap = Derating("T01", start, share_of_rated=0.7)
    assert share_of_loss_found(State.DERATED, cap) == pytest.approx(1, abs=0.01)


def test_a_cap_between_two_spells_of_a_higher_one():
    caps = (
        Derating("T01", "2023-01", "2023-03", share_of_rated=0.75),
        Derating("T01", "2023-01-08", "2023-01-24", share_of_rated=0.35),
    )
    assert share_of_loss_found(State.DERATED, *caps) == pytest.approx(1, abs=0.01)


def test_caps_of_four_hours_are_found():
    days = [f"2023-{month}-{day}" for month in ("01", "02") for day in range(10, 28)]
    caps = (Derating("T01", f"{day}T02:00", f"{day}T06:00", share_of_rated=0.4) for day in days)
    assert share_of_loss_found(State.DERATED, *caps) == pytest.approx(1, abs=0.03)


def test_a_shallow_cap_that_comes_and_goes_is_derating():
    cap = Derating("T01", "2023-01-10", "2023-01-20", share_of_rated=0.9)
    assert share_of_loss_found(State.DERATED, cap, mean_wind_ms=9) == pytest.approx(1, abs=0.05)


def test_a_cap_is_found_above_the_winds_of_a_calm_baseline():
    turbine, readings, truth = simulated(Derating("T01", "2023-01", share_of_rated=0.7))
    calm = (readings.wind_speed_ms < 8) & (readings.time < np.datetime64("2023"))
    derated = states_of(readings, turbine, calm) == State.DERATED
    assert truth.lost_kw["derated"][derated].sum() > 0.95 * truth.lost_kw["derated"].sum()


def test_the_warranted_curve_shows_that_a_turbine_short_from_the_start_is_not_capped():
    loss = PerformanceLoss("T01", "2022-01", loss_pct=30)
    turbine, readings, _ = simulated(loss, warranted=True)
    assert np.mean(states_of(readings, turbine, YEAR) == State.DERATED) < 0.001


def test_storm_ramp_down_is_no_derating():
    turbine, readings, _ = simulated()
    wind_ms = 19.5 + 5 * np.sin(np.linspace(0, np.pi, 300))
    ramp_kw = turbine.rated_power_kw * np.interp(wind_ms, [20, 25], [1, 0.65])
    both = records(
        np.append(readings.wind_speed_ms, wind_ms), np.append(readings.power_kw, ramp_kw), turbine
    )
    assert State.DERATED not in states_of(both, turbine, YEAR)[-300:]


def test_the_hump_of_a_stall_turbine_is_no_derating():
    turbine, readings, _ = simulated(mean_wind_ms=9)
    stall = replace(turbine, regulation="stall")
    power_kw = readings.power_kw * np.interp(readings.wind_speed_ms, [14, 18], [1, 0.8])
    states = states_of(records(readings.wind_speed_ms, power_kw, stall), stall, YEAR)
    assert np.mean(states[readings.wind_speed_ms > 14] == State.DERATED) < 0.01


def test_switched_off_a_cap_is_left_to_the_outlier_filter():
    turbine, readings, truth = simulated(Derating("T01", "2023-01", share_of_rated=0.7))
    states = states_of(readings, turbine, YEAR, derating=False, icing=False)
    assert (states[truth.lost_kw["derated"] > 500] == State.OUTLIER).mean() > 0.95


@pytest.mark.parametrize("seed", [0, 1])
def test_a_shallow_cap_that_never_lifts_is_derating_and_as_large_a_loss_is_not(seed):
    spec = {"seed": seed, "mean_wind_ms": 8}
    turbine, readings, truth = simulated(Derating("T01", "2023-01", share_of_rated=0.9), **spec)
    derated = states_of(readings, turbine, YEAR) == State.DERATED
    assert truth.lost_kw["derated"][derated].sum() > 0.95 * truth.lost_kw["derated"].sum()
    turbine, readings, truth = simulated(PerformanceLoss("T01", "2023-01", loss_pct=10), **spec)
    derated = states_of(readings, turbine, YEAR) == State.DERATED
    lost_kw = truth.lost_kw["underperformance"]
    assert lost_kw[derated].sum() < 0.05 * lost_kw.sum()
