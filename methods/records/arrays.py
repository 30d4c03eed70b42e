"""Names for the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

FloatArray = NDArray[np.float64]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.integer[Any]]
TimeArray = NDArray[np.datetime64]
Rows = slice | BoolArray | IntArray


def sums_by(cell: IntArray, values: FloatArray, cells: int) -> FloatArray:
    """The sum of the values in each cell, for at least so many cells."""
    return np.asarray(np.bincount(cell, values, cells), dtype=np.float64)


def columns_of(values: NDArray[Any], rows: Rows) -> NDArray[Any]:
    """Some records of an array whose last axis runs over records. It may be a view."""
    if isinstance(rows, slice):
        return values[..., rows]
    if rows.dtype == bool:
        return values if rows.all() else values.compress(rows, axis=-1)
    # Unlike plain indexing, both keep rows contiguous: about 5 % of a turbine-year's CPU time.
    return values.take(rows, axis=-1)
