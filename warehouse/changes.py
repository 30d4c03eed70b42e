"""What has changed since the last publication, from which a restatement takes its reason."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import pyarrow as pa

from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.exports import PLANT_KINDS, FileKey

Cause = Literal["data", "setting", "version", "other"]


@dataclass(frozen=True)
class Change:
    """Without times, it concerns every month."""

    cause: Cause
    reason: str
    first_time: datetime | None = None
    last_time: datetime | None = None


def log_changes(warehouse: Warehouse, run_id: int, changes: Sequence[Change]) -> None:
    """Keeps changes until that run, or a later one, has published."""
    if changes:
        rows = [vars(change) | {"run_id": run_id} for change in changes]
        warehouse.append("changes", pa.Table.from_pylist(rows))


@contextmanager
def changes_logged(
    warehouse: Warehouse, key: FileKey, run_id: int, cause: Cause, reason: str
) -> Iterator[None]:
    """Logs the days on which the block changes a file's rows."""

    def days() -> set[tuple[object, datetime, datetime, str]]:
        return set(warehouse.rows("versions/day_hashes", {"table": key.kind}, **vars(key)))

    if key.kind in PLANT_KINDS:
        yield
        return
    before = days()
    yield
    changed = {(first, last) for _, first, last, _ in before ^ days()}
    log_changes(warehouse, run_id, [Change(cause, reason, *times) for times in sorted(changed)])
