"""The entry for site.toml: it reads back as written, and covers the records of its pattern."""

import tomllib

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.methods.patterns.operations import LAST, in_hours, sound, stopped
from windvitals.config.operating_rules import OperatingRule
from windvitals.methods.filters.operating_rules import rule_windows, rules_of
from windvitals.methods.patterns.pattern import find_pattern
from windvitals.methods.patterns.recurring import DEMANDS
from windvitals.methods.patterns.rules import as_toml, limits_of
from windvitals.methods.patterns.samples import stops


def entries_in(text):
    return tomllib.loads(text)["operating_rules"]


@given(st.text(st.sampled_from("T1 \"'\\\n\t\x1b\x7f#[]=é風"), min_size=1))
def test_any_name_of_a_turbine_stays_text(name):
    text = as_toml("night", {name: {"hours": "22:00-06:00"}}, [name, "other"])
    assert entries_in(text) == [{"name": "night", "turbines": [name], "hours": "22:00-06:00"}]


@settings(max_examples=8)
@given(st.integers(0, 23), st.integers(2, 12), st.sampled_from(["UTC", "Asia/Kolkata"]))
def test_the_entry_covers_the_planted_hours_and_no_others(first, hours, zone):
    turbine = sound(zone=zone, first=LAST)
    rows = in_hours(turbine, first, first + hours)
    planted = stopped(turbine, rows)
    entry = limits_of(find_pattern(stops(planted), DEMANDS["stops"]), planted, stops=True)
    rules = map(OperatingRule.model_validate, entries_in(as_toml("x", {"T1": entry}, ["T1"])))
    [window] = rule_windows(turbine.readings, rules_of(turbine.turbine, [], list(rules), zone))
    assert np.array_equal(window.inside, rows)


def test_orders_alike_on_all_turbines_are_one_entry_with_the_widest_limits():
    own = {
        "T1": {"from": "2021-06-03", "wind_below_ms": 6.0, "temperature_above_c": 10},
        "T2": {"from": "2021-06-01", "wind_below_ms": 6.5, "temperature_above_c": 11},
    }
    assert entries_in(as_toml("bats", own, ["T1", "T2"])) == [
        {"name": "bats", "from": "2021-06-01", "wind_below_ms": 6.5, "temperature_above_c": 10}
    ]


def test_sectors_that_differ_keep_an_entry_each():
    own = {"T1": {"from_deg": 200, "to_deg": 225}, "T2": {"from_deg": 20, "to_deg": 45}}
    written = entries_in(as_toml("loads", own, ["T1", "T2"]))
    assert written == [{"name": "loads", "turbines": [name]} | own[name] for name in own]


def test_sectors_that_begin_on_either_side_of_north_are_one():
    own = {"T1": {"from_deg": 355, "to_deg": 30}, "T2": {"from_deg": 0, "to_deg": 35}}
    assert entries_in(as_toml("loads", own, ["T1", "T2"])) == [
        {"name": "loads", "from_deg": 355, "to_deg": 35}
    ]
