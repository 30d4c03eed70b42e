"""Reads time series and fitted curves out of the warehouse as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.config.states import State
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.records.alarms import Events
from windvitals.methods.records.arrays import BoolArray
from windvitals.methods.records.calendar import Span
from windvitals.sql import identifier
from windvitals.warehouse.database import Arrays, Warehouse


@dataclass(frozen=True)
class Offered:
    """Loaded rows by turbine and time. `repeats` marks those that lose an overlap.

    An optional signal that has no values is left out.
    """

    columns: Arrays
    repeats: BoolArray


def offered_rows(warehouse: Warehouse, kind: str, ids: Sequence[int], span: Span) -> Offered:
    """All that the exports of one kind hold for some turbines, with the overlaps settled."""
    [(has_parts,)] = warehouse.rows(
        "inputs/has_parts", {"table": kind}, start=span.start, end=span.end
    )
    query = "inputs/joined_rows" if has_parts else "inputs/offered_rows"
    columns = warehouse.arrays(
        query, {"table": kind}, ids=list(ids), start=span.start, end=span.end
    )
    turbine, time = columns["turbine_id"], columns["time"]
    for name in SIGNALS.keys() - REQUIRED_SIGNALS:
        if name in columns and np.isnan(columns[name]).all():
            del columns[name]
    repeats = np.zeros(len(time), bool)
    repeats[1:] = (time[1:] == time[:-1]) & (turbine[1:] == turbine[:-1])
    return Offered(columns, repeats)


def counted_rows(warehouse: Warehouse, turbine_id: int, span: Span) -> pd.DataFrame:
    """All of a turbine's signals as they were read, without the rows that lose an overlap."""
    offered = offered_rows(warehouse, "scada", [turbine_id], span)
    return (
        pd.DataFrame(offered.columns)[~offered.repeats]
        .reindex(columns=list(SIGNALS))
        .reset_index(drop=True)
    )


def logged_events(warehouse: Warehouse, turbine_id: int, span: Span) -> Events:
    """A turbine's stops and curtailments, with those of the whole site."""
    query = "inputs/turbine_events"
    return Events(**warehouse.arrays(query, turbine_id=turbine_id, start=span.start, end=span.end))


def judged_events(warehouse: Warehouse, turbine_id: int, span: Span) -> Events:
    """The same as the records were labelled by them: month by month, and judged."""
    query = "inputs/judged_events"
    return Events(**warehouse.arrays(query, turbine_id=turbine_id, start=span.start, end=span.end))


def labelled(
    warehouse: Warehouse, ids: range, span: Span, signals: Sequence[str]
) -> dict[int, Arrays]:
    """Each turbine's `state` and checked signals on the span's grid; missing where it has none."""
    return on_grid(warehouse, "labels", ids, span, ("state", *signals))


def on_grid(
    warehouse: Warehouse, table: str, ids: range, span: Span, columns: Sequence[str]
) -> dict[int, Arrays]:
    """Each turbine's columns of a table of 10-minute rows, with NaN where it has no row."""
    names = {"table": table, "columns": ", ".join(map(identifier, ("time", *columns)))}
    rows = warehouse.arrays(
        "tables/read_records",
        names,
        first_id=ids[0],
        last_id=ids[-1],
        start=span.start,
        end=span.end,
    )
    shape = len(ids), len(span.time)
    cell = (rows.pop("turbine_id") - ids[0]) * shape[1] + span.slot_of(rows.pop("time"))
    grids: Arrays = {name: np.full(shape, np.nan) for name in columns}
    if "state" in grids:
        grids["state"] = np.full(shape, State.MISSING, np.int8)
    for name, values in rows.items():
        grids[name].reshape(-1)[cell] = values
    return {n: {name: grid[row] for name, grid in grids.items()} for row, n in enumerate(ids)}


def stored_models(warehouse: Warehouse, stage: str) -> dict[str | None, bytes]:
    """What a stage fitted on the baselines, by turbine. The whole farm's is under None."""
    return dict(warehouse.rows("state/models", stage=stage))


def baseline_curve(warehouse: Warehouse, turbine: str) -> PointCurve:
    """A turbine's binned baseline curve."""
    return PointCurve(**warehouse.arrays("results/baseline_curve", turbine=turbine))


def monthly_rows(
    warehouse: Warehouse, table: str, first: date = date.min, last: date = date.max
) -> pd.DataFrame:
    """The rows of a table that has a month, from the first month to the last."""
    return warehouse.frame("tables/read_months", {"table": table}, first=first, last=last)
