"""The change, its interval and the joint result, on figures that can be worked by hand."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.methods.events.joint import joint_estimate
from windvitals.methods.events.model import Comparison
from windvitals.methods.events.placebos import Placebo, Spread, spread_of
from windvitals.methods.events.result import Estimate
from windvitals.methods.events.schedule import DAY, Schedule, toggle_schedule, within
from windvitals.methods.events.uplift import BINS, measure

START = np.datetime64("2022-01-01", "us")
TIME = START + np.arange(60 * 24) * np.timedelta64(1, "h")
WORK = START + 30 * DAY
SCHEDULE = Schedule(np.array([[START, WORK]]), np.array([[WORK, WORK + 30 * DAY]]))
# Hours at 6 m/s and a fifth of rated power take turns with hours at 10 m/s and four fifths.
WIND_MS = np.tile([6.0, 10.0], len(TIME) // 2)
LOAD = np.where(WIND_MS == 6, 0.2, 0.8)
YEAR_HOURS = np.bincount([2, 6], [3000, 1000], BINS)


def measured(light, strong, rows=None):
    load = LOAD * (1 + (TIME >= WORK) * np.where(WIND_MS == 6, light, strong))
    rows = np.ones(len(TIME), bool) if rows is None else rows
    comparison = Comparison(TIME, load, WIND_MS, np.zeros((len(TIME), 0)), 1.0)[rows]
    return measure(comparison, LOAD[rows], SCHEDULE, YEAR_HOURS)


@given(st.floats(-0.5, 0.5), st.floats(-0.5, 0.5))
def test_bins_are_weighted_by_a_years_energy_and_not_by_their_records(light, strong):
    uplift = measured(light, strong)
    assert uplift.change == pytest.approx((600 * light + 800 * strong) / 1400, abs=1e-9)
    assert uplift.bin_full_load_hours.sum() == pytest.approx(1400)
    assert uplift.error == pytest.approx(0, abs=1e-9)


def test_no_figure_comes_from_few_days_or_from_light_wind_alone():
    assert measured(0.1, 0.1, TIME < WORK + 19 * DAY) is None
    assert measured(0.1, 0.1, TIME < WORK + 20 * DAY).change == pytest.approx(0.1)
    assert measured(0.1, 0.1, (TIME < WORK) | (WIND_MS == 6)) is None


def test_placebos_that_read_three_times_their_error_widen_the_interval():
    placebos = [Placebo("T1", START + 100 * k * DAY, 0.03, 0.01, 365, 100) for k in range(4)]
    spread = spread_of(placebos, "T1", 100)
    assert (spread.factor, spread.freedom) == pytest.approx((np.sqrt((4 + 4 * 9) / 8), 8))
    # Student's t with 8 degrees of freedom, from a table.
    assert Spread(2, 8).half_width(0.01) == pytest.approx(2.306 * 0.02, abs=1e-5)
    assert spread_of(placebos[:1], "T1", 100) is None


def test_overlapping_placebos_count_as_few():
    placebos = [Placebo("T1", START + 10 * k * DAY, 0, 0.01, 365, 100) for k in range(11)]
    assert spread_of(placebos, "T1", 100).freedom == pytest.approx(4 + 2)


def test_turbines_together_are_weighted_by_energy_and_share_half_their_variance():
    joint = joint_estimate([Estimate(0.02, 0.02), Estimate(0.06, 0.02)], [3, 1])
    assert joint.change == pytest.approx(0.03)
    variance = 0.015**2 + 0.005**2 + 2 * 0.5 * 0.015 * 0.005
    assert joint.half_width == pytest.approx(np.sqrt(variance))


def test_the_first_record_after_a_switch_and_one_across_it_are_dropped():
    minutes = np.timedelta64(1, "m")
    on, off = (START + np.array([edges]) * minutes for edges in ((0, 45), (45, 90)))
    schedule, time = toggle_schedule(on, off), START + np.arange(0, 100, 10) * minutes
    assert np.flatnonzero(within(time, schedule.after)).tolist() == [1, 2, 3]
    assert np.flatnonzero(within(time, schedule.before)).tolist() == [6, 7, 8]
