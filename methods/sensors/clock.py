"""A clock that is off: the turbine's wind rises and falls later or earlier than the others'."""

from collections.abc import Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from windvitals.config.signals import SLOT_S, SLOTS_PER_DAY
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.sensors.faults import TIME, WIND, Fault, Signals, Symptom, records_in
from windvitals.methods.sensors.votes import day_of_slot, outvoted

# Any time zone, and a date that is one day off.
LARGEST_LAG = records_in(25)
# The wind takes up to twenty minutes to cross a farm.
TOLERANCE_RECORDS = 2.5
# The wind's change over an hour marks a moment; its level does not.
CHANGE_RECORDS = records_in(1)
# Among all lags, chance gives a day's changes a correlation of about 0.45.
MIN_CORRELATION = 0.6
# And the lag must fit this much better than none.
MIN_GAIN = 0.2


def wrong_clock(own: Signals, others: Mapping[str, Signals]) -> list[Fault]:
    """Days on which the wind speed runs behind or ahead of that of most other stations."""
    theirs = [signals[WIND] for signals in others.values() if WIND in signals]
    if not (theirs and WIND in own):
        return []
    lags = np.array([daily_lags(own[WIND], wind_ms) for wind_ms in theirs])
    day, faults = day_of_slot(len(own[WIND])), []
    for found in outvoted(lags, TOLERANCE_RECORDS):
        seen = lags[:, found.days]
        # Chance lags differ from day to day.
        if np.sum(np.abs(seen - found.size) <= 1) > np.sum(np.abs(seen) > TOLERANCE_RECORDS) / 2:
            rows = found.days[day] & np.isfinite(own[WIND])
            minutes = round(found.size) * SLOT_S / 60
            faults.append(Fault(TIME, Symptom.CLOCK, rows, minutes, certain=not found.tied))
    return faults


def daily_lags(own_ms: FloatArray, other_ms: FloatArray) -> FloatArray:
    """For each day, by how many records `own_ms` is stamped later than `other_ms`.

    That is the lag at which their hourly changes correlate best; NaN if they do at none.
    """
    days = day_of_slot(len(own_ms))[-1] + 1
    own = _changes(own_ms, days).reshape(days, SLOTS_PER_DAY)
    windows = sliding_window_view(np.pad(_changes(other_ms, days), LARGEST_LAG), SLOTS_PER_DAY)
    at_once = _correlation(own, windows[LARGEST_LAG::SLOTS_PER_DAY][:days])
    lags = np.where(at_once > MIN_CORRELATION, 0.0, np.nan)
    for day in np.flatnonzero(at_once < 1 - MIN_GAIN):
        start = day * SLOTS_PER_DAY
        by_lag = _correlation(own[day], windows[start : start + 2 * LARGEST_LAG + 1])
        if by_lag.max() > max(MIN_CORRELATION, at_once[day] + MIN_GAIN):
            lags[day] = LARGEST_LAG - by_lag.argmax()
    return lags


def _changes(wind_ms: FloatArray, days: int) -> FloatArray:
    """The change over the hour before each slot, on a grid of whole days. 0 where unknown."""
    changes = np.zeros(days * SLOTS_PER_DAY)
    kept = wind_ms[: changes.size]
    changes[CHANGE_RECORDS : kept.size] = kept[CHANGE_RECORDS:] - kept[:-CHANGE_RECORDS]
    return np.nan_to_num(changes)


def _correlation(first: FloatArray, second: FloatArray) -> FloatArray:
    """Along the last axis, about a mean of nought. 0 if either has no change."""
    sizes = np.sqrt(np.vecdot(first, first) * np.vecdot(second, second))
    return np.vecdot(first, second) / np.where(sizes > 0, sizes, np.inf)
