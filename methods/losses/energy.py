"""What each record lost, and to which cause, after Llombart."""

import math
from dataclasses import dataclass

import numpy as np

from windvitals.config.filters import FilterSettings
from windvitals.config.signals import SLOT_S
from windvitals.config.states import State
from windvitals.methods.filters.reasons import Reason, ReasonArray, is_order
from windvitals.methods.filters.rules import is_alarm, is_standing
from windvitals.methods.losses.borrowing import DEAD_ANEMOMETER_MS, first_known
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.readings import Readings
from windvitals.methods.records.turbine import Turbine

CAUSES = (State.ALARM, State.STOPPED, State.CURTAILED, State.DERATED, State.ICING, State.HIGH_WIND)
NO_CAUSE = -1

# Another's wind is a rough guide near cut-in: below this share of rated power, standing is calm.
MIN_BORROWED_SHARE = 0.03


@dataclass(frozen=True)
class Losses:
    """Each record's cause (a state, or NO_CAUSE) and lost power, which is NaN if unknown."""

    cause: IntArray
    lost_kw: FloatArray


def record_losses(
    readings: Readings,
    state: IntArray,
    expected_kw: FloatArray,
    borrowed_kw: FloatArray,
    turbine: Turbine,
    settings: FilterSettings | None = None,
    reason: ReasonArray | None = None,
) -> Losses:
    """What each record lost, and to what.

    `expected_kw` follows from the turbine's own wind speed. `borrowed_kw` follows from the mast's
    or the neighbours', and stands in where the turbine reports none that can be used, or has
    never run and so has no curve. `reason` tells the ordered and iced standstills from faults.
    """
    wind_ms, power_kw = readings.wind_speed_ms, readings.power_kw
    reason = np.zeros(len(state), dtype=np.int16) if reason is None else reason
    standing = is_standing(power_kw, turbine.rated_power_kw)
    alarmed = is_alarm(readings.alarm_s, settings or FilterSettings()) & (state != State.EXCLUDED)
    windy = borrowed_kw > MIN_BORROWED_SHARE * turbine.rated_power_kw
    dead = standing & (wind_ms <= DEAD_ANEMOMETER_MS) & windy
    blind = (np.isnan(wind_ms) | (state == State.FROZEN) | dead) & (state != State.EXCLUDED)

    cause = np.where(np.isin(state, CAUSES), state, NO_CAUSE).astype(np.int8)
    cause[blind & standing & (windy | np.isnan(borrowed_kw))] = State.STOPPED
    cause[(cause == State.STOPPED) & (reason == Reason.ICE)] = State.ICING
    cause[((cause == State.STOPPED) | (alarmed & blind)) & is_order(reason)] = State.CURTAILED
    cause[alarmed & ~is_order(reason)] = State.ALARM

    potential_kw = np.where(blind, borrowed_kw, first_known(expected_kw, borrowed_kw))
    # Where the power is missing too, only the logged seconds are known to be lost.
    logged_kw = potential_kw * np.nan_to_num(readings.alarm_s) / SLOT_S
    lost_kw = np.maximum(np.where(np.isnan(power_kw), logged_kw, potential_kw - power_kw), 0)
    # Outside its range of wind speeds, standing is what a turbine is built to do.
    out_of_range = ~blind & ((wind_ms < turbine.cut_in_ms) | (wind_ms > turbine.cut_out_ms))
    lost_kw[out_of_range | (cause == NO_CAUSE)] = 0
    cause[(cause == State.HIGH_WIND) & ~(lost_kw > 0)] = NO_CAUSE
    return Losses(cause, np.where(cause == NO_CAUSE, 0, lost_kw))


def known_sum(values: FloatArray) -> float:
    """The sum of the values that are known, or NaN if none is."""
    return float(np.nansum(values)) if np.isfinite(values).any() else math.nan
