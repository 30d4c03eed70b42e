from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.methods.filters.cases import TURBINE, YEAR, names_of, records, simulated, states_of
from tests.methods.losses.test_losses import HOUR, events
from windvitals.config.filters import FilterSettings
from windvitals.config.operating_rules import OperatingRule
from windvitals.config.states import JUDGED, State
from windvitals.methods.filters.labelling import fit_screen, idle_filters, label_with_reasons
from windvitals.methods.filters.operating_rules import Window, rule_windows, rules_of
from windvitals.methods.filters.ordered_stops import fault_seconds, ordered_stops
from windvitals.methods.filters.reasons import order_name
from windvitals.methods.records.alarms import overlap
from windvitals.simulator.faults import Derating, PerformanceLoss, Stop
from windvitals.simulator.orders import (
    BatStops,
    MovingSetpoint,
    NoiseMode,
    OrderedStops,
    SectorStops,
    ShadowStops,
)

NIGHTS = OperatingRule(name="noise", hours="22:00-06:00")


def labelled(*faults, rules=(), **spec):
    turbine, readings, truth = simulated(*faults, **spec)
    rules = [*rules, *(OperatingRule(**f.entry()) for f in faults if hasattr(f, "entry"))]
    return states_of(readings, turbine, YEAR, rules=rules), truth


def share(states, truth, cause, *wanted):
    return truth.lost_kw[cause][np.isin(states, wanted)].sum() / truth.lost_kw[cause].sum()


def gusty(mean_ms, count):
    return mean_ms + 0.1 * np.sin(np.arange(count))


def inside(readings, zone="UTC", turbine=TURBINE, **keys):
    rules = rules_of(turbine, [turbine], [OperatingRule(name="x", **keys)], zone)
    windows = rule_windows(readings, rules)
    return readings.time[windows[0].inside].astype("M8[m]").astype(str).tolist() if windows else []


@pytest.mark.parametrize(
    "order",
    [
        OrderedStops("T01", "2023-01"),
        OrderedStops("T01", "2023-01", setpoint=False, logged=True),
        MovingSetpoint("T01", "2022-06"),
        BatStops("T01", "2022-05", "2022-10"),
        BatStops("T01", "2022-05", "2022-10", hours="sunset-sunrise"),
        SectorStops("T01", "2022-01"),
        SectorStops("T01", "2022-01", from_deg=340, to_deg=30),
        ShadowStops("T01", "2022-01"),
        NoiseMode("T01", "2023-01"),
        NoiseMode("T01", "2022-01"),
    ],
    ids=lambda order: type(order).__name__,
)
def test_an_order_carries_its_true_loss_and_is_no_fault(order):
    states, truth = labelled(order)
    assert share(states, truth, "curtailed", State.CURTAILED) > 0.95
    assert share(states, truth, "curtailed", State.STOPPED, State.DERATED, State.ICING) < 0.005
    assert np.mean(states[truth.state == State.NORMAL] == State.CURTAILED) < 0.03


def test_a_rule_that_only_holds_back_excuses_no_standstill():
    stop = Stop("T01", "2023-01-10", "2023-01-14", logged=False)

    def stopped_share(*rules):
        states, truth = labelled(stop, rules=rules, routine_stops_per_month=0)
        return share(states, truth, "stopped", State.STOPPED)

    assert stopped_share(OperatingRule(name="bats", months=[1])) == 0
    assert stopped_share(OperatingRule(name="heat", months=[1], stops=False)) == stopped_share() > 0


def test_a_noise_mode_stays_out_of_the_baseline_that_it_fills():
    order = NoiseMode("T01", "2022-01", hours="18:00-08:00")
    rules, wind_ms = [OperatingRule(**order.entry())], np.array([8.0, 10, 12, 14])
    curves_kw = [
        fit_screen(
            readings[YEAR], turbine, [turbine], FilterSettings(), rules=rules
        ).band.centre.power_at(wind_ms)
        for turbine, readings, _ in (simulated(order), simulated())
    ]
    assert curves_kw[0] == pytest.approx(curves_kw[1], rel=0.005)


def test_a_turbine_that_runs_normally_inside_its_rule_is_not_curtailed():
    states, _ = labelled(rules=[NIGHTS])
    assert np.mean(states == State.CURTAILED) < 0.002


@pytest.mark.parametrize("loss_pct", [5, 20])
def test_a_loss_by_day_and_night_is_not_the_rules(loss_pct):
    states, truth = labelled(PerformanceLoss("T01", "2023-01", loss_pct=loss_pct), rules=[NIGHTS])
    assert share(states, truth, "underperformance", *JUDGED) > 0.98


def test_a_cap_by_day_and_night_is_not_the_rules():
    states, truth = labelled(Derating("T01", "2023-01", share_of_rated=0.6), rules=[NIGHTS])
    assert share(states, truth, "derated", State.DERATED) > 0.98


@pytest.mark.parametrize("order", [NoiseMode("T01", "2023-01"), OrderedStops("T01", "2023-01")])
def test_a_breakdown_does_not_become_an_order_each_night(order):
    stop = Stop("T01", "2023-01-26T16:24", "2023-02-06T17:00", logged=False)
    states, truth = labelled(order, stop)
    assert share(states, truth, "stopped", State.STOPPED) > 0.99


def test_a_restart_belongs_to_the_order_and_a_failed_one_does_not():
    def stands_on(count):
        power_kw = [900, 900, *[-2] * (3 + count), 900, 910]
        setpoint_kw = [2000, 2000, 0, 0, 0, *[2000] * (count + 2)]
        return names_of(records(gusty(9, count + 7), power_kw, power_setpoint_kw=setpoint_kw))

    assert stands_on(2).split()[2:-2] == ["curtailed"] * 5
    late = stands_on(9).split()[2:-2]
    assert (late[:3], late[4:]) == (["curtailed"] * 3, ["stopped"] * 8)


def test_the_records_in_which_an_order_begins_and_ends_are_part_of_it():
    turbine, readings, _ = simulated()
    start = YEAR.stop + int(np.argmax(np.convolve(readings.power_kw[YEAR.stop :] > 1500, [1] * 12)))
    rows = slice(start - 9, start - 2)
    power_kw, setpoint_kw = readings.power_kw.copy(), readings.power_setpoint_kw.copy()
    power_kw[rows] *= [0.5, 0, 0, 0, 0, 0.2, 0.6]
    setpoint_kw[rows][1:4] = 0
    ordered = replace(readings, power_kw=power_kw, power_setpoint_kw=setpoint_kw)
    assert (states_of(ordered, turbine, YEAR)[rows] == State.CURTAILED).all()


@pytest.mark.parametrize("signal", ["stuck at 0", "in MW", "in per cent", "0 when standing"])
def test_a_set_point_that_is_no_order_excuses_no_stop(signal):
    days = ("2023-01-05", "2023-01-14", "2023-02-03", "2023-02-20")
    stops = [Stop("T01", f"{day}T08:00", f"{day}T18:00", logged=False) for day in days]
    turbine, readings, truth = simulated(*stops)
    runs, rated_kw = readings.power_kw > 0, turbine.rated_power_kw
    setpoint_kw = {
        "stuck at 0": np.where(readings.time < np.datetime64("2023-01-03"), rated_kw, 0),
        "in MW": np.full(len(runs), 2.0),
        "in per cent": 100.0 * runs,
        "0 when standing": rated_kw * runs,
    }[signal]
    states = states_of(replace(readings, power_setpoint_kw=setpoint_kw), turbine, YEAR)
    assert State.CURTAILED not in states
    assert share(states, truth, "stopped", State.STOPPED) > 0.99


def test_a_logged_curtailment_that_leaves_room_to_run_excuses_no_stop():
    readings = records(gusty(9, 4), -2, curtailment_s=600, power_setpoint_kw=1000)
    assert set(names_of(readings).split()) == {"stopped"}


@pytest.mark.parametrize(("fault_s", "state"), [(600, State.ALARM), (0, State.CURTAILED)])
def test_a_logged_fault_wins_and_a_logged_order_does_not(fault_s, state):
    readings, settings = records(gusty(6, 12), -2, alarm_s=600), FilterSettings()
    screen = fit_screen(readings, TURBINE, [TURBINE], settings, rules=[NIGHTS])
    arguments = readings, np.zeros(12, bool), screen, TURBINE, settings, np.full(12, fault_s)
    assert (label_with_reasons(*arguments).state == state).all()


def test_the_downtime_counter_is_a_fault_as_far_as_the_log_shows_no_order():
    log = events(
        (0, 900, "bats", "requested_shutdown"),
        (1200, 1800, "grid", "curtailment"),
        (1500, 1700, "gearbox", "forced_outage"),
    )
    downtime_s = np.array([600, 600, 600, 600, 0, np.nan])
    assert fault_seconds(overlap(log, HOUR), downtime_s).tolist() == [0, 300, 200, 600, 0, 0]


def test_a_stop_just_past_the_wind_limit_is_ordered_and_one_far_past_it_is_not():
    rules = [OperatingRule(name="bats", wind_below_ms=6)]
    near = records([5.5, 5.9, 6.3, 6.6, 6.4, 6.2, 6.5, 6.3, 6.7, 5.8], -2)
    assert set(names_of(near, rules=rules).split()) == {"curtailed"}
    assert set(names_of(records(gusty(8, 10), -2), rules=rules).split()) == {"stopped"}


def test_the_narrowest_rule_names_a_stop_even_if_a_set_point_carries_it_out():
    rules = [NIGHTS, OperatingRule(name="bats", hours="00:00-01:00")]
    readings = records(gusty(6, 9), [-2] * 6 + [300] * 3, power_setpoint_kw=[0] * 6 + [2000] * 3)
    screen = fit_screen(readings, TURBINE, [TURBINE], FilterSettings(), rules=rules)
    labels = label_with_reasons(readings, np.zeros(9, bool), screen, TURBINE, FilterSettings())
    assert {order_name(code, ["noise", "bats"]) for code in labels.reason[:6]} == {"bats"}


def test_hours_follow_the_sites_clock_into_summer_time():
    readings = records(gusty(9, 288), 900, start="2024-03-30")
    found = inside(readings, "Europe/Paris", hours="22:05-22:20")
    assert found == ["2024-03-30T21:00", "2024-03-30T21:10", "2024-03-31T20:00", "2024-03-31T20:10"]
    assert inside(readings, "+02:00", months=[4])[0] == "2024-03-31T22:00"
    assert inside(readings, to="2024-03-30")[-1] == "2024-03-30T23:50"


def test_the_night_follows_the_sun():
    # At midsummer the sun rises on Paris at 03:47 UTC and sets at 19:58, and stays up in Tromsø.
    day = records(gusty(9, 144), 900, start="2024-06-21")
    paris = replace(TURBINE, latitude=48.86, longitude=2.35)
    night = inside(day, turbine=paris, hours="sunset-sunrise")
    assert night[22:24] == ["2024-06-21T03:40", "2024-06-21T19:50"]
    assert not inside(day, turbine=replace(paris, latitude=69.65), hours="sunset-sunrise")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"turbines": ["T1"]}, "Did you mean 'T01'?"),
        ({"hours": "sunset-sunrise"}, "latitude"),
        ({"temperature_above_c": 10}, "temperature_c"),
        ({"from_deg": 0, "to_deg": 90}, "wind_direction_deg"),
    ],
)
def test_a_rule_that_cannot_work_excuses_nothing_and_says_why(keys, words):
    readings, rules = records(gusty(9, 3), -2), [OperatingRule(name="x", **keys)]
    screen = fit_screen(readings, TURBINE, [TURBINE], FilterSettings(), rules=rules)
    notes = idle_filters(readings, screen, FilterSettings(), rules)
    [note] = [note for note in notes if note.check == "operating_rules"]
    assert words in note.message
    assert names_of(readings, rules=rules) == "stopped stopped stopped"


@given(st.lists(st.tuples(st.booleans(), st.booleans()), min_size=1, max_size=60))
def test_only_a_standstill_in_an_order_or_just_after_one_is_excused(rows):
    standstill, ordered = np.array(rows).T
    excused = ordered_stops(standstill, standstill, [Window(2, ordered, ordered)]) > 0
    lately = np.convolve(ordered, np.ones(4))[: len(rows)] > 0
    assert not (excused & ~(standstill & lately)).any()
