"""Tying a changed anemometer anew, on made-up records and on La Haute Borne."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.ties import course_of, la_haute_borne, ties_after, with_gain
from windvitals.config.events import Event
from windvitals.methods.records.baseline import Baseline
from windvitals.methods.records.calendar import Span
from windvitals.methods.ties.intervals import with_tie_errors
from windvitals.methods.ties.measures import Station
from windvitals.methods.ties.stretches import stretches_of

WHOLE = Span(date(2023, 1, 1), date(2023, 9, 1), "UTC")
BASELINE = Baseline(date(2023, 1, 1), date(2023, 4, 1), provisional=False)
TIME, DAY = WHOLE.time, date(2023, 6, 10)


def farm(names="ABC", warming_k=0.0):
    """Each turbine stands in 2 % more wind than the one before."""
    rng = np.random.default_rng(0)
    free_ms = 7 * rng.weibull(2.5, TIME.size) + 0.5
    kelvin = 283.15 + warming_k * (np.datetime64(DAY) <= TIME)
    stations = {}
    for number, name in enumerate(names):
        true_ms = free_ms * 1.02**number * rng.lognormal(0, 0.03, TIME.size)
        load = np.minimum((true_ms / 12) ** 3 * 283.15 / kelvin, 1)
        read_ms = true_ms * rng.lognormal(0, 0.02, TIME.size)
        stations[name] = Station(TIME, read_ms, load, np.full(TIME.size, 240.0), kelvin - 273.15)
    return stations


def gained(stations, day=DAY, **gains):
    return stations | {name: with_gain(stations[name], day, g) for name, g in gains.items()}


def weakened(stations, name, day, share):
    load = stations[name].load * np.where(np.datetime64(day) <= TIME, share, 1)
    return stations | {name: replace(stations[name], load=load)}


def sensor(turbines, day=DAY, **keys):
    return Event(name=f"{turbines} {day}", kind="sensor", turbines=[*turbines], date=day, **keys)


def applied(stations, *events):
    """Each tie by its turbine, its number and a month in which it applies."""
    course = course_of(stations, events, WHOLE, BASELINE)
    steps = (step for month in WHOLE.months for step in course.advance(month))
    return {(s.turbine, s.number, month.month): tie for s, month, tie in steps}


@settings(max_examples=4)
@given(st.floats(1.03, 1.2), st.sampled_from([1, -1]), st.sampled_from(["ABC", "A"]))
def test_the_factor_undoes_any_gain(size, sign, names):
    ties = applied(gained(farm(names), A=size**sign), sensor("A"))
    assert list(ties) == [("A", 1, month) for month in (6, 7, 8, 9)]
    assert [tie.factor * size**sign for tie in ties.values()] == pytest.approx([1] * 4, abs=0.003)


@pytest.mark.parametrize("since", [date(2023, 5, 1), DAY, date(2023, 7, 1)])
def test_a_loss_does_not_enter_a_tie_to_the_neighbours(since):
    tie = applied(weakened(gained(farm(), A=1.05), "A", since, 0.9), sensor("A"))["A", 1, 9]
    assert (tie.basis, tie.stations, tie.is_final) == ("neighbours", ("B", "C"), True)
    assert tie.factor == pytest.approx(1 / 1.05, abs=0.002)


@pytest.mark.parametrize("since", [date(2023, 5, 1), date(2023, 7, 15)])
def test_a_lone_turbine_keeps_an_earlier_loss_and_a_later_one(since):
    tie = applied(weakened(gained(farm("A"), A=1.05), "A", since, 0.9), sensor("A"))["A", 1, 9]
    assert (tie.basis, tie.is_final) == ("own_curve", True)
    assert tie.factor == pytest.approx(1 / 1.05, abs=0.003)


def test_warm_air_and_a_week_of_caps_are_not_taken_for_a_lone_turbines_anemometer():
    (own,) = gained(farm("A", warming_k=15), A=1.05).values()
    capped = (np.datetime64("2023-06-12") <= TIME) & (np.datetime64("2023-06-19") > TIME)
    own = replace(own, load=np.where(capped, np.minimum(own.load, 0.1), own.load))
    assert applied({"A": own}, sensor("A"))["A", 1, 9].factor == pytest.approx(1 / 1.05, abs=0.004)


def test_anemometers_changed_together_each_get_their_own_factor():
    gains = {"A": 1.06, "B": 1.02, "C": 1.1}
    ties = applied(gained(farm(), **gains), sensor(""))
    assert {tie.basis for tie in ties.values()} == {"each_other"}
    assert {n: 1 / ties[n, 1, 9].factor for n in gains} == pytest.approx(gains, abs=0.004)


def test_a_mast_ties_a_lone_turbine():
    stations = gained(farm("AM"), A=0.95)
    tie = applied(stations | {"M": replace(stations["M"], load=None)}, sensor("A"))["A", 1, 9]
    assert (tie.basis, tie.factor) == ("neighbours", pytest.approx(1 / 0.95, abs=0.002))


def test_a_neighbour_that_shifted_unannounced_is_outvoted():
    tie = applied(gained(farm("ABCD"), A=1.05, D=1.08), sensor("A"))["A", 1, 9]
    assert (tie.stations, tie.factor) == (("B", "C"), pytest.approx(1 / 1.05, abs=0.002))


def test_a_tied_neighbour_serves_a_later_tie_and_a_second_change_has_its_own():
    later = date(2023, 8, 5)
    stations = gained(gained(farm("AB"), A=1.05), later, B=0.96)
    ties = applied(stations, sensor("A"), sensor("B", later))
    assert ties["B", 1, 9].factor == pytest.approx(1 / 0.96, abs=0.003)
    ties = applied(gained(gained(farm(), A=1.05), later, A=0.9), sensor("A"), sensor("A", later))
    assert ties["A", 2, 9].factor == pytest.approx(1 / (1.05 * 0.9), abs=0.002)


@pytest.mark.parametrize("names", ["ABC", "A"])
def test_work_that_moved_nothing_leaves_the_wind_as_read(names):
    assert {tie.factor for tie in applied(farm(names), sensor("A")).values()} == {1}


@pytest.mark.parametrize("names", ["ABC", "A"])
def test_the_day_is_found_where_the_journal_gives_only_the_month(names):
    assert applied(gained(farm(names), A=1.05), sensor("A", "2023-06"))["A", 1, 9].start == DAY


@pytest.mark.parametrize(
    "event",
    [sensor("A", "2019-05-01"), sensor("A", "2031-05-01"), sensor("A", signal="temperature_c")],
)
def test_no_tie_follows_work_outside_the_data_or_on_another_sensor(event):
    assert applied(farm(), event) == {}


@pytest.mark.parametrize(
    ("day", "number", "factor"), [(date(2023, 1, 20), 0, 1.05), (date(2023, 3, 20), 1, 1 / 1.05)]
)
def test_inside_the_baseline_the_first_long_stretch_sets_the_scale(day, number, factor):
    ties = applied(gained(farm(), day, A=1.05), sensor("A", day))
    assert {key[1] for key in ties} == {number}
    assert ties["A", number, day.month].factor == pytest.approx(factor, abs=0.003)


def test_a_months_tie_uses_no_later_record():
    stations = gained(farm(), A=1.05)
    ties = applied(stations, sensor("A"))
    disturbed = applied(gained(stations, date(2023, 7, 1), A=1.1), sensor("A"))
    assert disturbed["A", 1, 6] == ties["A", 1, 6]
    assert disturbed["A", 1, 7] != ties["A", 1, 7]


def test_entries_whose_days_overlap_are_one_change():
    events = sensor("A", until="2023-06-14"), sensor("", "2023-06-12", until="2023-06-20")
    _, since = stretches_of("A", events, BASELINE)
    assert (since.first_day, since.last_day) == (DAY, date(2023, 6, 20))


def test_a_ties_error_widens_the_published_interval():
    """1 % of wind over half of June, at an elasticity of 3, is 1.5 %; with 2 % that is 2.5 %."""
    june, margin = pd.Timestamp("2023-06-01"), np.exp(1.96 * 0.02)
    ratios = {"fleet_ratio": 1.0, "fleet_ratio_low": 1 / margin, "fleet_ratio_high": margin}
    compared = pd.DataFrame({"turbine": ["A", "B"], "elasticity": 3, "baseline_error": 0} | ratios)
    times = {"start_time": pd.Timestamp("2023-06-16"), "end_time": pd.Timestamp("2023-07-01")}
    ties = pd.DataFrame([{"turbine": "A", "month": june, "error": 0.01} | times])
    high = with_tie_errors(compared, ties)["fleet_ratio_high"]
    assert np.log(high).tolist() == pytest.approx([1.96 * 0.025, 1.96 * 0.02])


def test_on_la_haute_borne_the_gain_is_within_two_stated_errors(real_data):
    stations = la_haute_borne(real_data)
    for month, name, gain in zip((2, 4, 6, 8), stations, (1.03, 0.94, 1.06, 0.97), strict=True):
        for around in (stations, {name: stations[name]}):
            tie = ties_after(around, {name: gain}, date(2015, month, 10))[name][-1]
            assert abs(np.log(tie.factor * gain)) < 2 * tie.error <= 0.02
