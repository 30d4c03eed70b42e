"""Applies `rename` to the rows of exports that cannot be read again."""

import json
from collections.abc import Collection, Iterator

import pyarrow as pa

from windvitals.config.sources import TurbineSource
from windvitals.readers.formats.files import source_of
from windvitals.readers.formats.layout import plain
from windvitals.tasks.engine.run import Run
from windvitals.warehouse.exports import FileKey, turbine_ids

NAMED_KINDS = ("scada", "alarms", "high_frequency")
MOVES = pa.schema([(name, pa.int32()) for name in ("file_id", "from_id", "to_id")])


def rename_archived(run: Run, present: Collection[FileKey]) -> None:
    """Archived files and the earlier rows of a rolling one follow their source's `rename`."""
    warehouse = run.warehouse
    for kind in NAMED_KINDS:
        with warehouse.transaction():
            moves, setting = list(_moves(run, kind, present)), f"renamed rows of {kind}"
            if json.dumps(moves) == (warehouse.setting(setting) or "[]"):
                continue
            table = {"table": kind}
            warehouse.execute("names/touch_moved", table)
            warehouse.execute("names/move_rows_back", table)
            warehouse.execute("names/move_rows", table, moves=pa.Table.from_pylist(moves, MOVES))
            warehouse.execute("names/touch_moved", table)
            warehouse.remember(setting, json.dumps(moves))


def _moves(run: Run, kind: str, present: Collection[FileKey]) -> Iterator[dict[str, int]]:
    sources: tuple[TurbineSource, ...] = getattr(run.config, kind)
    if not any(source.rename for source in sources):
        return
    numbers = [_renamed_numbers(run, source) for source in sources]
    for file_id, path, reading, is_current in run.warehouse.rows("names/kept_files", kind=kind):
        if is_current and FileKey(kind, path, reading) in present:
            continue
        if (place := source_of(path, reading, sources, run.folder)) is not None:
            for from_id, to_id in numbers[place].items():
                yield {"file_id": file_id, "from_id": from_id, "to_id": to_id}


def _renamed_numbers(run: Run, source: TurbineSource) -> dict[int, int]:
    # Stored rows may have been renamed as they were read, so a name that is also a result stays.
    results = {plain(name) for name in source.rename.values()}
    rename = {plain(old): new for old, new in source.rename.items() if plain(old) not in results}
    return {
        number: turbine_ids(run.warehouse, [rename[plain(name)].strip()])[0]
        for number, _, name in run.warehouse.rows("load/turbine_names")
        if plain(name) in rename
    }
