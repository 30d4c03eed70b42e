"""Rows on their way to the warehouse."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from windvitals.config.notes import Note

QUALITY = "results.data_quality"


class Tables:
    """Collects rows by table. Keyword arguments are values that all the added rows share."""

    def __init__(self) -> None:
        self._parts: dict[str, list[pa.Table]] = defaultdict(list)
        self.row_count = 0

    def add(self, table: str, columns: Mapping[str, Any] | pd.DataFrame, **shared: Any) -> None:
        """Adds rows given as columns. NaN becomes NULL."""
        arrays = {str(name): pa.array(values, from_pandas=True) for name, values in columns.items()}
        count = len(next(iter(arrays.values()), ()))
        if count:
            arrays |= {name: pa.repeat(value, count) for name, value in shared.items()}
            self._parts[table].append(pa.table(arrays))
            self.row_count += count

    def add_rows(self, table: str, rows: Sequence[Any], **shared: Any) -> None:
        """Adds rows given as dataclasses or mappings."""
        values = [row if isinstance(row, Mapping) else vars(row) for row in rows]
        if values:
            self.add(table, {name: [row[name] for row in values] for name in values[0]}, **shared)

    def note(self, stage: str, notes: Iterable[Note], **shared: Any) -> None:
        """Adds rows of `data_quality`."""
        rows = [
            {
                "check_name": note.check,
                "severity": note.severity,
                "rows_affected": int(note.rows_affected),
                "message": note.message,
            }
            for note in dict.fromkeys(notes)
        ]
        self.add_rows(QUALITY, rows, stage=stage, **shared)

    def absorb(self, other: "Tables") -> None:
        """Takes over another collection's rows."""
        for table, rows in other:
            self._parts[table].append(rows)
        self.row_count += other.row_count

    def __iter__(self) -> Iterator[tuple[str, pa.Table]]:
        for table, parts in self._parts.items():
            yield table, pa.concat_tables(parts, promote_options="permissive").combine_chunks()

    def __getstate__(self) -> dict[str, Any]:
        # A few whole tables travel between processes faster than hundreds of pieces.
        parts = defaultdict(list, {table: [rows] for table, rows in self})
        return {"_parts": parts, "row_count": self.row_count}


def priced(row: Any, price_per_mwh: float | None) -> dict[str, Any]:
    """A row that has `lost_kwh`, with its `lost_value`."""
    return vars(row) | {"lost_value": row.lost_kwh / 1000 * (price_per_mwh or np.nan)}
