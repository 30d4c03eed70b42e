"""Whose a stop is, on records that are written down."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.states import State
from windvitals.methods.findings.spells import MonthRecords, find_spells, month_extent
from windvitals.methods.findings.together import shared_parts
from windvitals.methods.losses.energy import CAUSES, NO_CAUSE, Losses

MONTH = pd.Timestamp("2024-04")
TIME = np.arange("2024-04", "2024-05", np.timedelta64(10, "m"), dtype="M8[us]")
POWER_KW = 600.0


def records(*periods):
    """A turbine that runs but for these periods, each a state with its first and last hour."""
    state = np.full(TIME.size, State.NORMAL)
    for label, since, until in periods:
        state[6 * since : 6 * until] = label
    lost = np.isin(state, CAUSES)
    losses = Losses(np.where(lost, state, NO_CAUSE), lost * POWER_KW)
    return MonthRecords(TIME, state, ~lost * POWER_KW, losses)


def shared_hours(kind="downtime", **turbines):
    spells = pd.concat(
        pd.DataFrame(columns).assign(turbine=name, month=MONTH)
        for name, periods in turbines.items()
        for columns in find_spells(records(*periods))
        if columns
    )
    parts = shared_parts(spells, kind, pd.Series(MONTH, list(turbines)))
    return parts.groupby("turbine")["hours"].sum().round(3).to_dict()


def stop(since, until):
    return State.STOPPED, since, until


def test_a_turbine_that_fails_to_restart_keeps_the_rest():
    found = shared_hours(A=[stop(100, 130)], B=[stop(100, 130)], C=[stop(100, 400)])
    assert found == {"A": 30, "B": 30, "C": 30}


def test_stops_that_merely_overlap_are_not_shared():
    assert not shared_hours(A=[stop(0, 500)], B=[stop(100, 130)])
    assert not shared_hours(A=[stop(100, 130)], B=[stop(100, 130)], C=[])


def test_a_calm_does_not_make_an_old_stop_new():
    calm = (State.LOW_WIND, 60, 100)
    assert not shared_hours(A=[stop(0, 500), calm], B=[calm, stop(100, 130)])


def test_a_turbine_without_data_does_not_speak_against_an_outage():
    found = shared_hours(A=[stop(100, 130)], B=[stop(100, 130)], C=[(State.MISSING, 90, 200)])
    assert found == {"A": 30, "B": 30}


def test_ice_on_the_same_days_is_shared_at_whatever_hour():
    ice = {
        name: [(State.ICING, 48 + at, 54 + at)] for name, at in zip("ABC", (0, 8, 16), strict=True)
    }
    assert shared_hours("icing", **ice) == {"A": 6, "B": 6, "C": 6}


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(1, 90)), min_size=6, max_size=6))
def test_no_hour_is_shared_twice(stops):
    periods = [stop(since, since + hours) for since, hours in stops]
    turbines = dict(zip("ABC", (periods[:2], periods[2:4], periods[4:]), strict=True))
    for name, hours in shared_hours(**turbines).items():
        assert hours <= (records(*turbines[name]).state == State.STOPPED).sum() / 6


def test_only_what_is_set_aside_or_explained_is_left_out_of_a_slow_loss():
    kept = [(State.OUT_OF_SECTOR, 0, 100), (State.FROZEN, 100, 200)]
    extent = month_extent(records(*kept, (State.EXCLUDED, 200, 210), (State.MISSING, 700, 720)))
    assert (extent.explained_kwh, extent.recorded_hours) == pytest.approx((10 * POWER_KW, 700))


def test_logged_stops_at_different_times_in_one_gap_are_not_shared():
    def in_gap(since):
        return [(State.MISSING, 100, 400), stop(since, since + 8)]

    assert not shared_hours(A=in_gap(120), B=in_gap(200), C=in_gap(300))
