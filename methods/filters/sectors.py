"""The measurement sector: directions that the user gives, or those free of wakes.

A set of sectors is an array with a row of first direction and clockwise width for each.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from windvitals.config.filters import Sector
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.positions import offsets_m
from windvitals.methods.records.turbine import Turbine

# IEC 61400-12-1 disregards turbines that are further away, in their own rotor diameters.
WAKE_LENGTH_DIAMETERS = 20.0
# Sizes a rotor whose diameter is not given; a third more or less moves a sector's edge by 4°.
TYPICAL_SPECIFIC_POWER_W_M2 = 350.0


def given_sectors(sectors: Iterable[Sector]) -> FloatArray:
    """The sectors of site.toml."""
    rows = [(s.from_deg, (s.to_deg - s.from_deg) % 360 or 360) for s in sectors]
    return np.array(rows, dtype=float).reshape(-1, 2)


def disturbed_width_deg(distance_diameters: FloatArray) -> FloatArray:
    """The width of the sector that a neighbour disturbs, after IEC 61400-12-1."""
    return 1.3 * np.degrees(np.arctan(2.5 / distance_diameters + 0.15)) + 10


def wake_sectors(turbine: Turbine, fleet: Sequence[Turbine]) -> FloatArray:
    """The directions from which the wind has passed another turbine whose position is known."""
    east_m, north_m = offsets_m(turbine, fleet)
    diameters = np.hypot(east_m, north_m) / np.array([diameter_m(other) for other in fleet])
    near = (diameters > 0) & (diameters <= WAKE_LENGTH_DIAMETERS)
    width_deg = disturbed_width_deg(diameters[near])
    bearing_deg = np.degrees(np.arctan2(east_m[near], north_m[near]))
    return np.column_stack([(bearing_deg - width_deg / 2) % 360, width_deg])


def out_of_sector(direction_deg: FloatArray, wanted: FloatArray, wakes: FloatArray) -> BoolArray:
    """In a wake, or in none of the wanted sectors if any are given. Unknown directions stay."""
    if not (wanted.size or wakes.size):
        return np.zeros(len(direction_deg), dtype=bool)
    unwanted = np.isfinite(direction_deg) & ~_within(direction_deg, wanted) & bool(wanted.size)
    return unwanted | _within(direction_deg, wakes)


def _within(direction_deg: FloatArray, sectors: FloatArray) -> BoolArray:
    inside = np.zeros(len(direction_deg), dtype=bool)
    for first_deg, width_deg in sectors:
        inside |= (direction_deg - first_deg) % 360 <= width_deg
    return inside


def diameter_m(turbine: Turbine) -> float:
    """The rotor's diameter, or that of a typical rotor of its rated power."""
    area_m2 = turbine.rated_power_kw * 1000 / TYPICAL_SPECIFIC_POWER_W_M2
    return turbine.rotor_diameter_m or float(np.sqrt(4 * area_m2 / np.pi))
