"""The states up to `curtailed`. They follow from the record and the data sheet: nothing is fitted."""

import numpy as np
from numpy.typing import NDArray

from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.arrays import BoolArray, FloatArray
from windvitals.methods.filters.frozen import is_frozen
from windvitals.methods.filters.runs import runs_with
from windvitals.methods.readings import Readings
from windvitals.methods.turbine import Turbine

StateArray = NDArray[np.int8]

# Some meters read a few kW at standstill.
STANDING_SHARE = 0.0025
# Gusts trip the cut-out while the 10-minute mean is still this far below it.
GUST_MARGIN_MS = 2.0
# One record of wind is no proof of a stop: a start takes minutes.
STOP_PROOF_RECORDS = 2
# A set point this close to rated power limits nothing.
UNLIMITED_SHARE = 0.99
# Lulls pull the 10-minute mean below a limit that binds for the rest of the time.
LULL_SHARE_OF_SETPOINT = 0.05
SETPOINT_TOLERANCE_SHARE = 0.01
# An output this far above the set point, in shares of rated power, is not obeying it.
OVERSHOOT_SHARE = 0.1
# A set point that moves with the output this often is the controller's own demand, not an order.
TRACKING_SHARE = 0.5
# Fewer records than half a day's cannot tell that from an order that varies.
TRACKING_MIN_RECORDS = 72


def is_standing(power_kw: FloatArray, rated_power_kw: float) -> BoolArray:
    """Whether the turbine is not producing. False where the power is unknown."""
    return power_kw <= STANDING_SHARE * rated_power_kw


def rule_states(
    readings: Readings,
    bad_value: BoolArray,
    excluded: BoolArray,
    turbine: Turbine,
    settings: FilterSettings,
) -> StateArray:
    """The first state up to `curtailed` that applies, and `normal` where none does."""
    wind_ms, power_kw = readings.wind_speed_ms, readings.power_kw
    standing = is_standing(power_kw, turbine.rated_power_kw)
    frozen = is_frozen(wind_ms, power_kw, standing, turbine, settings.frozen_minutes)
    applies = {
        State.MISSING: ~(np.isfinite(wind_ms) & np.isfinite(power_kw)) & ~bad_value,
        State.BAD_VALUE: bad_value,
        State.FROZEN: frozen & settings.frozen,
        State.EXCLUDED: excluded,
        State.ALARM: (readings.alarm_s > settings.alarm_above_s) & settings.alarms,
        State.LOW_WIND: _lacks_wind(wind_ms, standing, turbine, settings.start_margin_ms),
        State.HIGH_WIND: _sits_out_storm(wind_ms, standing, turbine, settings.restart_margin_ms),
        State.STOPPED: standing,
        State.CURTAILED: _is_curtailed(readings, standing, turbine) & settings.curtailment,
    }
    return np.select(list(applies.values()), list(applies), State.NORMAL).astype(np.int8)


def _lacks_wind(
    wind_ms: FloatArray, standing: BoolArray, turbine: Turbine, margin_ms: float
) -> BoolArray:
    """Below cut-in, or idling just above it, unless the standstill goes on into a good wind."""
    waiting = standing & (wind_ms >= turbine.cut_in_ms)
    enough = wind_ms >= turbine.cut_in_ms + margin_ms
    idling = waiting & ~enough & ~runs_with(waiting, enough, STOP_PROOF_RECORDS)
    return (wind_ms < turbine.cut_in_ms) | idling


def _sits_out_storm(
    wind_ms: FloatArray, standing: BoolArray, turbine: Turbine, margin_ms: float
) -> BoolArray:
    """Above cut-out, or standing in a wind that reached it and has not yet dropped enough."""
    above = wind_ms > turbine.cut_out_ms
    waiting = above | (standing & (wind_ms > turbine.cut_out_ms - margin_ms))
    return runs_with(waiting, wind_ms > turbine.cut_out_ms - GUST_MARGIN_MS)


def _is_curtailed(readings: Readings, standing: BoolArray, turbine: Turbine) -> BoolArray:
    """Held at a set point, or in a logged curtailment whose set point is not out of reach."""
    rated_kw, power_kw = turbine.rated_power_kw, readings.power_kw
    setpoint_kw = readings.power_setpoint_kw
    limited = setpoint_kw < UNLIMITED_SHARE * rated_kw
    floor_kw = setpoint_kw * (1 - LULL_SHARE_OF_SETPOINT) - SETPOINT_TOLERANCE_SHARE * rated_kw
    reached = power_kw >= floor_kw
    held = limited & reached & (power_kw <= setpoint_kw + OVERSHOOT_SHARE * rated_kw) & ~standing

    steady = np.diff(setpoint_kw, prepend=np.nan) == 0
    steady[:-1] |= steady[1:]
    below_rated = np.count_nonzero(~standing & (power_kw < UNLIMITED_SHARE * rated_kw))
    if np.count_nonzero(held & ~steady) > max(TRACKING_SHARE * below_rated, TRACKING_MIN_RECORDS):
        held &= steady
    return held | ((readings.curtailment_s > 0) & (reached | ~limited))
