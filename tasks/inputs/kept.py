"""Tells of the rows that a file no longer holds, which stay, and of how to drop them."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import datetime, timedelta

from windvitals.config.notes import Note, Severity
from windvitals.tasks.engine.run import Run
from windvitals.tasks.inputs.periods import as_argument, described, forget_command
from windvitals.warehouse.covering import MAX_SHIFT_S
from windvitals.warehouse.exports import FileKey
from windvitals.warehouse.versions import (
    ALL_TIME,
    Interval,
    StoredVersion,
    extent_of,
    stored_versions,
)


def note_kept_rows(run: Run, present: Collection[FileKey]) -> None:
    """A file that rolls on is everyday news. One that has lost rows gets a warning."""
    by_file = defaultdict(list)
    for version in stored_versions(run.warehouse):
        by_file[version.key].append(version)
    for key, versions in by_file.items():
        if earlier := [version for version in versions if not version.is_current]:
            current = versions[-1] if versions[-1].is_current else None
            run.note(list(_notes(run, earlier, current, key in present)), file=key.path)


def _notes(
    run: Run, earlier: list[StoredVersion], current: StoredVersion | None, is_present: bool
) -> Iterator[Note]:
    def kept(
        versions: list[StoredVersion], interval: Interval, options: str, has_moved_on: bool
    ) -> Iterator[Note]:
        extent = extent_of(run.warehouse, versions, interval)
        if not extent.rows:
            return
        rows = described(extent, run.zone)
        drop = forget_command(earlier[0].key.path, f"--earlier {options}".strip())
        if has_moved_on:
            message = f"Earlier versions of the file are kept as history: {rows}."
            yield Note("export_moved_on", "info", f"{message} To drop them: {drop}.", extent.rows)
        else:
            message = (
                f"The file lacks data that an earlier version had, which stays in use: {rows}. "
                f"If the copy is incomplete, export it again. If those rows were wrong: {drop}."
            )
            severity: Severity = "warning" if is_present else "info"
            yield Note("export_covers_less", severity, message, extent.rows)

    if current is None or current.first is None or current.last is None:
        yield from kept(earlier, ALL_TIME, "", has_moved_on=True)
        return
    start = current.first.replace(second=0, microsecond=0)
    # As when an export that begins with its newest rows is cut off.
    before = earlier[-1]
    lost_its_start = before.last == current.last and (before.first or start) < start
    until = as_argument(start - timedelta(minutes=1), run.zone)
    yield from kept(
        earlier, (datetime.min, start), f"--to {until}", has_moved_on=not lost_its_start
    )
    since = as_argument(start, run.zone)
    # On another clock, history reaches a little into the file's period. `old_settings` tells of it.
    beyond = (start + timedelta(seconds=MAX_SHIFT_S), datetime.max)
    comparable = [
        version
        for version in earlier
        if _clock(version) == _clock(current) or extent_of(run.warehouse, [version], beyond).rows
    ]
    yield from kept(comparable, (start, datetime.max), f"--from {since}", has_moved_on=False)


def _clock(version: StoredVersion) -> tuple[object, object]:
    settings = json.loads(version.settings or "{}")
    return settings.get("timezone"), settings.get("stamp")
