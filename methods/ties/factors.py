"""The factor that puts a changed anemometer back on its old scale, and how sure it is."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np

# `each_other`: all the stations around were changed with it, and what they share comes from their
# power curves. `own_curve`: no station ran beside it.
Basis = Literal["neighbours", "each_other", "own_curve", "nothing"]

# A month's operation, and the least that a sound anemometer's level moves from month to month.
MONTH_HOURS = 500.0
MIN_SCATTER = 0.008
# A station this far from the median of all has a fault of its own, and is left out.
AGREEMENT = 0.02
# The power curve of an untouched turbine moves by less than this in wind speed.
UNCHANGED_SHIFT = 0.01
# And its wind speed beside the others' by less than so many standard errors.
UNCHANGED_SIGMAS = 2.5
# The standard deviation of a change that goes unseen, and of one that nothing can measure.
UNSEEN_ERROR = 0.005
UNMEASURED_ERROR = 0.05


@dataclass(frozen=True)
class Tie:
    """Wind speeds from the day `start` on are multiplied by `factor`.

    `error` is the standard error of its logarithm, and `hours` the operation that it rests on.
    """

    start: date | None
    factor: float = 1.0
    error: float = 0.0
    hours: float = 0.0
    basis: Basis = "neighbours"
    stations: tuple[str, ...] = ()
    is_final: bool = False


@dataclass(frozen=True)
class Comparison:
    """What one station shows. See `wind_level`, `curve_shift` and `Relation` in `measures`.

    `station_error` is the error of the station's own tie, or 0.
    """

    station: str
    level: float
    hours: float
    curve_shift: float
    usual_hours: float
    scatter: float
    station_error: float = 0.0


def tie_to(
    comparisons: Sequence[Comparison], earlier: Tie, start: date | None, basis: Basis
) -> Tie:
    """The tie that follows the `earlier` one: factor = exp(−level).

    The level is the mean of the stations that lie within AGREEMENT of their median. If they were
    all changed together, it is the median of them and the turbine itself, so that the median
    anemometer is left as it reads. The error of a level from h hours is

        max(monthly scatter, MIN_SCATTER) × (MONTH_HOURS / h)^¼

    since wakes and shear last for weeks. The errors of the time since, of the usual relation and
    of the stations' own ties add in quadrature. The earlier factor stays if neither the power curve
    nor the wind speed has moved, as after work on a vane.
    """
    if not comparisons:
        return Tie(start, earlier.factor, UNMEASURED_ERROR, basis="nothing")
    levels = np.array([c.level for c in comparisons])
    if basis == "each_other":
        levels = np.append(levels, -math.log(earlier.factor))
        # Each level is the turbine's less a station's, and its own stands for a station unmoved.
        level, used = float(np.median(levels)), list(comparisons)
        others_error = float(levels.std(ddof=1) / math.sqrt(levels.size))
    else:
        apart = np.abs(levels - np.median(levels))
        agrees = apart <= max(AGREEMENT, np.median(apart) + 1e-9)
        level, used = float(levels[agrees].mean()), list(np.array(comparisons, object)[agrees])
        others_error = float(np.mean([c.station_error for c in used]))
    hours = max(c.hours for c in used)
    scatter = float(np.fmax(_median([c.scatter for c in used]) / _gain(len(used)), MIN_SCATTER))
    spans = (hours, max(c.usual_hours for c in used))
    error = math.hypot(*(scatter * (MONTH_HOURS / h) ** 0.25 for h in spans), others_error)
    stations = tuple(c.station for c in used)
    shift = _median([c.curve_shift for c in comparisons])
    step = level + math.log(earlier.factor)
    if abs(shift) < UNCHANGED_SHIFT and abs(step) < UNCHANGED_SIGMAS * error:
        error = math.hypot(UNSEEN_ERROR, earlier.error)
        return Tie(start, earlier.factor, error, hours, basis, stations)
    return Tie(start, math.exp(-level), error, hours, basis, stations)


def curve_factor(levels: Sequence[float]) -> float:
    """exp(−median) of the turbines' `curve_level`s, or 1 if that is within UNCHANGED_SHIFT."""
    level = _median(levels)
    return math.exp(-level) if abs(level) >= UNCHANGED_SHIFT else 1.0


def _gain(stations: int) -> float:
    """How much steadier several pairs are than one, half of whose variance is the turbine's."""
    return math.sqrt(2 / (1 + 1 / stations))


def _median(values: Sequence[float]) -> float:
    known = [value for value in values if math.isfinite(value)]
    return float(np.median(known)) if known else math.nan
