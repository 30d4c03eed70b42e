"""A turbine's stops and warnings, and the time that they cover."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOT_S, SLOTS_PER_DAY
from windvitals.config.states import Category
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.simulator.faults import Curtailment, Fault, Stop
from windvitals.simulator.noise import Noise
from windvitals.simulator.orders import OrderedStops
from windvitals.simulator.spec import FarmSpec

# Code, message, category and median minutes.
ROUTINE_STOPS = (
    ("1010", "Pitch system fault", Category.FORCED_OUTAGE, 45),
    ("1240", "Converter trip", Category.FORCED_OUTAGE, 25),
    ("2100", "Cable unwinding", Category.TECHNICAL_STANDBY, 15),
    ("3000", "Scheduled service", Category.SCHEDULED_MAINTENANCE, 180),
    ("4020", "Grid voltage out of range", Category.OUT_OF_ELECTRICAL_SPECIFICATION, 20),
)
# Raised during some stops, and over before they are: the same downtime logged twice.
FOLLOW_UP = ("2300", "Brake applied", Category.TECHNICAL_STANDBY)
FOLLOW_UP_SHARE = 0.4
WARNING = ("7010", "Gearbox oil temperature high", Category.FULL_PERFORMANCE)
WARNINGS_PER_DAY = 0.3
WARNING_MEDIAN_MIN = 120
CURTAILMENT = ("6000", "Power limited by grid operator", Category.CURTAILMENT)
DAYS_PER_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Event:
    """A stop, limit or warning, in UTC. If it is not `logged`, the alarm log lacks it."""

    start: np.datetime64
    end: np.datetime64
    code: str
    message: str
    category: Category
    logged: bool = True


def routine_events(noise: Noise, time: TimeArray, spec: FarmSpec) -> list[Event]:
    """At most one stop and one warning a day, with log-normal durations."""
    days = len(time) // SLOTS_PER_DAY
    stop, kind, follow, warn, stop_at, warn_at = noise.stream("events").random((days, 6)).T
    stretch = np.exp(noise.stream("durations").standard_normal((days, 2)))

    def span(day: float, minutes: float) -> tuple[np.datetime64, np.datetime64]:
        start = time[0] + np.timedelta64(int(day * 86_400), "s")
        return start, start + np.timedelta64(int(60 * minutes) + 1, "s")

    events, longest_min = [], 60 * (spec.longest_routine_stop_h or np.inf)
    for day in np.flatnonzero(stop < spec.routine_stops_per_month / DAYS_PER_MONTH):
        code, message, category, minutes = ROUTINE_STOPS[int(kind[day] * len(ROUTINE_STOPS))]
        start, end = span(day + stop_at[day], min(minutes * stretch[day, 0], longest_min))
        events.append(Event(start, end, code, message, category))
        if follow[day] < FOLLOW_UP_SHARE:
            events.append(Event(start + (end - start) // 4, end - (end - start) // 4, *FOLLOW_UP))
    for day in np.flatnonzero(warn < WARNINGS_PER_DAY):
        start, end = span(day + warn_at[day], WARNING_MEDIAN_MIN * stretch[day, 1])
        events.append(Event(start, end, *WARNING))
    return events


def planted_events(faults: Sequence[Fault], time: TimeArray) -> list[Event]:
    """The stops and curtailments among the faults. One with no end lasts as long as the data."""
    last = time[-1] + np.timedelta64(SLOT_S, "s")
    events = []
    for fault in faults:
        start, end = fault.since, fault.until if fault.end else last
        if isinstance(fault, Stop):
            events.append(
                Event(start, end, fault.code, fault.message, fault.category, fault.logged)
            )
        elif isinstance(fault, Curtailment):
            events.append(Event(start, end, *CURTAILMENT, logged=fault.logged))
        elif isinstance(fault, OrderedStops):
            changes = np.diff(fault.applies(time), prepend=False, append=False)
            for since, until in np.append(time, last)[changes].reshape(-1, 2):
                events.append(Event(since, until, *CURTAILMENT, logged=fault.logged))
    return [event for event in events if event.start < last]


def covered_s(events: Iterable[Event], time: TimeArray) -> FloatArray:
    """The seconds of each slot that lie within any of the events."""
    seconds = np.zeros(len(time))
    reached_s = 0
    for event in sorted(events, key=lambda event: event.start):
        start_s = max(int((event.start - time[0]).astype(int)), reached_s)
        end_s = min(int((event.end - time[0]).astype(int)), len(time) * SLOT_S)
        if end_s > start_s:
            slots = np.arange(start_s // SLOT_S, -(-end_s // SLOT_S))
            edges_s = np.clip(np.append(slots, slots[-1] + 1) * SLOT_S, start_s, end_s)
            seconds[slots] += np.diff(edges_s)
            reached_s = end_s
    return seconds
