"""Alarm codes are judged by what the turbine did."""

import numpy as np
import pytest

from windvitals.methods.filters.conduct import activity_of, judge_month
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.calendar import SLOT
from windvitals.methods.records.turbine import Turbine

# A letter for each hour: running, calm, stopped in wind, without supply, without data.
HOURS = {"r": (8, 700), "c": (2, 0), "s": (8, 0), "d": (0, 0), "?": (np.nan, np.nan)}
FAULT, WEATHER = "forced_outage", "out_of_environmental_specification"
SERVICE = "scheduled_maintenance"


def judged(did, stood, basis="default", category=FAULT, baseline=None):
    """The categories of the events that remain. One stands in each hour marked x."""
    wind_ms, power_kw = np.repeat([HOURS[letter] for letter in did], 6, axis=0).T
    time = np.datetime64("2024-01-01", "us") + np.arange(len(wind_ms)) * SLOT
    start = time[[6 * n for n, mark in enumerate(stood) if mark == "x"]] + np.timedelta64(7, "s")
    code, category, basis = (np.full(len(start), text, object) for text in ("7", category, basis))
    events = Events(start, start + 6 * SLOT, code, code, category, np.ones(len(start), bool), basis)
    activity = activity_of(time, wind_ms, power_kw, Turbine("T", 2000), 1.0)
    return list(judge_month(events, activity, baseline or {})[0].category)


@pytest.mark.parametrize(
    ("did", "stood", "given", "left"),
    [
        ("rrrr", ".x..", {}, []),
        ("rrrr", ".x..", {"basis": "words"}, []),
        ("rrrr", ".x..", {"basis": "stated"}, [FAULT]),
        ("rrrr", ".x..", {"basis": "set"}, [FAULT]),
        ("rsrr", ".x..", {}, [FAULT]),
        ("rrrsr", "xx.x.", {}, [FAULT]),
        ("rcrr", ".x..", {}, [WEATHER]),
        ("cccc", ".x..", {}, [FAULT]),
        ("rcrsr", ".x.x.", {}, [FAULT] * 2),
        ("rdrr", ".x..", {}, [FAULT]),
        ("rcrr", ".x..", {"basis": "words"}, [FAULT]),
        ("rcrcrcr", ".x.x.x.", {"basis": "words"}, [WEATHER] * 3),
        ("rcrcrcr", ".x.x.x.", {"basis": "words", "category": SERVICE}, [SERVICE] * 3),
        ("????", ".x..", {}, [FAULT]),
        ("????", ".x..", {"baseline": {"7": "producing"}}, []),
        ("rsrr", ".x..", {"baseline": {"7": "calm"}}, [FAULT]),
    ],
)
def test_verdicts(did, stood, given, left):
    assert judged(did, stood, **given) == left
