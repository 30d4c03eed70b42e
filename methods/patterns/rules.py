"""The `[[operating_rules]]` entries that would declare a pattern."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np
import tomlkit

from windvitals.config.operating_rules import MINUTES_PER_DAY, NIGHT, OperatingRule
from windvitals.methods.filters.operating_rules import (
    DIRECTION_MARGIN_DEG,
    TEMPERATURE_MARGIN_C,
    WIND_MARGIN_MS,
    Window,
    rule_windows,
    rules_of,
)
from windvitals.methods.patterns.conditions import (
    CLOCK_STEP_MINUTES,
    COLDEST_C,
    SECTOR_STEP_DEG,
    WIND_STEP_MS,
    Condition,
)
from windvitals.methods.patterns.pattern import HOURS, Pattern
from windvitals.methods.patterns.samples import Operation

# The keys of one entry, as site.toml spells them.
Entry = dict[str, Any]
# Limits of different turbines that lie within a rule's own margins are one order. The sign says
# which way a limit takes in more records.
WIDER = {
    "wind_below_ms": WIND_MARGIN_MS,
    "wind_above_ms": -WIND_MARGIN_MS,
    "temperature_above_c": -TEMPERATURE_MARGIN_C,
    "from_deg": -DIRECTION_MARGIN_DEG,
    "to_deg": DIRECTION_MARGIN_DEG,
}
ORDER = ("name", "turbines", "from", "to", "months", "hours", *WIDER, "stops")
# The weather may spare a turbine for this long after an order has begun, or before it ends.
SAME_ORDER_DAYS = 14


def limits_of(pattern: Pattern, operation: Operation, stops: bool) -> Entry:
    """The keys that say when the pattern holds, but for `from` and `to`.

    A turbine that runs gets no limit of wind: the labels find by themselves where a rule binds.
    """
    window, entry = pattern.window, Entry()
    if months := window.on("month"):
        entry["months"] = sorted(month % 12 + 1 for month in range(months.first, months.end))
    if hours := window.on(*HOURS):
        entry["hours"] = NIGHT if hours.axis == "night" else clock_text(_local(hours, operation))
    if stops and (below := window.on("wind_below")):
        entry["wind_below_ms"] = below.end * WIND_STEP_MS
    if stops and (above := window.on("wind_above")):
        entry["wind_above_ms"] = above.first * WIND_STEP_MS
    if warmth := window.on("temperature"):
        entry["temperature_above_c"] = warmth.first + COLDEST_C
    if sector := window.on("sector"):
        entry["from_deg"] = sector.first * SECTOR_STEP_DEG
        entry["to_deg"] = (sector.end * SECTOR_STEP_DEG - 1) % 360 + 1
    return entry


def with_dates(entry: Entry, first: date | None, last: date | None) -> Entry:
    """The entry from the first day to the last, both included. None leaves that end open."""
    return entry | {key: str(day) for key, day in (("from", first), ("to", last)) if day}


def clock_text(hours: Condition) -> str:
    """Such as "20:00-05:00"."""
    minutes = (step * CLOCK_STEP_MINUTES % MINUTES_PER_DAY for step in (hours.first, hours.end))
    return "-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in minutes)


def window_of(entry: Entry, pattern: Pattern, operation: Operation) -> Window:
    """The records that the entry would cover, on the pattern's weekdays."""
    rule = OperatingRule.model_validate({"name": "pattern"} | entry)
    fleet = [operation.sun_of] if operation.sun_of else []
    rules = rules_of(operation.turbine, fleet, [rule], operation.zone)
    days = operation.circumstances.meet(c for c in pattern.window.conditions if c.axis == "weekday")
    for window in rule_windows(operation.readings, rules):
        return Window(window.reason, window.inside & days, window.near & days)
    return Window(rules[0].reason, np.zeros_like(days), np.zeros_like(days))


def as_toml(name: str, entries: dict[str, Entry], farm: Sequence[str], stops: bool = True) -> str:
    """The entries of some turbines of the `farm`, with those that are alike written as one.

    Without `stops`, they excuse no standstill.
    """
    groups: list[tuple[list[str], Entry]] = []
    for turbine, entry in sorted(entries.items()):
        for number, (turbines, shared) in enumerate(groups):
            if _are_alike(entry, shared):
                groups[number] = [*turbines, turbine], _widest(entry, shared)
                break
        else:
            groups.append(([turbine], entry))
    tables = []
    for turbines, entry in groups:
        whole_farm = len(farm) > 1 and set(turbines) == set(farm)
        keys: Entry = {"name": name} | ({} if whole_farm else {"turbines": turbines}) | entry
        keys |= {} if stops else {"stops": False}
        tables.append({key: keys[key] for key in ORDER if key in keys})
    return tomlkit.dumps({"operating_rules": tables})


def _local(hours: Condition, operation: Operation) -> Condition:
    """Hours by the site's clock. Those kept in UTC cover their summer and their winter time."""
    if hours.axis == "clock":
        return hours
    known = operation.circumstances
    covered = np.zeros(hours.size, dtype=bool)
    covered[known.bins["clock"][known.meet([hours])]] = True
    first = int(np.argmax(covered & ~np.roll(covered, 1)))
    return Condition("clock", first, min(int(covered.sum()), hours.size - 1), hours.size)


def _are_alike(one: Entry, other: Entry) -> bool:
    keys = (one.keys() | other.keys()) - {"from", "to"}
    return all(
        key in one
        and key in other
        and (abs(_wider_by(key, one, other)) <= 1 if key in WIDER else one[key] == other[key])
        for key in keys
    ) and all(
        _days_apart(one.get(key), other.get(key)) <= SAME_ORDER_DAYS for key in ("from", "to")
    )


def _days_apart(one: str | None, other: str | None) -> float:
    if one and other:
        return abs((date.fromisoformat(one) - date.fromisoformat(other)).days)
    return 0 if one == other else np.inf


def _wider_by(key: str, one: Entry, other: Entry) -> float:
    """How many margins more the other's limit takes in. Directions go the short way round."""
    step = other[key] - one[key]
    return float(((step + 180) % 360 - 180 if key.endswith("_deg") else step) / WIDER[key])


def _widest(one: Entry, other: Entry) -> Entry:
    limits = {key: other[key] for key in one if key in WIDER and _wider_by(key, one, other) > 0}
    dates = {k: pick(one[k], other[k]) for k, pick in (("from", min), ("to", max)) if k in one}
    return one | limits | dates
