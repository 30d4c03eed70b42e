import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windvitals.config.filters import FilterSettings
from windvitals.config.states import Category, State
from windvitals.methods.filters.reasons import Reason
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
EXCUSED = (Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION,)


def events(*rows):
    """Each row: start and end in seconds, code, category."""
    start, end, code, category = (np.array([row[i] for row in rows]) for i in range(4))
    stops = np.array([Category(name).stops for name in category], bool)
    start, end = (START + seconds.astype("timedelta64[s]") for seconds in (start, end))
    return Events(start, end, code, code, category, stops)


def an_hour(
    state, wind, power, expected, borrowed=NAN, log=(), reason=0, excused=EXCUSED, **filters
):
    logged = overlap(events(*log), HOUR)
    state = np.broadcast_to(np.array(state, np.int8), 6)
    wind, power, expected, borrowed = (np.ones(6) * v for v in (wind, power, expected, borrowed))
    alarm_s = logged.per_slot(logged.events.stops)
    readings = Readings.of(TURBINE, HOUR, wind_speed_ms=wind, power_kw=power, alarm_s=alarm_s)
    reason = np.full(6, reason)
    lost = record_losses(
        readings, state, expected, borrowed, TURBINE, FilterSettings(**filters), reason
    )
    totals = availability(readings, state, expected, lost, logged, excused, reason)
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


@pytest.mark.parametrize("known_kw", [0, 600])
@pytest.mark.parametrize("unknown_records", [1, 3])
def test_a_ratio_by_energy_bears_an_unknown_loss_in_1_pct_of_the_time(unknown_records, known_kw):
    time = START + np.arange(200) * np.timedelta64(600, "s")
    state = np.full(200, State.NORMAL, np.int8)
    wind, power, expected = (np.full(200, value) for value in (10.0, 1200.0, 1200.0))
    blind = slice(unknown_records)
    state[blind], wind[blind], power[blind], expected[blind] = State.MISSING, NAN, 0, NAN
    if known_kw:
        state[-1], power[-1] = State.DERATED, 1200 - known_kw
    readings = Readings.of(TURBINE, time, wind_speed_ms=wind, power_kw=power, alarm_s=np.zeros(200))
    lost = record_losses(readings, state, expected, np.full(200, NAN), TURBINE, FilterSettings())
    totals = availability(readings, state, expected, lost, overlap(events(), time), EXCUSED)
    ratio = 1 - known_kw / (199 * 1200) if unknown_records == 1 else NAN
    assert totals.production_availability == pytest.approx(ratio, nan_ok=True)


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


@pytest.mark.parametrize("filters", [{"alarms": False}, {"alarm_above_s": 30}])
def test_an_alarm_that_the_filters_let_pass_loses_nothing(filters):
    log = [(0, 20, "reset", "forced_outage")]
    totals, causes, _ = an_hour(State.NORMAL, 10, 1100, 1200, log=log, **filters)
    assert (causes, totals.lost_kwh, totals.time_availability) == ([], 0, 1)


@pytest.mark.parametrize(
    ("seconds", "available_h", "unavailable_h"),
    [((1800, 2400), 1 / 3, 0), ((1200, 3600), 1 / 3, 2 / 3), ((1200, 2400), 1 / 3, 1 / 3)],
    ids=["inside the gap", "fills the gap", "begins with the gap"],
)
def test_a_logged_stop_without_data_counts_only_if_it_is_why_there_is_none(
    seconds, available_h, unavailable_h
):
    state, known = [State.NORMAL] * 2 + [State.MISSING] * 4, np.array([1] * 2 + [NAN] * 4)
    log = [(*seconds, "fault", "forced_outage")]
    totals, _, _ = an_hour(state, 10 * known, 1200 * known, 1200 * known, borrowed=900, log=log)
    hours = totals.available_hours, totals.unavailable_hours
    assert hours == pytest.approx((available_h, unavailable_h))
    assert totals.lost_kwh == pytest.approx(900 * (seconds[1] - seconds[0]) / 3600)


@pytest.mark.parametrize(("state", "wind"), [(State.CURTAILED, 10), (State.MISSING, NAN)])
def test_an_ordered_stop_is_available_time_and_its_code_carries_the_loss(state, wind):
    log = [(0, 3600, "bats", "requested_shutdown")]
    totals, [cause], [code] = an_hour(state, wind, 0, 900, 900, log, Reason.FIRST_RULE)
    assert (cause.cause, cause.lost_kwh, code.lost_kwh) == ("curtailed", 900, 900)
    assert totals.time_availability == 1


@pytest.mark.parametrize(("excused", "available"), [(EXCUSED, 1), ((), 0)])
@pytest.mark.parametrize(("state", "wind"), [(State.ICING, 10), (State.LOW_WIND, 0)])
def test_an_ice_stop_is_out_of_environmental_specification(state, wind, excused, available):
    totals, [cause], _ = an_hour(state, wind, 0, 900, 900, reason=Reason.ICE, excused=excused)
    assert (cause.cause, cause.lost_kwh, totals.time_availability) == ("icing", 900, available)
