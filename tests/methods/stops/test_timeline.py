"""Stops and gaps to the second. Each letter of a case is one record."""

import numpy as np
import pytest

from windvitals.config.states import State
from windvitals.methods.filters.reasons import Reason
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.stops.timeline import timeline_of

START, MINUTE = np.datetime64("2024-01-01", "us"), np.timedelta64(1, "m")
# Power, state, cause and lost power.
LETTERS = {
    "r": (600, State.NORMAL, NO_CAUSE, 0),
    "c": (0, State.LOW_WIND, NO_CAUSE, 0),
    "s": (0, State.STOPPED, State.STOPPED, 600),
    "h": (300, State.STOPPED, State.STOPPED, 300),
    "a": (0, State.ALARM, State.ALARM, 600),
    "o": (0, State.CURTAILED, State.CURTAILED, 600),
    "w": (600, State.MISSING, NO_CAUSE, 0),
    "_": (np.nan, State.MISSING, NO_CAUSE, 0),
    "?": (np.nan, State.MISSING, State.ALARM, np.nan),
}


def stops(letters, *logged):
    """Each stop's source, its start and end in minutes, its minutes and its lost kWh."""
    power_kw, state, cause, lost_kw = map(np.array, zip(*map(LETTERS.get, letters), strict=True))
    time = START + np.arange(len(letters)) * SLOT
    alarm_s = np.where(cause == State.ALARM, 600.0, 0)
    signals = {"power_kw": power_kw.astype(float), "wind_speed_ms": alarm_s * 0 + 8}
    readings = Readings.of(Turbine("T", 2000), time, alarm_s=alarm_s, **signals)
    events = Events.none()
    if logged:
        start, end, category = map(np.array, zip(*logged, strict=True))
        times, texts = (START + start * MINUTE, START + end * MINUTE), [category.astype(object)] * 3
        events = Events(*times, *texts, np.ones(len(start), bool))
    reason = np.where(cause == State.CURTAILED, Reason.FIRST_RULE, 0).astype(np.int16)
    losses = Losses(cause, lost_kw.astype(float))
    found = timeline_of(readings, state, losses, reason, events, 2000, ["bats"])
    pieces = found.pieces.assign(minutes=lambda p: (p.end_time - p.start_time) / MINUTE)
    assert (pieces.start_time[1:].to_numpy() >= pieces.end_time[:-1].to_numpy()).all()
    sums = pieces.groupby("number")[["minutes", "lost_kwh"]].sum()
    return [
        (
            s.source,
            (s.start_time - START) / MINUTE,
            (s.end_time - START) / MINUTE,
            s.minutes,
            s.lost_kwh,
        )
        for s in found.stops.join(sums).fillna({"minutes": 0, "lost_kwh": 0}).itertuples()
    ]


@pytest.mark.parametrize(
    ("letters", "expected"),
    [
        ("rrccrwr", []),
        ("rhsshr", [("no_alarm", 15, 45, 30, 300)]),
        ("r__roor", [("no_data", 10, 30, 20, 0), ("order", 40, 60, 20, 200)]),
        ("raar", [("counter", 10, 30, 20, 200)]),
        ("sccccs", [("no_alarm", 0, 10, 10, 100), ("no_alarm", 50, 60, 10, 100)]),
        ("ssssssccccssssssc", [("no_alarm", 0, 160, 160, 1200)]),
    ],
)
def test_without_a_log(letters, expected):
    assert stops(letters) == expected


def test_the_higher_category_has_the_overlap_and_its_loss():
    logged = (0, 40, "scheduled_maintenance"), (15, 30, "forced_outage"), (20, 25, "ready_standby")
    assert stops("aaaa", *logged) == [
        ("log", 0, 40, 25, 250),
        ("log", 15, 30, 15, 150),
        ("log", 20, 25, 0, 0),
    ]


def test_the_time_around_a_logged_stop_is_two_stops_without_an_alarm():
    assert [stop[:3] for stop in stops("saas", (10, 30, "forced_outage"))] == [
        ("log", 10, 30),
        ("no_alarm", 0, 10),
        ("no_alarm", 30, 40),
    ]


@pytest.mark.parametrize(
    ("letters", "end", "minutes"), [("r___?___r", 50, 0), ("rrrr??rrr", 60, 20)]
)
def test_a_logged_stop_counts_if_it_fills_its_gap(letters, end, minutes):
    assert stops(letters, (40, end, "forced_outage"))[0][3] == minutes


def test_a_requested_shutdown_under_the_sites_own_rule_is_that_order():
    minutes = {stop[0]: stop[3] for stop in stops("roor", (10, 30, "requested_shutdown"))}
    assert minutes == {"log": 0, "order": 20}
