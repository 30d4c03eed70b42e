"""Where the turbines stand on the report's map."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from windvitals.report.published import Row

KM_PER_DEGREE = 111.2


@dataclass(frozen=True)
class Layout:
    """Kilometres east and north of the farm's corner, or places in a grid. None is off the map."""

    x: list[float | None]
    y: list[float | None]
    is_grid: bool


def lay_out(turbines: Sequence[Row]) -> Layout:
    """By position where at least half of the turbines have one, else a grid in reading order."""
    placed = [t for t in turbines if t.latitude is not None and t.longitude is not None]
    distinct = {(t.latitude, t.longitude) for t in placed}
    if len(distinct) < max(2, len(turbines) / 2):
        columns = math.ceil(math.sqrt(len(turbines)))
        places = range(len(turbines))
        return Layout([p % columns for p in places], [-(p // columns) for p in places], True)
    shrink = math.cos(math.radians(placed[0].latitude))
    # Measured from one turbine, so that a farm may straddle the date line.
    east = {t.turbine: ((t.longitude - placed[0].longitude + 180) % 360) * shrink for t in placed}
    north = {t.turbine: t.latitude for t in placed}
    return Layout(_km(east, turbines), _km(north, turbines), False)


def _km(degrees: dict[str, float], turbines: Sequence[Row]) -> list[float | None]:
    least = min(degrees.values())
    return [
        round((degrees[t.turbine] - least) * KM_PER_DEGREE, 3) if t.turbine in degrees else None
        for t in turbines
    ]
