"""Stops and limits that recur, against what was planted."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.methods.patterns.operations import (
    capped,
    clock,
    episodes,
    in_hours,
    in_sector,
    planted_kwh,
    since,
    sound,
    stopped,
    weakened,
)
from windvitals.methods.patterns.heat import HeatLimit
from windvitals.methods.patterns.recurring import month_signs
from windvitals.methods.records.sun import is_night


def limits(episode):
    return {key: value for key, value in episode.entry.items() if key not in ("from", "to")}


def test_stops_for_bats_give_their_hours_wind_warmth_days_and_energy():
    turbine = sound(zone="Europe/Berlin")
    weather = (turbine.readings.wind_speed_ms < 6.5) & (turbine.readings.temperature_c > 13)
    days = since(turbine, "2021-05-20") & ~since(turbine, "2021-07-10")
    planted = stopped(turbine, days & in_hours(turbine, 21, 5) & weather)
    [found] = episodes(planted, "stops")
    assert (found.pattern.cause, found.origin, found.ongoing) == ("time_of_day", "order", False)
    assert limits(found) == {
        "hours": "21:00-05:00",
        "wind_below_ms": 6.5,
        "temperature_above_c": 13,
    }
    stood = clock(planted)[planted.state != turbine.state]
    assert (found.entry["from"], found.entry["to"]) == (f"{stood[0]:%F}", f"{stood[-1]:%F}")
    assert found.months["lost_kwh"].sum() == pytest.approx(planted_kwh(turbine, planted), rel=0.02)


def test_stops_from_sunset_to_sunrise_are_told_from_fixed_hours():
    turbine = sound(first=date(2021, 7, 1), last=date(2021, 9, 1))
    night = is_night(turbine.readings.time + np.timedelta64(5, "m"), 52, 10)
    [found] = episodes(stopped(turbine, night), "stops")
    assert found.entry == {"hours": "sunset-sunrise"}


def test_hours_kept_in_utc_are_declared_for_winter_and_summer_time():
    turbine = sound(zone="Europe/Berlin", first=date(2021, 3, 1), last=date(2021, 4, 1))
    utc_hour = clock(turbine).tz_convert("UTC").hour
    [found] = episodes(stopped(turbine, (utc_hour >= 22) | (utc_hour < 3)), "stops")
    assert found.entry == {"hours": "23:00-05:00"}


@pytest.mark.parametrize(("first", "end"), [(200, 240), (340, 15)])
def test_a_sector_that_was_always_there_has_no_first_day(first, end):
    turbine = sound()
    rows = in_sector(turbine, first, end) & (turbine.readings.wind_speed_ms > 7)
    [found] = episodes(stopped(turbine, rows), "stops")
    assert (found.pattern.cause, found.ongoing) == ("sector", True)
    assert found.entry == {"from_deg": first, "to_deg": end, "wind_above_ms": 7}


def test_two_orders_on_one_turbine_are_two_episodes_that_share_no_energy():
    turbine = sound()
    planted = stopped(turbine, in_hours(turbine, 1, 4) | in_sector(turbine, 200, 240))
    found = episodes(planted, "stops")
    assert sorted(episode.pattern.cause for episode in found) == ["sector", "time_of_day"]
    lost_kwh = sum(episode.months["lost_kwh"].sum() for episode in found)
    assert lost_kwh == pytest.approx(planted_kwh(turbine, planted), rel=0.02)


def test_a_quiet_mode_is_dated_and_sized_without_neighbours():
    turbine = sound()
    planted = capped(turbine, since(turbine, "2021-06-03") & in_hours(turbine, 22, 6), 0.6)
    [found] = episodes(planted, "limit")
    assert limits(found) == {"hours": "22:00-06:00"}
    assert abs((found.pattern.onset - date(2021, 6, 3)).days) <= 2
    assert found.detected_month == date(2021, 6, 1)
    assert found.months["lost_kwh"].sum() == pytest.approx(planted_kwh(turbine, planted), rel=0.05)


def test_heat_is_not_taken_for_the_afternoon():
    turbine = sound()
    [found] = episodes(capped(turbine, turbine.readings.temperature_c > 20, 0.5), "limit")
    assert (found.pattern.cause, found.origin) == ("heat", "cooling")
    assert limits(found) == {"temperature_above_c": 20}


def test_a_limit_that_falls_with_heat_gives_its_threshold_slope_and_energy():
    turbine = sound()
    share = np.maximum(1 - 0.08 * (turbine.readings.temperature_c - 18), 0.2)
    planted = capped(turbine, turbine.readings.temperature_c > 18, share)
    [found] = episodes(planted, "limit")
    assert found.pattern.heat_limit == HeatLimit(above_c=18, top=1, slope=0.08)
    assert found.entry == {"temperature_above_c": 18}
    assert found.months["lost_kwh"].sum() == pytest.approx(planted_kwh(turbine, planted), rel=0.05)


def test_a_cap_in_the_afternoon_is_not_taken_for_heat():
    turbine = sound()
    [found] = episodes(capped(turbine, in_hours(turbine, 11, 17), 0.5), "limit")
    assert found.entry == {"hours": "11:00-17:00"}


@pytest.mark.parametrize(("up_to_load", "origin"), [(0.6, "order"), (0.94, "inflow"), (2, "order")])
def test_a_new_loss_in_a_sector_looks_ordered_unless_it_fades_at_full_load(up_to_load, origin):
    turbine = sound()
    rows = since(turbine, "2021-05-25") & in_sector(turbine, 180, 270) & (turbine.load < up_to_load)
    [found] = episodes(weakened(turbine, rows, 0.25), "limit", [sound("T2")])
    assert (found.pattern.cause, found.origin) == ("sector", origin)


def test_stops_that_the_log_calls_faults_are_no_order():
    turbine = sound()
    [found] = episodes(stopped(turbine, in_hours(turbine, 2, 4), logged=True), "stops")
    assert found.origin == "fault"


def test_a_turbine_without_direction_or_thermometer_still_shows_its_hours():
    turbine = sound()
    absent = np.full(len(turbine.state), np.nan)
    readings = replace(turbine.readings, wind_direction_deg=absent, temperature_c=absent)
    bare = replace(turbine, readings=readings, sun_of=None)
    [found] = episodes(stopped(bare, in_hours(bare, 23, 3)), "stops")
    assert found.entry == {"hours": "23:00-03:00"}


def test_a_month_without_records_has_no_sign():
    turbine = sound()
    assert month_signs(replace(turbine, state=0 * turbine.state)) == []


def test_a_sound_turbine_a_long_stop_a_plain_cap_and_a_plain_loss_have_no_pattern():
    turbine = sound()
    weeks = since(turbine, "2021-05-20") & ~since(turbine, "2021-06-15")
    assert month_signs(turbine) == []
    assert episodes(stopped(turbine, weeks), "stops") == []
    assert episodes(capped(turbine, weeks, 0.6), "limit") == []
    assert episodes(weakened(turbine, weeks, 0.2), "limit") == []


@pytest.mark.parametrize(
    ("weekdays", "one_day_in", "until", "logged"),
    [
        (5, 1, "2021-08", False),
        (7, 2, "2021-08", False),
        (7, 1, "2021-06", False),
        (7, 1, "2021-08", True),
    ],
    ids=["on working days", "now and then", "for three weeks", "logged"],
)
def test_work_by_day_is_no_pattern(weekdays, one_day_in, until, logged):
    turbine = sound()
    local = clock(turbine)
    days = (local.day_of_week < weekdays) & (local.day_of_year % one_day_in == 0)
    days &= since(turbine, "2021-05-10") & ~since(turbine, until)
    assert episodes(stopped(turbine, days & in_hours(turbine, 8, 16), logged), "stops") == []


def test_an_hour_of_shadow_on_sunny_days_is_no_work():
    turbine = sound()
    sunny = clock(turbine).day_of_year % 3 > 0
    [found] = episodes(stopped(turbine, sunny & in_hours(turbine, 17, 18)), "stops")
    assert found.entry["hours"] == "17:00-18:00"


def test_stops_at_noon_on_weekends_are_no_work():
    turbine = sound()
    rows = (clock(turbine).day_of_week >= 5) & in_hours(turbine, 10, 16)
    [found] = episodes(stopped(turbine, rows), "stops")
    assert (found.origin, found.entry["hours"]) == ("order", "10:00-16:00")


def test_the_night_air_that_the_neighbours_share_is_no_limit():
    def in_stable_air(name):
        turbine = sound(name)
        return weakened(turbine, in_hours(turbine, 20, 6) & (turbine.load < 0.75), 0.25)

    assert episodes(in_stable_air("T1"), "limit", [in_stable_air("T2")]) == []
    [own] = episodes(in_stable_air("T1"), "limit", [sound("T2")])
    assert own.pattern.cause == "time_of_day"


def test_a_wake_is_no_limit():
    turbine = sound()
    waked = weakened(turbine, in_sector(turbine, 200, 240) & (turbine.load < 0.75), 0.25)
    assert episodes(waked, "limit", [sound("T2")]) == []
