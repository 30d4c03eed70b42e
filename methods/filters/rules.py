"""The states up to `curtailed`. They follow from the records and the data sheet, without a fit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_dilation

from windvitals.config.filters import FilterSettings
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.config.states import State
from windvitals.methods.filters.curtailment import (
    is_curtailed,
    is_held_at_setpoint,
    is_told_to_stop,
)
from windvitals.methods.filters.frozen import is_frozen
from windvitals.methods.filters.operating_rules import Window
from windvitals.methods.filters.ordered_stops import ordered_stops
from windvitals.methods.filters.reasons import Reason, ReasonArray
from windvitals.methods.filters.runs import long_runs, run_bounds, runs_with
from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

StateArray = NDArray[np.int8]

# Some meters read a few kW at standstill.
STANDING_SHARE = 0.0025
# Gusts trip the cut-out while the 10-minute mean is still this far below it.
GUST_MARGIN_MS = 2.0
# One record of wind is no proof of a stop: a start takes minutes.
STOP_PROOF_RECORDS = 2
# The record at either end of a stop is part of it if it made less than this share of what the
# record beside it suggests, and lost more than the second share of rated power.
PART_STOP_SHARE = 0.75
PART_STOP_LOSS_SHARE = 0.05


@dataclass(frozen=True)
class Labels:
    """Each record's state and `Reason`. A record without usable values may have a reason too."""

    state: StateArray
    reason: ReasonArray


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
    return rule_labels(readings, bad_value, excluded, turbine, settings).state


def rule_labels(
    readings: Readings,
    bad_value: BoolArray,
    excluded: BoolArray,
    turbine: Turbine,
    settings: FilterSettings,
    windows: Sequence[Window] = (),
    fault_s: FloatArray | None = None,
) -> Labels:
    """The same states with their reasons, given the windows of the operating rules.

    `fault_s` is the part of `alarm_s` that no order can explain; by default all of it.
    """
    wind_ms, power_kw, rated_kw = readings.wind_speed_ms, readings.power_kw, turbine.rated_power_kw
    standing = is_standing(power_kw, rated_kw)
    frozen = is_frozen(wind_ms, power_kw, standing, turbine, settings.frozen_minutes)
    low_wind = _lacks_wind(wind_ms, standing, turbine, settings.start_margin_ms)
    high_wind = _sits_out_storm(wind_ms, standing, turbine, settings.restart_margin_ms)
    alarm = is_alarm(readings.alarm_s, settings)
    fault = alarm if fault_s is None else is_alarm(fault_s, settings)

    reason = np.zeros(len(readings), dtype=np.int16)
    if settings.curtailment:
        by_setpoint, by_log = is_told_to_stop(readings, standing, rated_kw)
        orders = [
            Window(Reason.SET_POINT, by_setpoint, binary_dilation(by_setpoint)),
            Window(Reason.ALARM_LOG, by_log, by_log),
            *(window for window in windows if window.stops),
        ]
        # A gap in the data does not end a standstill, and a logged stop may fill part of a record.
        standstill = standing | np.isnan(power_kw) | (alarm & ~fault)
        windy = (wind_ms >= turbine.cut_in_ms + settings.start_margin_ms) & ~high_wind & ~frozen
        # Without a wind speed, only its length tells a breakdown from a calm.
        windy |= long_runs(standing & np.isnan(wind_ms), SLOTS_PER_DAY)
        could_run = ((standing & windy) | (alarm & np.isnan(wind_ms))) & ~fault
        reason = ordered_stops(standstill, could_run, [w for w in orders if w.near.any()])
        reason[fault] = Reason.NONE
        proven = runs_with(reason > 0, could_run, STOP_PROOF_RECORDS)
        low_wind &= ~(proven & (wind_ms >= turbine.cut_in_ms))
    ordered_stop = reason > 0
    alarm &= ~ordered_stop
    stopped = standing & ~(low_wind | high_wind | alarm | frozen | ordered_stop)
    stopped &= np.isfinite(wind_ms)
    if settings.curtailment:
        running = ~standing & ~ordered_stop & ~alarm
        reason[running & is_curtailed(readings, standing, rated_kw)] = Reason.ALARM_LOG
        reason[running & is_held_at_setpoint(readings, standing, rated_kw)] = Reason.SET_POINT
    # A trickle of power above cut-in is the foot of the curve.
    low_wind &= (wind_ms < turbine.cut_in_ms) | (power_kw <= 0)
    applies = {
        State.MISSING: ~(np.isfinite(wind_ms) & np.isfinite(power_kw)) & ~bad_value,
        State.BAD_VALUE: bad_value,
        State.FROZEN: frozen & settings.frozen,
        State.EXCLUDED: excluded,
        State.ALARM: alarm,
        State.LOW_WIND: low_wind,
        State.HIGH_WIND: high_wind,
        State.STOPPED: stopped
        | (_stops_in_part(wind_ms, power_kw, stopped, turbine) & ~ordered_stop),
        State.CURTAILED: reason > 0,
    }
    state = np.select(list(applies.values()), list(applies), State.NORMAL).astype(np.int8)
    return Labels(state, reason)


def is_alarm(alarm_s: FloatArray, settings: FilterSettings) -> BoolArray:
    """Whether so many logged seconds make a record an alarm."""
    return (alarm_s > settings.alarm_above_s) & settings.alarms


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


def _stops_in_part(
    wind_ms: FloatArray, power_kw: FloatArray, stopped: BoolArray, turbine: Turbine
) -> BoolArray:
    """The records in which a stop began or ended, judged by the running record beside them."""
    partly = np.zeros(len(stopped), dtype=bool)
    starts, ends = run_bounds(stopped)
    edge, beside = np.append(starts - 1, ends), np.append(starts - 2, ends + 1)
    inside = (beside >= 0) & (beside < len(stopped))
    edge, beside = edge[inside], beside[inside]
    with np.errstate(divide="ignore", invalid="ignore"):
        likely_kw = power_kw[beside] * np.minimum(wind_ms[edge] / wind_ms[beside], 1) ** 3
    short = likely_kw - power_kw[edge] > PART_STOP_LOSS_SHARE * turbine.rated_power_kw
    partly[edge[short & (power_kw[edge] < PART_STOP_SHARE * likely_kw)]] = True
    return partly
