"""A turbine's direction less each neighbour's, day by day."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windvitals.config.states import RUNNING
from windvitals.methods.fleet.vanes import MIN_DAY_RECORDS
from windvitals.methods.records.arrays import FloatArray, IntArray, TimeArray
from windvitals.methods.sensors.faults import DIRECTION, NACELLE

# The first that a turbine has is its heading.
SIGNALS = (NACELLE, DIRECTION)
# In less wind a nacelle lags far behind it, and neighbours point different ways.
MIN_WIND_MS = 4.5


@dataclass(frozen=True)
class Differences:
    """Degrees by signal, neighbour and day, in that order of axes. NaN where unknown."""

    neighbours: tuple[str, ...]
    days: TimeArray
    deg: FloatArray

    @classmethod
    def of_rows(
        cls, neighbours: tuple[str, ...], neighbour: np.ndarray, day: TimeArray, deg: FloatArray
    ) -> Self:
        """From rows that each have a neighbour and a day. `deg` has a line per signal."""
        days, column = np.unique(day.astype("datetime64[D]"), return_inverse=True)
        grid = np.full((len(SIGNALS), len(neighbours), days.size), np.nan)
        for row, name in enumerate(neighbours):
            grid[:, row, column[neighbour == name]] = deg[:, neighbour == name]
        return cls(neighbours, days, grid)

    def followed_by(self, later: Self, keep_days: int) -> Self:
        """The last so many days of these, and then all the later ones."""
        days = np.concatenate([self.days[-keep_days:], later.days])
        deg = np.concatenate([self.deg[..., -keep_days:], later.deg], axis=-1)
        return type(self)(self.neighbours, days, deg)


def pointers(direction_deg: FloatArray, state: IntArray, wind_ms: FloatArray) -> np.ndarray:
    """Each direction as a complex number of length 1 while the turbine follows the wind, else 0."""
    follows = np.isin(state, RUNNING) & (wind_ms >= MIN_WIND_MS) & np.isfinite(direction_deg)
    return np.exp(1j * np.radians(np.where(follows, direction_deg, 0))) * follows


def daily_mean_deg(own: np.ndarray, other: np.ndarray, day_starts: IntArray) -> FloatArray:
    """The circular mean of own less other on each day, from `pointers` along the last axis.

    NaN on a day with fewer than MIN_DAY_RECORDS in common, or with directions that scatter widely.
    """
    total = np.add.reduceat(own * other.conj(), day_starts, axis=-1)
    return np.where(np.abs(total) >= MIN_DAY_RECORDS, np.degrees(np.angle(total)), np.nan)
