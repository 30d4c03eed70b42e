from dataclasses import replace

import numpy as np
import pytest

from tests.methods.filters.cases import YEAR, records, share_of_loss_found, simulated, states_of
from windvitals.config.states import State
from windvitals.simulator.faults import Icing

ICE = Icing("T01", "2023-01-08", "2023-01-22")


LIGHT_WIND = pytest.mark.xfail(
    strict=True, reason="this spell is nearly calm, and 4 % of its loss lies within the scatter"
)


@pytest.mark.parametrize("seed", [pytest.param(0, marks=LIGHT_WIND), 1, 2, 3])
def test_ice_carries_its_true_loss(seed):
    found = share_of_loss_found(State.ICING, ICE, seed=seed, mean_temperature_c=8)
    assert found == pytest.approx(1, abs=0.03)


def test_the_same_deficit_in_warm_weather_is_no_ice():
    turbine, readings, _ = simulated(ICE, seed=0, mean_temperature_c=8)
    warm = replace(readings, temperature_c=readings.temperature_c + 25)
    assert State.ICING not in states_of(warm, turbine, YEAR)


def test_ice_needs_the_filter_and_a_temperature():
    turbine, readings, _ = simulated(ICE, seed=0, mean_temperature_c=8)
    bare = records(readings.wind_speed_ms, readings.power_kw, turbine, start="2022-01-01")
    assert State.ICING not in states_of(bare, turbine, YEAR)
    assert State.ICING not in states_of(readings, turbine, YEAR, icing=False)


def test_a_cold_site_without_ice_has_next_to_none():
    turbine, readings, _ = simulated(mean_temperature_c=2)
    assert np.mean(states_of(readings, turbine, YEAR) == State.ICING) < 0.002


@pytest.mark.parametrize(("minutes", "expected"), [(30, True), (120, False)])
def test_an_hour_of_a_slowed_anemometer_in_frost(minutes, expected):
    turbine, readings, _ = simulated()
    windows = np.lib.stride_tricks.sliding_window_view(readings.power_kw[YEAR.stop + 1000 :], 6)
    first = YEAR.stop + 1000 + np.argmax((windows.min(1) > 700) & (windows.max(1) < 1500))
    hour = slice(first, first + 6)
    wind_ms, temperature_c = readings.wind_speed_ms.copy(), np.full(len(readings), 10.0)
    wind_ms[hour] *= 0.7
    temperature_c[hour] = -2
    slowed = records(wind_ms, readings.power_kw, turbine, temperature_c=temperature_c)
    iced = states_of(slowed, turbine, YEAR, icing_minutes=minutes)[hour] == State.ICING
    assert iced.tolist() == [expected] * 6
