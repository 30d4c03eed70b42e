"""Which part of a standstill was ordered. A standstill lasts until the turbine runs again."""

from collections.abc import Sequence

import numpy as np

from windvitals.config.states import Category
from windvitals.methods.filters.operating_rules import Window, inside_any, near_any
from windvitals.methods.filters.reasons import ReasonArray
from windvitals.methods.filters.runs import long_runs, run_bounds, runs_with
from windvitals.methods.records.alarms import Overlap
from windvitals.methods.records.arrays import BoolArray, FloatArray

# The categories under which a log records a stop for bats, shadow or the grid operator.
ORDERED_STOPS = (
    Category.READY_STANDBY.value,
    Category.OUT_OF_ENVIRONMENTAL_SPECIFICATION.value,
    Category.REQUESTED_SHUTDOWN.value,
)
# Yawing, run-up and a controller's hold-off take up to half an hour after an order is lifted.
RESTART_RECORDS = 3
# An hour of standing in good wind that no order covers shows that the turbine is out of service.
BREAKDOWN_RECORDS = 6
# A stop that begins with an order may show a record late, since the first is a part-stop.
STOPPING_RECORDS = 2


def fault_seconds(logged: Overlap, downtime_s: FloatArray) -> FloatArray:
    """Each slot's stopped seconds, in the log or the counter, that the log shows as no order."""
    events = logged.events
    faults = events.stops & ~np.isin(events.category, ORDERED_STOPS)
    return np.fmax(logged.per_slot(faults), downtime_s - logged.per_slot(~faults))


def ordered_stops(
    standstill: BoolArray, could_run: BoolArray, windows: Sequence[Window]
) -> ReasonArray:
    """The reason of each record in which the turbine stands to order, and 0 elsewhere.

    `could_run` marks the records with good wind and no logged fault. Where windows overlap, the
    first gives the reason.
    """
    records = len(standstill)
    reason = np.zeros(records, dtype=np.int16)
    if not windows:
        return reason
    unexcused = standstill & could_run & ~near_any(windows, records)
    sound = standstill & ~_broken_down(standstill, unexcused, inside_any(windows, records))
    for window in reversed(windows):
        near = sound & window.near
        brief = near & ~long_runs(sound, RESTART_RECORDS + 1)
        reason[runs_with(near, window.inside) | brief] = window.reason
    for window in reversed(windows):
        reason[sound & window.inside] = window.reason
    for start, end in zip(*run_bounds(standstill & (reason == 0)), strict=True):
        if start and np.count_nonzero(could_run[start:end]) <= RESTART_RECORDS:
            reason[start : min(end, start + RESTART_RECORDS)] = reason[start - 1]
    return reason


def _broken_down(standstill: BoolArray, unexcused: BoolArray, ordered: BoolArray) -> BoolArray:
    """The standstills that go on outside every order, which no later order excuses.

    One that began with an order, or in a calm, counts from its first unexcused record. One that
    began while the turbine was running under the order, or before these records, counts whole.
    """
    broken = runs_with(standstill, unexcused, BREAKDOWN_RECORDS)
    for start, end in zip(*run_bounds(broken), strict=True):
        if start >= STOPPING_RECORDS and not ordered[start - STOPPING_RECORDS]:
            broken[start : start + int(unexcused[start:end].argmax())] = False
    return broken
