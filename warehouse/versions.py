"""The stored versions of the files: what each holds, and how to take rows out of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from windvitals.warehouse.covering import signal_sql
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.exports import FileKey, forget_file

# From a UTC time up to, but without, another.
Interval = tuple[datetime, datetime]
ALL_TIME: Interval = (datetime.min, datetime.max)


@dataclass(frozen=True)
class StoredVersion:
    """One version of a file. Its times are as it was read, stray stamps aside."""

    file_id: int
    key: FileKey
    is_current: bool
    source_hash: str
    settings: str | None
    first: datetime | None
    last: datetime | None


@dataclass(frozen=True)
class Extent:
    """Some stored rows. Without any, there are no times."""

    rows: int
    first: datetime | None
    last: datetime | None
    turbines: tuple[str, ...]


def stored_versions(warehouse: Warehouse) -> list[StoredVersion]:
    """Every version of every file, by path and then from the oldest."""
    rows = warehouse.rows("versions/all")
    return [StoredVersion(row[0], FileKey(*row[1:4]), *row[4:]) for row in rows]


def earlier_twins(warehouse: Warehouse) -> list[tuple[StoredVersion, str]]:
    """Earlier versions whose content was loaded again since, each with the path that has it."""
    twins = warehouse.rows("versions/twins")
    versions = {v.file_id: v for v in stored_versions(warehouse)} if twins else {}
    return [(versions[file_id], path) for file_id, path in twins]


def extent_of(
    warehouse: Warehouse, versions: Sequence[StoredVersion], interval: Interval = ALL_TIME
) -> Extent:
    """The rows that these versions hold within an interval. An event counts by its start."""
    parts = []
    for kind in {version.key.kind for version in versions}:
        ids = [version.file_id for version in versions if version.key.kind == kind]
        start, end = interval
        parts += warehouse.rows("versions/extent", {"table": kind}, ids=ids, start=start, end=end)
    return _summed(parts)


def only_copies(
    warehouse: Warehouse,
    versions: Sequence[StoredVersion],
    leaving: Sequence[StoredVersion],
    interval: Interval,
) -> Extent:
    """Those of the versions' rows for which nothing stands in once all of `leaving` are gone."""
    parts, (start, end) = [], interval
    given = {"leaving": [version.file_id for version in leaving], "start": start, "end": end}
    for kind in {version.key.kind for version in versions}:
        ids = [version.file_id for version in versions if version.key.kind == kind]
        query = "versions/only_events" if kind == "alarms" else "versions/only_records"
        parts += warehouse.rows(query, signal_sql(kind), ids=ids, **given)
    return _summed(parts)


def _summed(parts: Sequence[tuple[Any, ...]]) -> Extent:
    names, rows, firsts, lasts = zip(*parts, strict=True) if parts else ((), (), (), ())
    turbines = tuple(sorted(set(filter(None, names))))
    return Extent(sum(rows), min(firsts, default=None), max(lasts, default=None), turbines)


def drop_rows(warehouse: Warehouse, version: StoredVersion, interval: Interval = ALL_TIME) -> None:
    """Removes a version, or its rows within an interval. Call it in a transaction."""
    if version.is_current and interval == ALL_TIME:
        warehouse.execute("versions/lift_forgotten", file_id=version.file_id)
        forget_file(warehouse, version.file_id, version.key)
        return
    table, (start, end) = {"table": version.key.kind}, interval
    warehouse.execute("load/touch_file", file_id=version.file_id)
    warehouse.execute("versions/drop_period", table, file_id=version.file_id, start=start, end=end)
    if version.is_current:
        warehouse.execute("versions/keep_forgotten", file_id=version.file_id, start=start, end=end)
    else:
        warehouse.execute("versions/drop_emptied", table, earlier=[version.file_id])
