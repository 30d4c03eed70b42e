"""Reads one turbine's records of some months, for the search for patterns."""

from collections.abc import Iterator

import numpy as np

from windvitals.methods.filters.ordered_stops import fault_seconds
from windvitals.methods.filters.rules import is_alarm
from windvitals.methods.losses.energy import NO_CAUSE, Losses
from windvitals.methods.patterns.samples import Operation
from windvitals.methods.records.alarms import Events, overlap
from windvitals.methods.records.calendar import Span
from windvitals.methods.records.readings import Readings
from windvitals.tasks.analyses.patterns import PATTERNS, first_placed
from windvitals.tasks.engine.records import ON_CURVE, READINGS
from windvitals.tasks.explaining.inquiry import Inquiry
from windvitals.warehouse.series import baseline_curve, judged_events, labelled, on_grid

# The nearest three share the turbine's weather, and average out most of their own scatter.
NEIGHBOURS = 3


def read_operation(inquiry: Inquiry, name: str, span: Span) -> Operation:
    """With the weather, and the stops that the log shows as faults."""
    return _read(inquiry, name, span, (*PATTERNS.signals, "alarm_s"))


def read_neighbours(inquiry: Inquiry, name: str, span: Span) -> Iterator[Operation]:
    """The nearest turbines, with their wind and power only."""
    for other in inquiry.plan.turbines[name].neighbours[:NEIGHBOURS]:
        yield _read(inquiry, other, span, ON_CURVE)


def read_losses(inquiry: Inquiry, name: str, span: Span) -> Losses:
    """What each record lost to a labelled cause."""
    number = inquiry.plan.turbines[name].id
    ids, columns = range(number, number + 1), ("cause", "lost_kw")
    rows = on_grid(inquiry.run.warehouse, "record_losses", ids, span, columns)[number]
    caused = np.isfinite(rows["cause"])
    cause = np.where(caused, rows["cause"], NO_CAUSE).astype(np.int8)
    return Losses(cause, np.where(caused, rows["lost_kw"], 0))


def _read(inquiry: Inquiry, name: str, span: Span, signals: tuple[str, ...]) -> Operation:
    run, part, time = inquiry.run, inquiry.plan.turbines[name], span.time
    rows = labelled(run.warehouse, range(part.id, part.id + 1), span, signals)[part.id]
    absent = np.full(len(time), np.nan)
    readings = Readings(time, **{signal: rows.get(signal, absent) for signal in READINGS})
    is_logged = run.config.alarms and "alarm_s" in signals
    events = judged_events(run.warehouse, part.id, span) if is_logged else Events.none()
    fault_s = fault_seconds(overlap(events, time), readings.alarm_s)
    curve = baseline_curve(run.warehouse, name)
    return Operation(
        part.turbine,
        readings,
        rows["state"],
        curve_kw=curve.power_at(readings.normalised_wind_ms) * readings.density_gain,
        fault=is_alarm(fault_s, run.config.filters),
        zone=run.zone,
        sun_of=first_placed(inquiry.plan.fleet),
    )
