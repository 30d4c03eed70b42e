"""Reads time series and fitted curves out of the warehouse as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.config.states import State
from windvitals.methods.alarms import Events
from windvitals.methods.arrays import BoolArray
from windvitals.methods.bins import PointCurve
from windvitals.methods.calendar import Span
from windvitals.sql import identifier
from windvitals.warehouse.database import Arrays, Warehouse


@dataclass(frozen=True)
class Offered:
    """Loaded rows by turbine and time. `repeats` marks those that lose an overlap."""

    columns: Arrays
    repeats: BoolArray


def offered_rows(warehouse: Warehouse, kind: str, ids: Sequence[int], span: Span) -> Offered:
    """All that the exports of one kind hold for some turbines, with the overlaps settled."""
    query = "inputs/offered_rows"
    columns = warehouse.arrays(
        query, {"table": kind}, ids=list(ids), start=span.start, end=span.end
    )
    turbine, time = columns["turbine_id"], columns["time"]
    repeats = np.zeros(len(time), bool)
    repeats[1:] = (time[1:] == time[:-1]) & (turbine[1:] == turbine[:-1])
    return Offered(columns, repeats)


def logged_events(warehouse: Warehouse, turbine_id: int, span: Span) -> Events:
    """A turbine's stops and curtailments, with those of the whole site."""
    query = "inputs/turbine_events"
    return Events(**warehouse.arrays(query, turbine_id=turbine_id, start=span.start, end=span.end))


def labelled(warehouse: Warehouse, turbine_id: int, span: Span, signals: Sequence[str]) -> Arrays:
    """A turbine's `state` and checked signals on the span's grid; missing where it has no rows."""
    names = {"columns": ", ".join(map(identifier, ("time", "state", *signals)))}
    rows = warehouse.arrays(
        "records/labels", names, turbine_id=turbine_id, start=span.start, end=span.end
    )
    slot, slots = span.slot_of(rows.pop("time")), len(span.time)
    grid: Arrays = {name: np.full(slots, np.nan) for name in signals}
    grid["state"] = np.full(slots, State.MISSING, np.int8)
    for name, values in rows.items():
        grid[name][slot] = values
    return grid


def stored_model(warehouse: Warehouse, turbine: str | None, stage: str) -> bytes:
    """What a stage fitted on the baseline, for a turbine or for the whole farm."""
    [(model,)] = warehouse.rows("state/model", turbine=turbine, stage=stage)
    return bytes(model)


def baseline_curve(warehouse: Warehouse, turbine: str) -> PointCurve:
    """A turbine's binned baseline curve."""
    return PointCurve(**warehouse.arrays("results/curve", turbine=turbine))
