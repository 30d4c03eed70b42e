"""The day on which a step or a spell began."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.findings.onsets import Onset, hours_by_day, spell_onset, step_onset

DAYS = pd.date_range("2024-02-01", "2024-08-31", unit="s")
STEP = date(2024, 5, 20)
MAY = date(2024, 5, 1)


def stepped(size, noise=0.0, seed=0, at=STEP, persistence=0.3):
    """Daily logarithms with a step, and noise of which each day keeps a part."""
    shocks, level = np.random.default_rng(seed).normal(0, noise, DAYS.size), np.zeros(DAYS.size)
    for day in range(1, DAYS.size):
        level[day] = persistence * level[day - 1] + shocks[day]
    return pd.Series(level + size * (pd.Timestamp(at) <= DAYS), DAYS)


def onset_of(level, sign=-1, zone="UTC"):
    weight = pd.Series(1.0, level.index)
    return step_onset(level, weight, date(2024, 4, 1), date(2024, 6, 30), sign, zone)


@given(st.integers(0, 90), st.floats(0.02, 0.3), st.sampled_from([-1, 1]))
def test_a_clean_step_is_dated_to_its_day(days, size, sign):
    day = date(2024, 4, 1) + timedelta(days=days)
    assert onset_of(stepped(sign * size, at=day), sign).day == day


def test_the_confidence_set_holds_the_true_day():
    onsets = [onset_of(stepped(-0.03, 0.015, seed)) for seed in range(100)]
    assert sum(onset.earliest <= STEP <= onset.latest for onset in onsets) >= 95
    assert sum(abs((onset.day - STEP).days) <= 7 for onset in onsets) >= 95


def test_noise_and_a_step_the_other_way_get_no_day():
    assert not any(onset_of(stepped(0, 0.015, seed)) for seed in range(100))
    assert onset_of(stepped(0.05, 0.01)) is None


def test_one_wild_day_does_not_move_the_onset():
    level = stepped(-0.04, 0.005)
    without = onset_of(level)
    level["2024-05-10"] = -0.6
    assert onset_of(level) == without
    assert without.earliest <= STEP <= without.latest


def test_days_at_full_load_do_not_put_off_the_step_of_an_anemometer():
    elasticity, weight = pd.Series(2.5, DAYS), pd.Series(1.0, DAYS)
    elasticity["2024-05-30":"2024-06-04"], weight["2024-05-30":"2024-06-04"] = 0.1, 10
    level = stepped(-0.04) * elasticity + stepped(0, 0.02)
    onset = step_onset(level, weight, date(2024, 4, 1), date(2024, 6, 30), -1, "UTC", elasticity)
    assert abs((onset.day - STEP).days) <= 1


@pytest.mark.parametrize(
    ("day", "latest", "given"),
    [("04-30", "05-03", "05-01"), ("04-30", "04-30", "04-30"), ("04-20", "05-03", "04-20")],
)
def test_a_month_is_not_claimed_for_a_day_that_the_data_can_do_without(day, latest, given):
    day, latest, given = (date.fromisoformat(f"2024-{text}") for text in (day, latest, given))
    assert Onset(day, date(2024, 4, 18), latest).not_just_before(MAY).day == given


def test_a_step_during_a_standstill_may_lie_on_any_of_its_days():
    level = stepped(-0.05)
    level["2024-05-12":"2024-05-24"] = np.nan
    onset = onset_of(level)
    assert (onset.earliest, onset.day) == (date(2024, 5, 12), date(2024, 5, 25))


def test_the_day_is_the_sites():
    # Midnight of 20 May in Auckland is noon of 19 May in UTC.
    level = stepped(-0.05)
    level["2024-05-19"] = -0.025
    assert onset_of(level, zone="Pacific/Auckland").day == STEP


def test_a_step_needs_days_before_it():
    assert onset_of(stepped(-0.05)["2024-06-25":]) is None


def hours_on(days):
    hours = pd.Series(0.0, DAYS)
    for day, value in days.items():
        hours[day] = value
    return hours


def test_an_earlier_reset_does_not_date_a_long_stop():
    hours = hours_on({"2024-05-02": 1.5, "2024-05-20": 9, "2024-05-21": 24, "2024-05-22": 24})
    assert spell_onset(hours, hours > 5, MAY) == STEP


def test_a_stop_is_followed_back_into_the_month_before():
    hours = hours_on({"2024-04-30": 0.5, "2024-05-01": 24, "2024-05-02": 24})
    assert spell_onset(hours, hours > 0, MAY) == date(2024, 4, 30)
    assert spell_onset(hours, hours > 1, MAY) == MAY
    assert spell_onset(hours, hours > 0, date(2024, 7, 1)) is None


def spell(start, hours):
    start = pd.Timestamp(start)
    end = start + pd.Timedelta(hours=hours)
    return pd.DataFrame([{"turbine": "T1", "start_time": start, "end_time": end, "hours": hours}])


def test_a_spell_is_divided_at_the_sites_midnight():
    days = hours_by_day(spell("2024-07-01 20:00", 5), "Europe/Paris", ("hours",))
    assert days["day"].dt.day.tolist() == [1, 2]
    assert days["hours"].tolist() == pytest.approx([2, 3])
    assert days["past_midnight"].tolist() == [1, 0]


@given(st.integers(0, 72), st.integers(1, 300), st.sampled_from(["2024-03-29", "2024-10-25"]))
def test_no_hour_is_lost_when_the_clocks_change(after_h, records, day):
    start = pd.Timestamp(day) + pd.Timedelta(hours=after_h)
    days = hours_by_day(spell(start, records / 6), "Europe/Paris", ("hours",))
    assert days["hours"].sum() == pytest.approx(records / 6)
