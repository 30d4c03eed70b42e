"""Where the turbines stand in relation to each other."""

from collections.abc import Sequence

import numpy as np

from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.records.turbine import Turbine

METRES_PER_DEGREE = 111_195.0


def offsets_m(origin: Turbine, others: Sequence[Turbine]) -> tuple[FloatArray, FloatArray]:
    """Metres east and north of the origin, on a flat map. NaN where a position is unknown."""
    latitude = np.array([t.latitude for t in (origin, *others)], dtype=float)
    longitude = np.array([t.longitude for t in (origin, *others)], dtype=float)
    east_deg = (longitude[1:] - longitude[0] + 180) % 360 - 180
    east_m = east_deg * METRES_PER_DEGREE * np.cos(np.radians(latitude[0]))
    return east_m, (latitude[1:] - latitude[0]) * METRES_PER_DEGREE


def nearest(turbine: Turbine, fleet: Sequence[Turbine], count: int) -> list[Turbine]:
    """The closest other turbines. Without positions, those next to it in the fleet's order."""
    names = [other.name for other in fleet]
    steps = np.abs(np.arange(len(fleet)) - names.index(turbine.name))
    distance_m = np.nan_to_num(np.hypot(*offsets_m(turbine, fleet)), nan=np.inf)
    return [fleet[i] for i in np.lexsort((steps, distance_m)) if steps[i]][:count]
