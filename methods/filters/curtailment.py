"""Limits that are known to be ordered from outside: a set point, or a logged curtailment."""

import numpy as np

from windvitals.methods.filters.runs import repeat_lengths
from windvitals.methods.records.arrays import BoolArray
from windvitals.methods.records.readings import Readings

# A set point this close to rated power limits nothing.
UNLIMITED_SHARE = 0.99
# Lulls pull the 10-minute mean below a limit that binds for the rest of the time.
LULL_SHARE_OF_SETPOINT = 0.05
# How closely a controller holds a limit, in shares of rated power.
TOLERANCE_SHARE = 0.005
# An output this far above the set point, in shares of rated power, is not obeying it.
OVERSHOOT_SHARE = 0.1
# A set point that moves with this share of the output below rated power, for half a day or more,
# is the controller's own demand and not an order.
TRACKING_SHARE = 0.5
TRACKING_MIN_RECORDS = 72
# Unless it is seen at rest: unlimited for two hours in which the output is below half of it.
RESTING_RECORDS = 12
RESTING_OUTPUT_SHARE = 0.5


def is_curtailed(readings: Readings, standing: BoolArray, rated_power_kw: float) -> BoolArray:
    """Held at a set point, or in a logged curtailment whose set point is not out of reach."""
    held = _at_setpoint(readings, rated_power_kw) & ~standing
    if setpoint_tracks_output(readings, standing, rated_power_kw):
        held &= _is_steady(readings)
    limited = readings.power_setpoint_kw < UNLIMITED_SHARE * rated_power_kw
    out_of_reach = limited & ~_reaches_setpoint(readings, rated_power_kw)
    return held | ((readings.curtailment_s > 0) & ~out_of_reach)


def setpoint_tracks_output(readings: Readings, standing: BoolArray, rated_power_kw: float) -> bool:
    """Whether the signal follows the wind, so that only its steady stretches can be orders."""
    share = np.where(standing, np.nan, readings.power_kw / rated_power_kw)
    unlimited = readings.power_setpoint_kw >= UNLIMITED_SHARE * rated_power_kw
    if np.count_nonzero(unlimited & (share < RESTING_OUTPUT_SHARE)) >= RESTING_RECORDS:
        return False
    moving = _at_setpoint(readings, rated_power_kw) & ~_is_steady(readings) & ~standing
    below_rated = np.count_nonzero(share < UNLIMITED_SHARE)
    return bool(moving.sum() > max(TRACKING_SHARE * below_rated, TRACKING_MIN_RECORDS))


def _reaches_setpoint(readings: Readings, rated_power_kw: float) -> BoolArray:
    lowest_kw = readings.power_setpoint_kw * (1 - LULL_SHARE_OF_SETPOINT)
    return readings.power_kw >= lowest_kw - TOLERANCE_SHARE * rated_power_kw


def _at_setpoint(readings: Readings, rated_power_kw: float) -> BoolArray:
    setpoint_kw = readings.power_setpoint_kw
    obeys = readings.power_kw <= setpoint_kw + OVERSHOOT_SHARE * rated_power_kw
    limited = setpoint_kw < UNLIMITED_SHARE * rated_power_kw
    return limited & obeys & _reaches_setpoint(readings, rated_power_kw)


def _is_steady(readings: Readings) -> BoolArray:
    return repeat_lengths(readings.power_setpoint_kw) > 1
