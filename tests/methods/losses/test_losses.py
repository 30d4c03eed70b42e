import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.states import Category, State
from windvitals.methods.losses.availability import availability
from windvitals.methods.losses.breakdown import losses_by_cause, losses_by_code
from windvitals.methods.losses.energy import record_losses
from windvitals.methods.records.alarms import Events, overlap
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

TURBINE = Turbine("T", 2000)
START = np.datetime64("2024-01-01T00:00", "us")
HOUR = START + np.arange(6) * np.timedelta64(600, "s")
NAN = np.nan


def events(*rows):
    """Each row: start and end in seconds, code, category."""
    start, end, code, category = (np.array([row[i] for row in rows]) for i in range(4))
    stops = np.array([Category(name).stops for name in category], bool)
    start, end = (START + seconds.astype("timedelta64[s]") for seconds in (start, end))
    return Events(start, end, code, code, category, stops)


def an_hour(state, wind, power, expected, borrowed=NAN, log=()):
    logged = overlap(events(*log), HOUR)
    state = np.broadcast_to(np.array(state, np.int8), 6)
    wind, power, expected, borrowed = (np.ones(6) * v for v in (wind, power, expected, borrowed))
    alarm_s = logged.per_slot(logged.events.stops)
    readings = Readings.of(TURBINE, HOUR, wind_speed_ms=wind, power_kw=power, alarm_s=alarm_s)
    lost = record_losses(readings, state, expected, borrowed, TURBINE)
    excused = [Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION]
    totals = availability(readings, state, expected, lost, logged, excused)
    return totals, losses_by_cause(lost), losses_by_code(lost, logged)


def test_half_an_hour_stopped_in_wind_is_half_available():
    state, power = [State.STOPPED] * 3 + [State.NORMAL] * 3, [0, 0, 0, 1140, 1140, 1140]
    totals, [cause], _ = an_hour(state, 10, power, expected=1200)
    assert (cause.cause, cause.hours, cause.lost_kwh) == ("stopped", 0.5, 600)
    assert (totals.energy_kwh, totals.potential_kwh) == pytest.approx((570, 1170))
    assert (totals.time_availability, totals.efficiency) == pytest.approx((0.5, 0.95))
    assert totals.production_availability == pytest.approx(570 / 1170)


def test_missing_data_lowers_coverage_and_nothing_else():
    state, known = [State.MISSING] * 3 + [State.NORMAL] * 3, np.array([NAN] * 3 + [1] * 3)
    totals, causes, _ = an_hour(state, 10 * known, 1200 * known, 1200 * known, borrowed=1200)
    assert (totals.coverage, totals.time_availability, totals.lost_kwh) == (0.5, 1, 0)
    assert causes == []


@pytest.mark.parametrize(
    ("state", "wind", "expected"),
    [(State.MISSING, NAN, NAN), (State.LOW_WIND, 0, 0), (State.FROZEN, 5, 150)],
)
def test_a_stop_without_a_usable_wind_speed_borrows_its_potential(state, wind, expected):
    totals, [cause], _ = an_hour(state, wind, 0, expected, borrowed=900)
    assert (cause.cause, cause.lost_kwh, totals.time_availability) == ("stopped", 900, 0)


def test_with_nothing_to_borrow_the_loss_is_unknown_and_not_zero():
    totals, [cause], _ = an_hour(State.MISSING, NAN, 0, NAN)
    assert np.isnan([cause.lost_kwh, totals.lost_kwh, totals.production_availability]).all()
    assert totals.unknown_loss_hours == 1


def test_a_storm_stop_loses_nothing_and_the_contract_excuses_it():
    log = [(0, 3600, "storm", "out_of_environmental_specification")]
    totals, _, _ = an_hour(State.ALARM, 27, 0, NAN, log=log)
    assert (totals.lost_kwh, totals.time_availability) == (0, 1)


def test_overlapping_alarms_count_once_and_for_the_higher_category():
    log = [(0, 3600, "service", "scheduled_maintenance"), (900, 1800, "fault", "forced_outage")]
    totals, _, codes = an_hour(State.ALARM, 10, 0, 1200, log=log)
    assert [(c.code, c.hours) for c in codes] == [("service", 0.75), ("fault", 0.25)]
    assert [c.lost_kwh for c in codes] == pytest.approx([900, 300])
    assert (totals.lost_kwh, totals.unavailable_hours) == pytest.approx((1200, 1))


@given(st.lists(st.tuples(st.integers(-900, 4000), st.integers(0, 3000)), max_size=6))
def test_the_seconds_of_any_log_are_the_union_of_its_events(periods):
    log = events(*((a, a + length, "x", "forced_outage") for a, length in sorted(periods)))
    stopped = np.zeros(3600)
    for start, length in periods:
        stopped[max(start, 0) : max(start + length, 0)] = 1
    logged = overlap(log, HOUR)
    assert logged.per_slot(logged.events.stops).tolist() == stopped.reshape(6, 600).sum(1).tolist()
