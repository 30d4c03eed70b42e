"""Counting the rows that share a fault, across batches."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.records.arrays import BoolArray


@dataclass
class Tally:
    """How many rows, and the first of them."""

    count: int = 0
    first: int = 0

    def add(self, first_row: int, rows: BoolArray) -> None:
        """Count the marked rows of a batch that begins at `first_row`."""
        if found := int(np.count_nonzero(rows)):
            self.first = self.first if self.count else first_row + int(rows.argmax())
            self.count += found

    def __bool__(self) -> bool:
        return self.count > 0
