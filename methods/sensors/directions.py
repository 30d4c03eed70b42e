"""Wind directions that are averaged across north, or that do not follow the wind."""

from collections.abc import Mapping

import numpy as np

from windvitals.methods.filters.runs import run_bounds
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray
from windvitals.methods.sensors.faults import (
    DIRECTION,
    NACELLE,
    WIND,
    Fault,
    Signals,
    Symptom,
    records_in,
)
from windvitals.methods.sensors.usual import daily_turn_deg
from windvitals.methods.sensors.votes import day_of_slot

# In less wind the direction itself wanders.
STEADY_WIND_MS = 5.0
# A plain mean of 350° and 10° is 180°. It spoils the records this close to north.
NEAR_NORTH_DEG = 35.0
# In a steady wind, fewer than one record in a hundred turns so far in ten minutes.
LEAP_DEG = 60.0
# The leaps from north that prove it: so many, and this share of the records near north.
MIN_LEAPS, MIN_LEAP_SHARE = 8, 0.04
LONGEST_EXCURSION_H = 24
# Such means jump about, while a wind that has truly veered stays: leaps per record away from north.
MIN_LEAP_RATE = 1 / 8
# Such means leave a hole: this close to north lie under this share of the records to be expected.
HOLE_DEG, HOLE_SHARE = 7.0, 0.4
# Sound vanes keep their difference from day to day within this, whatever their north.
DAILY_TURN_DEG = 40.0
# A vane that does not follow the wind turns so on this share of a month's days, and on so many.
ASTRAY_SHARE, ASTRAY_DAYS = 0.25, 5


def across_north(signals: Signals) -> list[Fault]:
    """Records in which the direction leaps away from north and comes back, where that is common."""
    if WIND not in signals:
        return []
    faults, steady = [], signals[WIND] > STEADY_WIND_MS
    for name in (name for name in (DIRECTION, NACELLE) if name in signals):
        known = np.isfinite(signals[name])
        north = np.abs(wrap_deg(signals[name])) < NEAR_NORTH_DEG
        leap = np.append(False, np.abs(wrap_deg(np.diff(signals[name]))) > LEAP_DEG)
        rows = _excursions(north, known, leap)
        leap &= rows | np.roll(rows, 1)
        leaps, is_erratic = np.sum(leap & steady), leap.sum() >= MIN_LEAP_RATE * rows.sum()
        is_common = leaps >= max(MIN_LEAPS, MIN_LEAP_SHARE * np.sum((north | rows) & steady))
        if is_common and is_erratic and _avoids_north(signals[name], rows):
            faults.append(Fault(name, Symptom.ACROSS_NORTH, rows))
    return faults


def astray(own: Signals, others: Mapping[str, Signals]) -> list[Fault]:
    """A direction whose difference from most others keeps changing, as by a wrong sign."""
    theirs = [signals[DIRECTION] for signals in others.values() if DIRECTION in signals]
    if not (theirs and DIRECTION in own and WIND in own):
        return []
    own_deg = np.where(own[WIND] > STEADY_WIND_MS, own[DIRECTION], np.nan)
    turning = [days for other_deg in theirs if (days := _turning_days(own_deg, other_deg)).size]
    lead = 2 * len(turning) - len(theirs) - 1
    if lead < 0:
        return []
    day, days = day_of_slot(len(own_deg)), np.concatenate(turning)
    rows = (day >= days.min()) & (day <= days.max()) & np.isfinite(own[DIRECTION])
    return [Fault(DIRECTION, Symptom.ASTRAY, rows, certain=lead > 0)]


def _excursions(north: BoolArray, known: BoolArray, leap: BoolArray) -> BoolArray:
    """The runs between two records near north that hold a leap and are over within a day."""
    rows = ~north & known
    for start, end in zip(*run_bounds(rows), strict=True):
        returns = start > 0 and end < len(rows) and north[start - 1] and north[end]
        is_short = end - start <= records_in(LONGEST_EXCURSION_H)
        rows[start:end] = returns and is_short and leap[start : end + 1].any()
    return rows


def _avoids_north(direction_deg: FloatArray, rows: BoolArray) -> bool:
    """Whether, from the first of the rows to the last, north itself is rarer than its sides."""
    first, last = np.flatnonzero(rows)[[0, -1]]
    off_deg = np.abs(wrap_deg(direction_deg[first:last]))
    per_degree = np.sum(off_deg < NEAR_NORTH_DEG) / NEAR_NORTH_DEG
    return bool(np.sum(off_deg < HOLE_DEG) / HOLE_DEG < HOLE_SHARE * per_degree)


def _turning_days(own_deg: FloatArray, other_deg: FloatArray) -> IntArray:
    """The days on which the difference has turned far since the day before, if they are many."""
    daily_deg = daily_turn_deg(own_deg, other_deg)
    days = np.flatnonzero(np.isfinite(daily_deg))
    turned = days[1:][np.abs(wrap_deg(np.diff(daily_deg[days]))) > DAILY_TURN_DEG]
    return turned if turned.size >= max(ASTRAY_DAYS, ASTRAY_SHARE * days.size) else turned[:0]
