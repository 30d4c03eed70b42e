"""The months in which the comparison with the neighbours allows for a vane's jump."""

from collections.abc import Iterator

import numpy as np

from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.records.arrays import FloatArray


def vane_jumps(offsets_deg: FloatArray, least_deg: float) -> Iterator[tuple[int, float]]:
    """The place and size of each jump between the known values of a monthly series."""
    checked = np.flatnonzero(np.isfinite(offsets_deg))
    for place, jump_deg in zip(checked[1:], wrap_deg(np.diff(offsets_deg[checked])), strict=True):
        if abs(jump_deg) >= least_deg:
            yield int(place), float(jump_deg)
