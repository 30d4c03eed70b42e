"""A turbine's directions, turned to true north."""

from dataclasses import dataclass, replace

import numpy as np

from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, TimeArray
from windvitals.methods.records.readings import Readings


@stored("north")
@dataclass(frozen=True)
class North:
    """True direction = the turbine's `signal` + offset.

    Each of `offsets_deg` holds from its time in `since` until the next, and the first also before.
    """

    signal: str
    since: TimeArray
    offsets_deg: FloatArray

    @property
    def latest_deg(self) -> float:
        """The offset at the end of the baseline, which all later months get."""
        return float(self.offsets_deg[-1])


def true_direction_deg(readings: Readings, north: North | None) -> FloatArray:
    """`Readings.direction_deg` with the offset added. Where another signal stands in, as read."""
    if north is None:
        return readings.direction_deg
    stretch = np.searchsorted(north.since[1:], readings.time, side="right")
    turned_deg = getattr(readings, north.signal) + north.offsets_deg[stretch]
    return replace(readings, **{north.signal: turned_deg}).direction_deg
