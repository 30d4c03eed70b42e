from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.methods.headings.farms import Farm, Planted
from windvitals.config.states import State
from windvitals.methods.headings.differences import daily_mean_deg, pointers
from windvitals.methods.headings.jumps import is_anothers


def found(farm):
    return [(jump.turbine, str(jump.day), jump.tied) for jump in farm.jumps()]


def test_a_days_mean_goes_through_north_and_counts_only_running_in_wind():
    normal, wind_ms = np.full(48, State.NORMAL), np.full(48, 8.0)
    other = pointers(np.full(48, 355.0), normal, wind_ms)
    own_deg, state = np.r_[[359.0, 11.0] * 8, [180.0] * 8, [5.0] * 24], normal.copy()
    state[16:20], wind_ms[20:37] = State.STOPPED, 2
    first, second = daily_mean_deg(pointers(own_deg, state, wind_ms), other, np.array([0, 24]))
    assert first == pytest.approx(10)
    assert np.isnan(second), "11 records are too few"


@settings(max_examples=12)
@given(st.integers(10, 100), st.floats(10, 350), st.sampled_from("ABCD"), st.integers(0, 99))
def test_any_jump_is_found_once_on_its_turbine_and_day(day, deg, name, seed):
    since = str(date(2023, 1, 1) + timedelta(day))
    farm = Farm(Planted(name, since, deg=deg), until="2023-05-31", seed=seed)
    assert found(farm) == [(name, since, False)]


def test_a_sound_farm_has_no_jump():
    assert found(Farm()) == []


def test_three_of_four_may_jump_one_after_another_without_blame_for_the_fourth():
    days = {"A": "2023-02-10", "B": "2023-03-20", "C": "2023-05-05"}
    farm = Farm(*(Planted(name, day, deg=15) for name, day in days.items()), until="2023-06-30")
    assert found(farm) == [(name, day, False) for name, day in days.items()]
    assert [is_anothers(name, date(2023, 5, 1), farm.jumps()) for name in "CD"] == [False, True]


def test_a_jump_between_two_turbines_is_a_tie():
    farm = Farm(Planted("B", "2023-02-10", deg=30), turbines="AB", until="2023-03-31")
    assert found(farm) == [("A", "2023-02-10", True), ("B", "2023-02-10", True)]


def test_a_jump_on_the_last_day_of_a_month_is_found_in_the_next():
    [jump] = Farm(Planted("A", "2023-03-31", deg=20), until="2023-04-30").jumps()
    assert (jump.day, jump.month) == (date(2023, 3, 31), date(2023, 4, 1))
