"""Removing and replacing rows of any table."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import pyarrow as pa

from windvitals.sql import identifier
from windvitals.warehouse.database import Warehouse


def clear(warehouse: Warehouse, *tables: str) -> None:
    """Empties tables."""
    for table in tables:
        warehouse.execute("tables/clear", {"table": table})


def clear_matching(warehouse: Warehouse, table: str, stale: Sequence[Mapping[str, object]]) -> None:
    """Removes the rows that have all the values of one of `stale`. None matches NULL."""
    alike = defaultdict(list)
    for key in stale:
        matches = " AND ".join(
            f"t.{identifier(name)} IS NULL"
            if value is None
            else f"t.{identifier(name)} = s.{identifier(name)}"
            for name, value in key.items()
        )
        alike[matches].append(key)
    for matches, keys in alike.items():
        if matches:
            names = {"table": table, "matches": matches}
            warehouse.execute("tables/clear_matching", names, stale=pa.Table.from_pylist(keys))
        else:
            clear(warehouse, table)
