"""The states up to `curtailed`. They follow from the records and the data sheet, without a fit."""

import numpy as np
from numpy.typing import NDArray

from windvitals.config.filters import FilterSettings
from windvitals.config.states import State
from windvitals.methods.filters.curtailment import is_curtailed
from windvitals.methods.filters.frozen import is_frozen
from windvitals.methods.filters.runs import run_bounds, runs_with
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
    low_wind = _lacks_wind(wind_ms, standing, turbine, settings.start_margin_ms)
    high_wind = _sits_out_storm(wind_ms, standing, turbine, settings.restart_margin_ms)
    alarm = (readings.alarm_s > settings.alarm_above_s) & settings.alarms
    stopped = standing & ~(low_wind | high_wind | alarm | frozen) & np.isfinite(wind_ms)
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
        State.STOPPED: stopped | _stops_in_part(wind_ms, power_kw, stopped, turbine),
        State.CURTAILED: is_curtailed(readings, standing, turbine.rated_power_kw)
        & settings.curtailment,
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
