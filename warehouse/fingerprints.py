"""A hash of each month's input, which tells a run what has changed."""

from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from windvitals.methods.records.calendar import Span, month_of, months_between
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.exports import PLANT_KINDS
from windvitals.warehouse.rows import clear, clear_matching


@dataclass(frozen=True)
class Fingerprint:
    """The rows of one kind that one turbine has in one month."""

    kind: str
    turbine_id: int
    month: date
    records: int
    fingerprint: str


def refresh_fingerprints(warehouse: Warehouse, zone: str) -> list[Fingerprint]:
    """Hashes the months that loading has touched, and returns every month's fingerprint."""
    with warehouse.transaction():
        if warehouse.setting("timezone") != zone:
            clear(warehouse, "fingerprints")
            warehouse.execute("inputs/touch_all")
            warehouse.remember("timezone", zone)
        touched = {
            (kind, month)
            for kind, first, last in warehouse.rows("inputs/touched")
            if kind not in PLANT_KINDS
            for month in months_between(month_of(first, zone), month_of(last, zone))
        }
        clear_matching(warehouse, "fingerprints", [{"kind": k, "month": m} for k, m in touched])
        for kind, month in sorted(touched):
            if kind != "alarms":
                span = Span(month, month, zone)
                period = {"month": month, "start": span.start, "end": span.end}
                warehouse.execute("inputs/fingerprint", {"table": kind}, kind=kind, **period)
        if touched:
            clear(warehouse, "events")
            warehouse.execute("inputs/events")
        clear(warehouse, "touched")
    return [Fingerprint(*row) for row in warehouse.rows("inputs/fingerprints")]


def event_fingerprints(warehouse: Warehouse, span: Span) -> dict[date, str]:
    """A hash of the logged events in each month that has any."""
    spans = [Span(month, month, span.zone) for month in span.months]
    months = pa.Table.from_pylist(
        [{"month": s.first, "start_time": s.start.item(), "end_time": s.end.item()} for s in spans]
    )
    return dict(warehouse.rows("inputs/event_fingerprints", months=months))
