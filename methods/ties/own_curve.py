"""How an anemometer reads by its turbine's own power, where no unchanged station is left.

The turbine is taken to perform just after the change as it did just before. So an earlier loss
stays and a later one shows, but one that began with the change is taken for the anemometer's.
"""

import math

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.density import ZERO_CELSIUS_K
from windvitals.methods.ties.measures import MIN_HOURS, SLOPE_LOADS, Station, off_curve

# On each side of the change, about a month. Longer times take in the season, and other changes.
CURVE_HOURS = 400.0
# The standard error of such a tie: turbulence and shear move a curve from one month to the next.
CURVE_ERROR = 0.01
# Records further than this from the usual ones, in ln(wind speed), are capped or iced.
MAX_APART = 0.1


def wind_by_power(station: Station, before: BoolArray) -> FloatArray:
    """The wind speed that each record's power stood for in the last CURVE_HOURS `before`.

    Power goes with density × v³, so v goes with the cube root of the absolute temperature, if that
    is known. The result is NaN off the curve's slope, and throughout with fewer than MIN_HOURS.
    """
    expected_ms = np.full(station.time.size, np.nan)
    if (load := station.load) is None:
        return expected_ms
    rows = np.flatnonzero(station.is_usable & (load > SLOPE_LOADS[0]) & (load < SLOPE_LOADS[1]))
    fitted = before[rows] & (before[rows][::-1].cumsum()[::-1] * SLOT_H <= CURVE_HOURS)
    if fitted.sum() * SLOT_H >= MIN_HOURS:
        wind_ms = station.wind_ms[rows]
        apart = off_curve(wind_ms / np.cbrt(_kelvin(station)[rows]), load[rows], fitted)
        expected_ms[rows] = wind_ms * np.exp(_usual(apart[fitted]) - apart)
    return expected_ms


def curve_level(wind_ms: FloatArray, expected_ms: FloatArray) -> tuple[float, float]:
    """The usual ln(wind / expected) in the first CURVE_HOURS that have both, and those hours.

    The level is NaN with fewer than MIN_HOURS.
    """
    levels = np.log(wind_ms / expected_ms)
    levels = levels[np.isfinite(levels)][: round(CURVE_HOURS / SLOT_H)]
    hours = round(levels.size * SLOT_H, 6)
    return (_usual(levels), hours) if hours >= MIN_HOURS else (math.nan, 0.0)


def _usual(levels: FloatArray) -> float:
    """The median of the levels within MAX_APART of the middle of their densest half."""
    ordered, half = np.sort(levels), levels.size // 2
    middle = ordered[np.argmin(ordered[half:] - ordered[: ordered.size - half]) + half // 2]
    return float(np.median(levels[np.abs(levels - middle) < MAX_APART]))


def _kelvin(station: Station) -> FloatArray:
    """With gaps bridged. Without a thermometer any constant will do."""
    slots, celsius = np.arange(station.time.size), station.temperature_c
    if celsius is None or not (known := np.isfinite(celsius)).any():
        return np.ones(slots.size)
    return np.interp(slots, slots[known], celsius[known]) + ZERO_CELSIUS_K
