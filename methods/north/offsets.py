"""A turbine's offset from north on its baseline: true direction = reading + offset."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting import bootstrap
from windvitals.methods.fleet.vanes import wrap_deg
from windvitals.methods.north.wakes import DEGREES, Match, close_pairs, explained, measure_pairs
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.turbine import Turbine
from windvitals.methods.sensors.faults import POWER, WIND, Signals

# A rotor casts a deep wake between these shares of rated power. Above them its blades pitch.
WAKE_LOAD = (0.02, 0.85)
# In fewer days the wind has seldom blown along more than one line of turbines.
MIN_DAYS = 30
# With wrong positions the best of the 360 offsets seldom reaches this correlation.
MIN_CORRELATION = 0.6
# Any offset more than a wake's width from the best must explain less than this share as much.
WAKE_WIDTH_DEG, RIVAL_SHARE = 25, 0.6
# Wakes veer, and positions are rounded: no amount of data fixes north better than this.
ERROR_FLOOR_DEG = 2.0
# A larger standard error is no better than a nacelle's north as it is installed.
MAX_ERROR_DEG = 5.0
# Two parts of the baseline have different norths if they are twice their errors apart.
MIN_CHANGE_DEG = 6.0

TOO_FAR = "no two turbines around it stand within 10 rotor diameters of each other"
TOO_LITTLE = f"the baseline has under {MIN_DAYS} days on which it had a direction and wakes"
NO_MATCH = "the wakes in the baseline do not match the positions clearly at any one offset"


@dataclass(frozen=True)
class Offset:
    """The offset from `first_day` of the baseline on, with its standard error.

    `correlation` is that of the measured wakes with the predicted ones, over so many `pairs`.
    """

    first_day: int
    offset_deg: float
    error_deg: float
    correlation: float
    pairs: int


def wake_wind_ms(signals: Signals, turbine: Turbine) -> FloatArray:
    """The wind speed while the turbine runs within WAKE_LOAD, and NaN otherwise."""
    load, wind_ms = signals[POWER] / turbine.rated_power_kw, signals[WIND]
    return np.where((load > WAKE_LOAD[0]) & (load < WAKE_LOAD[1]) & (wind_ms > 0), wind_ms, np.nan)


def find_offsets(
    direction_deg: FloatArray,
    day: IntArray,
    wind_ms: Mapping[str, FloatArray],
    group: Sequence[Turbine],
    fleet: Sequence[Turbine],
) -> list[Offset] | str:
    """One offset for each stretch of the baseline with its own north, or why there is none.

    The offset is the whole degree at which the predicted wakes of all close pairs explain most of
    the measured ratios. Its error is a block bootstrap's and ERROR_FLOOR_DEG, in quadrature.

    Args:
        direction_deg: The turbine's direction as read, for each record.
        day: Each record's day, counted from 0.
        wind_ms: `wake_wind_ms` of each turbine in the group.
        group: The turbine and its neighbours.
        fleet: All turbines that cast wakes.
    """
    if not close_pairs(group):
        return TOO_FAR
    pairs = measure_pairs(direction_deg, day, wind_ms, group, fleet)
    if np.count_nonzero(sum(pair.records.sum(axis=1) for pair in pairs)) < MIN_DAYS:
        return TOO_LITTLE
    return _stretches(Match.of(pairs), 0, int(day[-1]) + 1) or NO_MATCH


def _stretches(match: Match, start: int, end: int) -> list[Offset]:
    """Split the days where two offsets fit best, and again, as long as the parts differ."""
    if end - start >= 2 * MIN_DAYS:
        product, square = (np.cumsum(s[start:end], axis=0) for s in (match.product, match.square))
        until, after = (
            explained(product, square),
            explained(product[-1] - product, square[-1] - square),
        )
        last = (
            MIN_DAYS
            - 1
            + (until.max(axis=1) + after.max(axis=1))[MIN_DAYS - 1 : -MIN_DAYS].argmax()
        )
        if _apart_deg(until[last].argmax(), after[last].argmax()) >= MIN_CHANGE_DEG:
            split = start + int(last) + 1
            first, second = _stretches(match, start, split), _stretches(match, split, end)
            if first and second:
                return first + second
    offset = _offset(match, slice(start, end))
    return [offset] if offset else []


def _apart_deg(first_deg: float, second_deg: float) -> float:
    return float(abs(wrap_deg(np.array(first_deg - second_deg))))


def _offset(match: Match, days: slice) -> Offset | None:
    """The best offset on these days, unless the match is poor, ambiguous or unsteady."""
    product, square = match.product[days], match.square[days]
    fit = explained(product.sum(axis=0), square.sum(axis=0))
    best = int(fit.argmax())
    from_best_deg = wrap_deg(np.arange(DEGREES, dtype=float) - best)
    if fit[np.abs(from_best_deg) > WAKE_WIDTH_DEG].max() >= RIVAL_SHARE * fit[best]:
        return None
    # One dip may be a hill's, or the wake of a turbine that is not in the data.
    if (
        _apart_deg(match.best_without_deepest(days, best, WAKE_WIDTH_DEG), best)
        > WAKE_WIDTH_DEG / 2
    ):
        return None
    weights = bootstrap.day_weights(len(product))
    drawn_deg = from_best_deg[explained(weights @ product, weights @ square).argmax(axis=1)]
    # Half the 95 % range, since a rare draw that misses the wakes may land anywhere.
    error_deg = math.hypot(np.quantile(np.abs(drawn_deg), 0.95) / 2, ERROR_FLOOR_DEG)
    correlation = match.correlation(days, best)
    if error_deg > MAX_ERROR_DEG or correlation < MIN_CORRELATION:
        return None
    offset_deg = float(wrap_deg(np.array(float(best))))
    return Offset(days.start, offset_deg, error_deg, correlation, len(match.pairs))
