"""Which turbine-months are finished, and from what.

A month is entered without a signature before its rows are written, and signed once all that
depends on it is done. Whatever a killed run leaves is therefore due again in the next.
"""

from collections.abc import Mapping
from datetime import date

import pyarrow as pa

from windvitals.warehouse.database import Warehouse
from windvitals.warehouse.rows import clear_matching

Ledger = Mapping[tuple[str, date], str | None]


def read_ledger(warehouse: Warehouse, kind: str) -> Ledger:
    """The signature of each turbine and month computed from one kind of export."""
    return {(row[0], row[1]): row[2] for row in warehouse.rows("state/ledger", kind=kind)}


def enter(warehouse: Warehouse, kind: str, entries: Ledger) -> None:
    """Writes entries in place of earlier ones."""
    keys = [{"kind": kind, "turbine": turbine, "month": month} for turbine, month in entries]
    clear_matching(warehouse, "ledger", keys)
    if keys:
        signatures = pa.array(entries.values(), pa.string())
        warehouse.append(
            "ledger", pa.Table.from_pylist(keys).append_column("signature", signatures)
        )
