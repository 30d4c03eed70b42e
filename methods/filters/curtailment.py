"""Limits that are known to be ordered from outside: a set point, or a logged curtailment."""

from dataclasses import replace

import numpy as np

from windvitals.methods.filters.runs import repeat_lengths, run_bounds, runs_with
from windvitals.methods.records.arrays import BoolArray, FloatArray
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
# A turbine cannot hold less than this share of rated power, so a lower set point stops it.
STOP_SHARE = 0.05
# Two hours above a set point are no slow response, unless it is held four times as long.
IGNORED_RECORDS = 12
IGNORED_SHARE_OF_HELD = 0.25
# A set point that is zero in this share of the calm, on so many occasions, only echoes standstill.
ECHO_SHARE = 0.8
ECHO_OCCASIONS = 5


def is_curtailed(readings: Readings, standing: BoolArray, rated_power_kw: float) -> BoolArray:
    """Held at a set point, or in a logged curtailment whose set point is not out of reach."""
    held = is_held_at_setpoint(readings, standing, rated_power_kw)
    limited = readings.power_setpoint_kw < UNLIMITED_SHARE * rated_power_kw
    out_of_reach = limited & ~_reaches_setpoint(readings, rated_power_kw)
    return held | ((readings.curtailment_s > 0) & ~out_of_reach)


def is_held_at_setpoint(
    readings: Readings, standing: BoolArray, rated_power_kw: float
) -> BoolArray:
    """Running at a set point below rated power."""
    held = _at_setpoint(readings, rated_power_kw) & ~standing
    if setpoint_tracks_output(readings, standing, rated_power_kw):
        held &= _is_steady(readings)
    return held


def may_be_held_in_part(
    readings: Readings, standing: BoolArray, rated_power_kw: float
) -> BoolArray:
    """Whether the set point moved in or beside a record, whose output reaches the lower value.

    An export holds one value for ten minutes, so the other is in the record before or after.
    """
    if setpoint_tracks_output(readings, standing, rated_power_kw):
        return np.zeros(len(readings), dtype=bool)
    around_kw = _with_records_beside(readings.power_setpoint_kw)
    lowest_kw, highest_kw = np.fmin.reduce(around_kw), np.fmax.reduce(around_kw)
    moved = (lowest_kw < highest_kw) & (lowest_kw < UNLIMITED_SHARE * rated_power_kw)
    lower = replace(readings, power_setpoint_kw=lowest_kw)
    return moved & ~standing & _reaches_setpoint(lower, rated_power_kw)


def is_told_to_stop(
    readings: Readings, standing: BoolArray, rated_power_kw: float
) -> tuple[BoolArray, BoolArray]:
    """Where the set point orders a standstill, and where a logged curtailment may.

    A logged curtailment does not if the set point shows that it leaves room to run.
    """
    share = readings.power_setpoint_kw / rated_power_kw
    logged = readings.curtailment_s > 0
    if setpoint_tracks_output(readings, standing, rated_power_kw):
        return np.zeros(len(readings), dtype=bool), logged
    return share < STOP_SHARE, logged & ~((share >= STOP_SHARE) & (share < UNLIMITED_SHARE))


def is_setpoint_ignored(readings: Readings, rated_power_kw: float) -> BoolArray:
    """The stretches of limits that the output plainly exceeds: stuck, or in another unit."""
    setpoint_kw, power_kw = readings.power_setpoint_kw, readings.power_kw
    highest_kw = np.fmax.reduce(_with_records_beside(setpoint_kw))
    above = (power_kw > highest_kw + OVERSHOOT_SHARE * rated_power_kw) & np.isfinite(setpoint_kw)
    held = np.abs(power_kw - setpoint_kw) <= TOLERANCE_SHARE * rated_power_kw
    held &= setpoint_kw >= STOP_SHARE * rated_power_kw
    ignored = runs_with(~(setpoint_kw >= UNLIMITED_SHARE * rated_power_kw), above, IGNORED_RECORDS)
    for start, end in zip(*run_bounds(ignored), strict=True):
        ignored[start:end] = above[start:end].sum() > IGNORED_SHARE_OF_HELD * held[start:end].sum()
    return ignored & np.isfinite(setpoint_kw)


def setpoint_echoes_stops(
    readings: Readings, standing: BoolArray, rated_power_kw: float, cut_in_ms: float
) -> bool:
    """Whether the set point drops to zero in every calm, as it then does in any standstill."""
    zero = readings.power_setpoint_kw < STOP_SHARE * rated_power_kw
    calm = standing & (readings.wind_speed_ms < cut_in_ms) & np.isfinite(readings.power_setpoint_kw)
    occasions = run_bounds(runs_with(zero, calm))[0].size
    return bool(occasions >= ECHO_OCCASIONS and zero[calm].mean() >= ECHO_SHARE)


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


def _with_records_beside(values: FloatArray) -> FloatArray:
    """Three rows: each record's predecessor, itself and its successor."""
    padded = np.pad(values, 1, constant_values=np.nan)
    return np.stack([padded[:-2], values, padded[2:]])


def _is_steady(readings: Readings) -> BoolArray:
    return repeat_lengths(readings.power_setpoint_kw) > 1
