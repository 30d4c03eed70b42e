"""A change in performance, looked into: its pattern, its loads, and what the finding then says."""

import tomllib
from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from tests.methods.patterns.operations import (
    capped,
    in_hours,
    in_sector,
    since,
    sound,
    weakened,
)
from windvitals.methods.findings.finding import Finding
from windvitals.methods.patterns.inspection import inspect
from windvitals.methods.patterns.naming import explained

ONSET, JUNE, JULY = date(2021, 6, 4), date(2021, 6, 1), date(2021, 7, 1)
FARM = ("T1", "T2", "T3")
LOSS = Finding("T1/performance", "T1", "underperformance", JUNE, JULY, JULY, True, "It lost.")
OWN, *NEIGHBOURS = (sound(name, first=date(2021, 2, 1)) for name in FARM)
AFTER = since(OWN, ONSET)


def named(operation, neighbours=NEIGHBOURS):
    return explained(LOSS, [inspect(LOSS, operation, neighbours)], FARM)


def test_a_loss_in_certain_hours_is_unconfirmed_and_has_its_rule():
    found = named(weakened(OWN, AFTER & in_hours(OWN, 9, 17), 0.1))
    assert (found.cause, found.certainty, found.onset_date) == ("time_of_day", "unconfirmed", ONSET)
    [rule] = tomllib.loads(found.suggested_rule)["operating_rules"]
    assert (rule["turbines"], rule["from"], rule["hours"]) == (["T1"], str(ONSET), "09:00-17:00")
    assert rule["stops"] is False
    assert "10 % less" in found.evidence
    assert "[[operating_rules]]" not in found.advice


def test_a_rule_does_not_end_with_a_finding_that_its_pattern_outlasts():
    ended = replace(LOSS, last_month=JUNE, ongoing=False)
    planted = weakened(OWN, AFTER & in_hours(OWN, 9, 17), 0.1)
    found = explained(ended, [inspect(ended, planted, NEIGHBOURS)], FARM)
    assert "to" not in tomllib.loads(found.suggested_rule)["operating_rules"][0]
    assert "last showed on 31 Jul 2021" in found.evidence


def test_one_neighbours_own_pattern_does_not_show_in_reverse():
    first = weakened(NEIGHBOURS[0], AFTER & in_hours(OWN, 18, 6), 0.3)
    others = [first, NEIGHBOURS[1], sound("T4", first=date(2021, 2, 1))]
    assert named(weakened(OWN, AFTER, 0.1), others).cause is None


def test_the_chart_shows_the_loss_in_those_hours_only_and_on_that_turbine_only():
    [chart] = named(weakened(OWN, AFTER & in_hours(OWN, 22, 6), 0.1)).exhibits
    assert chart.shaded == ((0, 6), (22, 24))
    assert {trace.role for trace in chart.traces} == {"after", "before", "reference"}
    for trace in chart.traces:
        night = (np.array(trace.x) - 22) % 24 < 8
        assert trace.y == pytest.approx(10 * night * (trace.role == "after"), abs=1)


def test_a_loss_in_a_sector_that_spares_full_load_is_no_order():
    rows = AFTER & in_sector(OWN, 200, 280) & (OWN.load < 0.8)
    found = named(weakened(OWN, rows, 0.15))
    assert (found.cause, found.certainty, found.suggested_rule) == ("sector", "confirmed", None)
    assert "200° to 280°" in found.evidence
    assert abs((found.onset_date - ONSET).days) <= 7


def test_a_wake_that_was_there_before_does_not_name_a_plain_loss():
    waked = weakened(OWN, in_sector(OWN, 200, 280), 0.15)
    assert named(weakened(waked, AFTER, 0.05)).cause is None


def test_nights_that_cost_the_neighbours_as_much_do_not_name_a_plain_loss():
    own, *others = (weakened(t, AFTER & in_hours(t, 20, 6), 0.15) for t in (OWN, *NEIGHBOURS))
    assert named(weakened(own, AFTER, 0.03), others).cause is None


@pytest.mark.parametrize(
    ("planted", "load"),
    [(weakened(OWN, AFTER & (OWN.load < 0.9), 0.06), "part"), (capped(OWN, AFTER, 0.92), "full")],
)
def test_a_loss_at_one_load_says_which(planted, load):
    found = named(planted)
    assert (found.cause, found.suggested_rule) == (None, None)
    assert f"sits at {load} load" in found.evidence
    assert found.advice.startswith(f"At {load} load")


def test_a_loss_at_all_loads_gets_the_chart_and_no_claim():
    found = named(weakened(OWN, AFTER, 0.06))
    assert (found.cause, found.evidence) == (None, LOSS.evidence)
    [chart] = found.exhibits
    assert chart.traces[0].y == pytest.approx([6] * 10, abs=1)
