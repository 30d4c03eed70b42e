"""The inputs of each neighbour's table and trees, worked out once for some records."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from windvitals.methods.fleet.sectors import cell_of, sector_of
from windvitals.methods.neighbours import features
from windvitals.methods.neighbours.direction import mean_direction_deg, without_jumps_deg
from windvitals.methods.neighbours.faults import fault_factors
from windvitals.methods.neighbours.surroundings import Surroundings
from windvitals.methods.records.arrays import FloatArray, IntArray, TimeArray

# A twelfth of a year.
MONTH = np.timedelta64(2_629_800, "s")
# Wakes are deepest around this load, so a table's ratio there tells the trees where they lie.
WAKE_LOAD = 0.2
# The rows of `Scene.features` for which no median can stand in: the direction, and the neighbours'
# disagreement. Its median would pass for mixed air, and bias a month by several per cent.
VITAL_ROWS = (0, 1, 2)


@dataclass(frozen=True)
class Scene:
    """Tables have a row per neighbour. `smooth_load` is the mean of `load` over the hours around.

    `cell` is the place in a neighbour's table. Its band is that of `smooth_load`, since a gust at
    the neighbour alone says little about the turbine.
    """

    around: Surroundings
    load: FloatArray
    smooth_load: FloatArray
    direction_deg: FloatArray
    cell: IntArray
    shared: FloatArray

    @classmethod
    def of(cls, around: Surroundings, north_deg: FloatArray) -> Self:
        """`north_deg` is added to each row of `around.vanes_deg`."""
        time, load = around.time, around.load
        vanes_deg = without_jumps_deg(around.vanes_deg + north_deg[:, None], day_numbers(time))
        direction_deg = mean_direction_deg(vanes_deg)
        smooth_load = features.Windows(time, features.SHORT).mean(load)
        cell = cell_of(sector_of(direction_deg), np.nan_to_num(smooth_load))
        shared = features.shared_features(time, load, vanes_deg, around.temperature_c)
        return cls(around, load, smooth_load, direction_deg, cell, shared)

    def features(self, tables: FloatArray) -> list[FloatArray]:
        """For each neighbour, a row per feature. `tables` has a row each, of NaN if not fitted."""
        time = self.around.time
        estimates = self.load * np.take_along_axis(tables, self.cell, axis=1)
        departure, spread = features.disagreement(time, self._without_faults(estimates))
        wake = tables[:, cell_of(sector_of(self.direction_deg), np.full(time.size, WAKE_LOAD))]
        lasting_load = features.Windows(time, features.LONG).mean(self.load)
        own = zip(departure, self.load, self.smooth_load, lasting_load, wake, strict=True)
        return [np.vstack([self.direction_deg, spread, *rows, self.shared]) for rows in own]

    def _without_faults(self, estimates: FloatArray) -> FloatArray:
        """The estimates, each divided month by month by its neighbour's `fault_factors`."""
        time, power_kw, curve_kw = self.around.time, self.around.power_kw, self.around.curve_kw
        if curve_kw is None:
            return estimates
        sound = estimates.copy()
        for first, end in pairwise(np.searchsorted(time, month_edges(time))):
            month = np.s_[:, first:end]
            sound[month] /= fault_factors(sound[month], power_kw[month], curve_kw[month])[:, None]
        return sound


def month_edges(time: TimeArray, least: int = 1) -> TimeArray:
    """Cuts the period into equal blocks of about a month, and into at least `least`."""
    length = time[-1] - time[0] + np.timedelta64(1, "s")
    count = max(round(length / MONTH), least)
    return time[0] + length * np.arange(count + 1) // count


def day_numbers(time: TimeArray) -> IntArray:
    """Numbers the UTC days that have records, from 0."""
    date = time.astype("datetime64[D]")
    return np.cumsum(np.append(False, date[1:] != date[:-1]))
