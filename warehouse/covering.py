"""Removes the rows of a file's earlier versions that its new version covers, and no others."""

import json
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime, timedelta

import pyarrow as pa

from windvitals.config.signals import REQUIRED_SIGNALS, SIGNALS
from windvitals.config.site import turbine_key
from windvitals.warehouse.database import Warehouse

# A log that lacks one or two events between others was corrected; one that lacks more has a hole.
MAX_WITHDRAWN_EVENTS = 2
# A silence of this length may be a month that was left out.
LOG_HOLE = timedelta(days=28)
# No zone is further from UTC.
MAX_SHIFT_S = 14 * 3600
# Fewer lines may differ by whole quarters of an hour by chance.
MIN_SHIFTED_EVENTS = 3
# The most that a file loses when it is cut within its very last value.
VALUE_BYTES = 20
# Rows compared at a time, which bounds the memory of replacing one large file.
COMPARED_ROWS = 400_000
# The bits of the required signals.
REQUIRED = 2 ** len(REQUIRED_SIGNALS) - 1
# By kind, the signals that a row must keep to replace another, where those are not all.
OWN_SIGNALS = {
    "alarms": (),
    "high_frequency": REQUIRED_SIGNALS,
    "meter": ("energy_kwh",),
    "reanalysis": ("wind_speed_ms",),
}
RENAMED = pa.schema([(name, pa.int32()) for name in ("file_id", "from_id", "to_id")])


def drop_covered_rows(
    warehouse: Warehouse,
    kind: str,
    file_id: int,
    settings: str | None,
    earlier: Mapping[int, str | None],
) -> None:
    """`earlier` has the settings of each earlier version. One that is left without rows goes."""
    table, versions = {"table": kind}, {"file_id": file_id, "earlier": list(earlier)}
    ids = {key: number for number, key, _ in warehouse.rows("load/turbine_names")}
    moves = [
        {"file_id": number, "from_id": ids[old], "to_id": ids[new]}
        for number, before in earlier.items()
        for old, new in renamed_between(before, settings).items()
        if old in ids and new in ids
    ]
    names, unmapped = signal_sql(kind), _unmapped(kind, earlier.values(), settings)
    # Under the names that the rows have, then under those that they would be given now.
    for renamed in [[], moves] if moves else [[]]:
        given = versions | {"renamed": pa.Table.from_pylist(renamed, RENAMED)}
        if kind == "alarms":
            limits = {"hole": LOG_HOLE, "max_withdrawn": MAX_WITHDRAWN_EVENTS}
            limits |= {"max_shift_s": MAX_SHIFT_S, "min_shifted": MIN_SHIFTED_EVENTS}
            warehouse.execute("versions/drop_covered_events", None, **given, **limits)
        else:
            for start, end in _stretches(warehouse, kind, file_id):
                part = given | {"start": start, "end": end, "unmapped": unmapped}
                warehouse.execute("versions/drop_covered_records", names, **part)
                warehouse.execute("versions/keep_lacking_values", names, **part, required=REQUIRED)
    warehouse.execute("versions/drop_emptied", table, earlier=list(earlier))


def drop_cut_row(warehouse: Warehouse, kind: str, file_id: int, earlier: list[int]) -> None:
    """A copy that ends within a value must not put 12 in the place of 1234."""
    given = {"file_id": file_id, "earlier": earlier, "value_bytes": VALUE_BYTES}
    warehouse.execute("versions/drop_cut_row", signal_sql(kind), **given)


def renamed_between(before: str | None, now: str | None) -> dict[str, str]:
    """The turbines that two settings name differently: from the one's key to the other's."""
    old, new = rename_of(before), rename_of(now)
    names = ((old.get(raw, raw), new.get(raw, raw)) for raw in old | new)
    return {was: becomes for was, becomes in names if was != becomes}


def rename_of(settings: str | None) -> dict[str, str]:
    """The `rename` of stored settings, as turbines' keys."""
    rename = json.loads(settings or "{}").get("rename", {})
    return {turbine_key(raw): turbine_key(name) for raw, name in rename.items()}


def signal_sql(kind: str) -> dict[str, str]:
    """The table, a number with a bit for each signal that a row has, and how to empty signals."""
    bits = _bits(kind).items()
    present = (f"({name} IS NOT NULL)::INTEGER * {bit}" for name, bit in bits)
    cleared = (f"{name} = CASE WHEN (lacking & {bit}) > 0 THEN {name} END" for name, bit in bits)
    return {"table": kind, "signals": " + ".join(present) or "0", "cleared": ", ".join(cleared)}


def _bits(kind: str) -> dict[str, int]:
    """The required signals come first."""
    signals = OWN_SIGNALS.get(kind, tuple(dict.fromkeys([*REQUIRED_SIGNALS, *SIGNALS])))
    return {name: 2**place for place, name in enumerate(signals)}


def _unmapped(kind: str, before: Iterable[str | None], now: str | None) -> int:
    """The bits of the optional signals that the user has taken out of the mapping."""

    def mapped(settings: str | None) -> set[str]:
        return set(json.loads(settings).get("columns", ()) if settings else SIGNALS)

    dropped = set[str]().union(*map(mapped, before)) - mapped(now) - set(REQUIRED_SIGNALS)
    return sum(bit for name, bit in _bits(kind).items() if name in dropped)


def _stretches(
    warehouse: Warehouse, kind: str, file_id: int
) -> Iterator[tuple[datetime, datetime]]:
    days = warehouse.rows("versions/rows_by_day", {"table": kind}, file_id=file_id)
    start, waiting = None, 0
    for day, rows in days:
        start, waiting = start or day, waiting + rows
        if waiting >= COMPARED_ROWS or day == days[-1][0]:
            yield start, day + timedelta(days=1)
            start, waiting = None, 0
