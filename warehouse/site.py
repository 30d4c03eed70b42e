"""A site's `out` folder: its lock, its scratch space and its warehouse."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from windvitals.config.errors import WindvitalsError
from windvitals.warehouse.database import Warehouse, open_warehouse


def scratch_of(folder: Path) -> Path:
    """On the same disk as the results, so that a rename puts a file in place."""
    return folder / "out" / ".scratch"


@contextmanager
def locked(out: Path, owner: Path) -> Iterator[None]:
    """An output folder, for one process at a time. The user knows it as `owner`.

    The system releases the lock when its holder dies, so none is ever stale.
    """
    try:
        held = FileLock(out / ".lock").acquire(timeout=0)
    except Timeout:
        raise WindvitalsError(
            f"Another windvitals run is working on {owner}. Wait until it ends, then run again."
        ) from None
    with held:
        yield


@contextmanager
def open_site(folder: Path, memory_mb: int) -> Iterator[Warehouse]:
    """The site's warehouse, for one process at a time."""
    out, scratch = folder / "out", scratch_of(folder)
    out.mkdir(exist_ok=True)
    with locked(out, folder):
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(exist_ok=True)
        try:
            with open_warehouse(out / "warehouse.duckdb", scratch, memory_mb) as warehouse:
                yield warehouse
        finally:
            shutil.rmtree(scratch, ignore_errors=True)
