"""Prints the result of `windvitals compare`."""

import json
import math

from windvitals.cli.terminal import say
from windvitals.methods.findings.wording import day_text
from windvitals.tasks.comparing.rows import EventRows, Row

ENDS = ("uplift", "low", "high")


def print_tests(rows: EventRows, currency: str) -> None:
    """Each turbine's verdict with what it rests on, and then the joint one."""
    for test in rows.event_tests:
        say(f"{test['turbine']}, {test['event']}: {test['verdict']}", "bold")
        if "placebos" not in test:
            continue
        _print_sizes(test, currency)
        labels = ("Off", "On") if test["is_toggle"] else ("Before", "After")
        for label, side in zip(labels, ("before", "after"), strict=True):
            days = f"{day_text(test[f'{side}_from'])} to {day_text(test[f'{side}_to'])}"
            _line(label, f"{days}, {test[f'hours_{side}']:,.0f} hours compared")
        _line("References", test["reference_turbines"])
        read = [p["scaled_pct"] for p in rows.event_placebos if p["turbine"] == test["turbine"]]
        _line("Placebos", f"{len(read)}, which read {min(read):+z.1f} to {max(read):+z.1f} %")
        for label, key in (("Fault", "finding_id"), ("Remarks", "remarks")):
            if test[key]:
                _line(label, test[key])
    for joint in rows.joint_event_tests:
        if joint["turbines"] > 1:
            say(f"{joint['turbines']} turbines together: {joint['verdict']}", "bold")
            _print_sizes(joint, currency)


def print_json(rows: EventRows) -> None:
    """An object with a list of rows for each table, and null for what is unknown."""
    tables = {
        table: [{name: None if value != value else value for name, value in r.items()} for r in own]
        for table, own in vars(rows).items()
    }
    say(json.dumps(tables, indent=1, default=str))


def _print_sizes(row: Row, currency: str) -> None:
    mwh = [row[f"{end}_kwh_per_year"] / 1000 for end in ENDS]
    _line("Energy", "{:+,.0f} MWh a year ({:+,.0f} to {:+,.0f})".format(*mwh))
    value, low, high = (row[f"{end}_value_per_year"] for end in ENDS)
    if math.isfinite(value):
        _line(
            "Value", f"{f'{value:+,.0f} {currency}'.strip()} a year ({low:+,.0f} to {high:+,.0f})"
        )


def _line(label: str, text: str) -> None:
    say(f"  {label:<12}{text}")
