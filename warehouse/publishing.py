"""Writes what BI tools read. Every file is made aside, then renamed into place."""

import os
import time
from collections.abc import Mapping, Sequence
from datetime import date
from pathlib import Path

import pyarrow as pa

from windvitals.config.states import State
from windvitals.sql import identifier, literal
from windvitals.warehouse.catalogue import RECORDS, Table, published_tables
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.rows import clear

RESULTS_FILE = "results.duckdb"
# Virus scanners and previews hold a file for a moment; a BI tool holds it for good.
REPLACE_WAITS_S = (0.2, 1.0)


def publish(
    warehouse: Warehouse,
    site: str,
    turbine_ids: Mapping[str, int],
    months: Sequence[date],
    out: Path,
    scratch: Path,
) -> list[str]:
    """Publishes every table, and the months of records that changed.

    Nothing is replaced until all is written. Returns a message for each file that another
    program kept from being replaced.
    """
    stage = scratch / "publish"
    records = Path("parquet", RECORDS)
    for root in (stage, out):
        (root / records).mkdir(parents=True, exist_ok=True)
    changed = {month for (month,) in warehouse.rows("publish/unpublished")}
    renamed = warehouse.setting("published_site") != site
    monthly = {month: records / f"{month:%Y-%m}.parquet" for month in months}
    for month, file in monthly.items():
        if renamed or month in changed or not (out / file).exists():
            _write_records(warehouse, site, turbine_ids, month, stage / file)
    _write_tables(warehouse, site, stage)

    staged = [*sorted(stage.rglob("*.parquet")), stage / RESULTS_FILE]
    for file in staged:
        _flush(file)
    held = [put_in_place(file, out / file.relative_to(stage)) for file in staged]
    for file in (out / records).glob("????-??.parquet"):
        if file.relative_to(out) not in monthly.values():
            file.unlink()
    if not any(held):
        clear(warehouse, "unpublished")
        warehouse.remember("published_site", site)
    return [message for message in held if message]


def newest(target: Path) -> Path:
    """The file itself, or its successor if that is waiting beside it."""
    return _beside(target) if _beside(target).exists() else target


def _beside(target: Path) -> Path:
    return target.with_name(f"{target.name}.new")


def put_in_place(new: Path, target: Path) -> str | None:
    """Replaces a file in one step. If that is forbidden, keeps the new one and says what to do."""
    beside = _beside(target)
    for wait_s in (0, *REPLACE_WAITS_S):
        time.sleep(wait_s)
        try:
            # A log left by a program that wrote to the old file would be replayed on the new.
            target.with_name(f"{target.name}.wal").unlink(missing_ok=True)
            new.replace(target)
        except PermissionError:
            continue
        beside.unlink(missing_ok=True)
        return None
    new.replace(beside)
    return (
        f"{target} is held open by another program and still has the earlier results. The new "
        f"ones are in {beside.name} beside it. Close that program, then run windvitals again."
    )


def _write_tables(warehouse: Warehouse, site: str, stage: Path) -> None:
    tables = published_tables(warehouse.connection)
    warehouse.execute("publish/detach")
    (stage / RESULTS_FILE).unlink(missing_ok=True)
    warehouse.execute("publish/attach", {"file": literal(stage / RESULTS_FILE)})
    with warehouse.transaction():
        for table in tables:
            if table.name != RECORDS:
                _write_table(warehouse, site, table, stage)
    warehouse.execute("publish/flush")
    warehouse.execute("publish/detach")


def _write_table(warehouse: Warehouse, site: str, table: Table, stage: Path) -> None:
    name = identifier(table.name)
    key = ", ".join(map(identifier, table.key))
    warehouse.execute("publish/table", {"table": name, "key": key}, site=site)
    for names in comments_on(table):
        warehouse.execute("publish/comment", names)
    file = literal(stage / "parquet" / f"{table.name}.parquet")
    warehouse.execute("publish/parquet", {"table": name, "file": file})


def comments_on(table: Table) -> list[dict[str, str]]:
    """The names for the statement `publish/comment`, for a table and each of its columns."""
    name = identifier(table.name)
    comments = [("TABLE", name, table.comment)]
    comments += [("COLUMN", f"{name}.{identifier(c.name)}", c.description) for c in table.columns]
    return [{"what": what, "name": on, "comment": literal(text)} for what, on, text in comments]


def _write_records(
    warehouse: Warehouse, site: str, turbine_ids: Mapping[str, int], month: date, file: Path
) -> None:
    warehouse.execute(
        "publish/records",
        {"file": literal(file)},
        site=site,
        month=month,
        states=[state.label for state in sorted(State)],
        turbines=pa.table({"turbine": list(turbine_ids), "turbine_id": list(turbine_ids.values())}),
    )


def _flush(file: Path) -> None:
    """Without this, a power cut could keep the rename and lose the content."""
    with file.open("rb+") as stream:
        os.fsync(stream.fileno())
