"""How a turbine's anemometer reads beside one other station: a neighbour or the mast.

Levels are logarithms of ratios, so 0.01 is about 1 %.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.fleet.sectors import cell_of, fit_ratios, sector_of
from windvitals.methods.records.arrays import BoolArray, FloatArray, TimeArray

# A rotor at rest changes what the anemometer behind it reads, and casts no wake.
RUNNING_LOAD = 0.01
# A week of operation is the least that shows how two stations usually relate.
MIN_USUAL_HOURS = 168.0
# A record this far from the others' median is an iced or stuck anemometer, or a squall.
MAX_DEPARTURE = 0.3
# Between these shares of rated power, the power tells the wind speed closely.
SLOPE_LOADS = (0.05, 0.8)
SLOPE_BINS = 15
# Half a day of operation is the least from which anything is said.
MIN_HOURS = 12.0


@dataclass(frozen=True)
class Station:
    """A station's records on a grid of slots. `load` is a share of rated power; a mast has none."""

    time: TimeArray
    wind_ms: FloatArray
    load: FloatArray | None
    direction_deg: FloatArray
    temperature_c: FloatArray | None = None

    @property
    def is_usable(self) -> BoolArray:
        return (self.wind_ms > 0) & (True if self.load is None else self.load > RUNNING_LOAD)

    def times(self, factor: FloatArray) -> Self:
        """The same with its wind speeds multiplied. A factor of NaN leaves a record out."""
        return replace(self, wind_ms=self.wind_ms * factor)


@dataclass(frozen=True)
class Relation:
    """A turbine's usual wind speed over another station's, by that one's direction and the load.

    `scatter` is the standard deviation of that ratio's level from month to month, or NaN.
    """

    ratios: FloatArray
    hours: float
    scatter: float

    @classmethod
    def fit(cls, own: Station, other: Station) -> Self | None:
        """From the records that both have. None with fewer than MIN_USUAL_HOURS."""
        rows = own.is_usable & other.is_usable
        if (hours := rows.sum() * SLOT_H) < MIN_USUAL_HOURS:
            return None
        month = np.unique(own.time[rows].astype("datetime64[M]"), return_inverse=True)[1]
        cell = _cells(own, other)[rows]
        ratios, levels = fit_ratios(own.wind_ms[rows], other.wind_ms[rows], cell, month)
        levels = np.log(levels[np.bincount(month) * SLOT_H >= MIN_USUAL_HOURS])
        return cls(ratios, hours, float(levels.std(ddof=1)) if levels.size > 2 else math.nan)

    def expected_ms(self, own: Station, other: Station) -> FloatArray:
        """What the turbine's anemometer would have read as it was; NaN where that is unknown."""
        expected_ms = other.wind_ms * self.ratios[_cells(own, other)]
        return np.where(own.is_usable & other.is_usable, expected_ms, np.nan)


def wind_level(wind_ms: FloatArray, expected_ms: FloatArray) -> tuple[float, float]:
    """ln(Σ wind / Σ expected) and its hours, without the records beyond MAX_DEPARTURE.

    The level is NaN with fewer than MIN_HOURS.
    """
    levels = np.log(wind_ms / expected_ms)
    if np.isfinite(levels).sum() * SLOT_H < MIN_HOURS:
        return math.nan, 0.0
    rows = np.abs(levels - np.nanmedian(levels)) < MAX_DEPARTURE
    return math.log(wind_ms[rows].sum() / expected_ms[rows].sum()), rows.sum() * SLOT_H


def curve_shift(own: Station, other: Station, before: BoolArray, after: BoolArray) -> float:
    """How much more wind the turbine shows for the same power `after`, less the other's change.

    It is NaN if either time has fewer than MIN_HOURS with both on the slope of their curves.
    """
    if own.load is None or other.load is None:
        return math.nan
    loads = np.array([own.load, other.load])
    rows = own.is_usable & other.is_usable
    rows &= ((loads > SLOPE_LOADS[0]) & (loads < SLOPE_LOADS[1])).all(axis=0)
    before, after = before[rows], after[rows]
    if min(before.sum(), after.sum()) * SLOT_H < MIN_HOURS:
        return math.nan
    apart = off_curve(own.wind_ms[rows], own.load[rows], before)
    apart -= off_curve(other.wind_ms[rows], other.load[rows], before)
    return float(np.median(apart[after]) - np.median(apart[before]))


def likeliest_start(wind_ms: FloatArray, expected_ms: FloatArray, slots: list[int]) -> int:
    """Of the `slots`, that from which on the wind best fits a level other than the expected one.

    `expected_ms` has a row for each station. With sums over all from the slot to the end, least
    squares takes the largest (Σ wind − Σ expected)² / Σ expected.
    """
    known = np.isfinite(wind_ms * expected_ms)
    excess, weight = (
        np.where(known, values, 0).sum(axis=0)[::-1].cumsum()[::-1][slots]
        for values in (wind_ms - expected_ms, expected_ms)
    )
    return slots[int(np.argmax(excess**2 / np.where(weight > 0, weight, np.inf)))]


def _cells(own: Station, other: Station) -> np.ndarray:
    """By the other's direction, since the turbine's vane may have been changed too."""
    loads = [station.load for station in (own, other) if station.load is not None]
    return cell_of(sector_of(other.direction_deg), np.nan_to_num(np.mean(loads, axis=0)))


def off_curve(wind_ms: FloatArray, load: FloatArray, fitted: BoolArray) -> FloatArray:
    """Each record's ln(wind speed) less its mean at that load, binned on the `fitted` records."""
    level, place = np.log(wind_ms), np.log(load)
    low, high = np.log(SLOPE_LOADS)
    bins = np.digitize(place[fitted], np.linspace(low, high, SLOPE_BINS + 1))
    count = np.bincount(bins)
    places, levels = (np.bincount(bins, v[fitted])[count > 0] for v in (place, level))
    return level - np.interp(place, places / count[count > 0], levels / count[count > 0])
