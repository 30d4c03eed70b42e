"""Where canonical rows go, and what is said about them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import pyarrow as pa
import pyarrow.parquet as pq

from windvitals.config.notes import Note
from windvitals.config.sources import DateOrder

# Marks the rows that hold only some of a record's signals, and are joined with others.
IS_PART = pa.field("is_part", pa.bool_())


@dataclass(frozen=True)
class Reading:
    """What reading a table showed besides its rows."""

    notes: tuple[Note, ...]
    date_order: DateOrder | None
    needs_zone: bool
    state_changes: bool = False
    step_s: float | None = None


class Output:
    """A Parquet file that is read once and deleted, so speed counts and size does not."""

    def __init__(self, path: Path, schema: pa.Schema) -> None:
        self.path, self.schema, self.rows = path, schema, 0
        texts = [field.name for field in schema if field.type == pa.string()]
        self._writer = pq.ParquetWriter(
            str(path), schema, compression="none", use_dictionary=texts, write_statistics=False
        )

    def write(self, batches: Iterable[pa.RecordBatch]) -> None:
        """Append rows."""
        for batch in batches:
            if len(batch):
                if IS_PART.name in self.schema.names:
                    batch = batch.append_column(IS_PART, pa.repeat(True, len(batch)))
                self._writer.write_batch(batch)
                self.rows += len(batch)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._writer.close()
