"""Keeps the rows of the loaded exports, each under the file that it came from."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.site import turbine_key
from windvitals.warehouse.covering import drop_covered_rows, drop_cut_row
from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.rows import clear_matching

# Rows sorted at a time, which bounds the memory of loading one large file.
SORTED_ROWS = 600_000
# The kinds of export that bear on no turbine's figures, and that have no fingerprints by month.
PLANT_KINDS = ("meter", "reanalysis")


@dataclass(frozen=True)
class FileKey:
    """A file as one source reads it. `kind` is also the table that holds its rows."""

    kind: str
    path: str
    reading: int

    @property
    def stage(self) -> str:
        """The stage of its notes in `data_quality`."""
        return f"load {self.kind}" + (f" {self.reading + 1}" if self.reading else "")


@dataclass(frozen=True)
class FileVersion:
    """What tells whether a file has to be read again."""

    size_bytes: int
    modified_ns: int
    content_hash: str
    source_hash: str


@dataclass(frozen=True)
class LoadedFile:
    file_id: int
    key: FileKey
    version: FileVersion
    settings: str | None = None


def loaded_files(warehouse: Warehouse) -> dict[FileKey, LoadedFile]:
    """The latest loaded version of every file, archived ones included."""
    files = (
        LoadedFile(row[0], FileKey(*row[1:4]), FileVersion(*row[4:8]), row[8])
        for row in warehouse.rows("load/files")
    )
    return {file.key: file for file in files}


def add_file(
    warehouse: Warehouse,
    key: FileKey,
    version: FileVersion,
    rows: Path,
    replaces: LoadedFile | None,
    settings: str | None = None,
    may_be_cut: bool = False,
) -> bool:
    """Stores a file's canonical rows. Call it in a transaction.

    New content replaces the rows of earlier versions only where it covers them. The same content,
    read anew, replaces all its own rows and no others. `settings` are those of its source, and
    `may_be_cut` says that its last line has no end. Returns whether earlier versions keep rows.
    """
    time = "start_time" if key.kind == "alarms" else "time"
    [period] = warehouse.table("load/period", {"time": time}, rows=str(rows)).to_pylist()
    [(file_id,)] = warehouse.rows("load/next_file_id")
    # Read anew, renamed or put back, the same content keeps its rank in overlaps.
    content = {"kind": key.kind, "content_hash": version.content_hash}
    warehouse.execute("load/rank", None, **content, modified_ns=version.modified_ns)
    [(saved_ns,)] = warehouse.rows("load/saved", None, **content)
    is_read_anew = False
    if replaces and replaces.version.content_hash == version.content_hash:
        is_read_anew = True
        forget_file(warehouse, replaces.file_id, key)
    elif replaces:
        _clear_notes(warehouse, key)
        warehouse.execute("load/retire_file", file_id=replaces.file_id)
    entry = vars(key) | vars(version) | period | {"modified_ns": saved_ns, "settings": settings}
    entry |= {"file_id": file_id, "is_current": True, "seen_modified_ns": version.modified_ns}
    warehouse.append("files", pa.Table.from_pylist([entry]))
    warehouse.execute("load/touch_file", file_id=file_id)
    _insert(warehouse, key.kind, file_id, rows)
    warehouse.execute("versions/drop_forgotten", {"table": key.kind}, file_id=file_id)
    earlier = dict(warehouse.rows("versions/earlier", **vars(key)))
    if earlier and may_be_cut:
        drop_cut_row(warehouse, key.kind, file_id, list(earlier))
    if earlier and not is_read_anew:
        drop_covered_rows(warehouse, key.kind, file_id, settings, earlier)
    return bool(warehouse.rows("versions/earlier", **vars(key)))


def forget_file(
    warehouse: Warehouse, file_id: int, key: FileKey, since: datetime | None = None
) -> None:
    """Removes a file with its notes and its rows, or only its rows from a time on."""
    _clear_notes(warehouse, key)
    warehouse.execute("load/touch_file", file_id=file_id)
    warehouse.execute(
        "load/delete_rows", {"table": key.kind}, file_id=file_id, since=since or datetime.min
    )
    warehouse.execute("load/retire_file" if since else "load/delete_file", file_id=file_id)


def _clear_notes(warehouse: Warehouse, key: FileKey) -> None:
    clear_matching(warehouse, "results.data_quality", [{"stage": key.stage, "file": key.path}])


def _insert(warehouse: Warehouse, kind: str, file_id: int, rows: Path) -> None:
    file = {"file_id": file_id, "rows": str(rows)}
    if kind in ("mast", *PLANT_KINDS):
        warehouse.execute("load/insert_site_rows", {"table": kind}, **file)
        return
    names = [name for (name,) in warehouse.rows("load/names_in_file", rows=str(rows))]
    numbers = turbine_ids(warehouse, names)
    ids = pa.table(
        {"turbine": pa.array(names, pa.string()), "turbine_id": pa.array(numbers, pa.int32())}
    )
    if kind == "alarms":
        warehouse.execute("load/insert_alarms", None, ids=ids, **file)
        return
    distinct = sorted(set(numbers))
    at_a_time = max(1, SORTED_ROWS * len(distinct) // pq.read_metadata(rows).num_rows)
    for start in range(0, len(distinct), at_a_time):
        group = distinct[start : start + at_a_time]
        part = {"ids": ids, "first_id": group[0], "last_id": group[-1]}
        warehouse.execute("load/insert_turbine_rows", {"table": kind}, **part, **file)


def turbine_ids(warehouse: Warehouse, names: list[str]) -> list[int]:
    """The number of each name. New turbines get the next ones."""
    known = {key: number for number, key, _ in warehouse.rows("load/turbine_names")}
    new = []
    for name in names:
        if (key := turbine_key(name)) not in known:
            known[key] = len(known) + 1
            new.append({"turbine_id": known[key], "key": key, "name": name})
    if new:
        warehouse.append("turbine_names", pa.Table.from_pylist(new))
    return [known[turbine_key(name)] for name in names]
