"""Removing and replacing rows of any table."""

from collections.abc import Mapping, Sequence

import pyarrow as pa

from windvitals.sql import identifier
from windvitals.warehouse.database import Warehouse


def clear(warehouse: Warehouse, *tables: str) -> None:
    """Empties tables."""
    for table in tables:
        warehouse.execute("tables/clear", {"table": table})


def clear_matching(warehouse: Warehouse, table: str, stale: Sequence[Mapping[str, object]]) -> None:
    """Removes the rows that have the values of one of `stale`. None matches NULL."""
    if not stale:
        return
    matches = " AND ".join(
        f"t.{identifier(name)} IS NULL"
        if value is None
        else f"t.{identifier(name)} = s.{identifier(name)}"
        for name, value in stale[0].items()
    )
    rows = pa.Table.from_pylist(stale)
    warehouse.execute("tables/clear_matching", {"table": table, "matches": matches}, stale=rows)
