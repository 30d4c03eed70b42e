"""The farm's wind speeds and power at each time stamp, whichever turbines report."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.farm.readings import HELD_BACK, FarmReadings, Matrix, most, row_sum
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray


@stored("farm_shares")
@dataclass(frozen=True)
class Shares:
    """How wind and power usually divide among the turbines: the key to standing in for one."""

    turbines: tuple[str, ...]
    wind: FloatArray
    power: FloatArray


@dataclass(frozen=True)
class Totals:
    """The complete farm, with a column of wind speed for every turbine in `Shares`.

    In `power_kw` the others stand in for turbines that do not report. In `shared_power_kw` they
    also stand in for a minority that is held back, so that only a loss shared by most remains.
    `restricted` marks the stamps at which most are held back. Where too few report, both powers
    are NaN and the wind speeds mean nothing.
    """

    wind_speed_ms: Matrix
    power_kw: FloatArray
    shared_power_kw: FloatArray
    turbines: IntArray
    restricted: BoolArray


def fit_shares(baseline: FarmReadings) -> Shares:
    """Each turbine against the farm's mean at the stamps at which it ran freely."""
    free = baseline.reporting() & ~baseline.in_state(HELD_BACK)
    rated_kw = np.array([turbine.rated_power_kw for turbine in baseline.turbines])
    return Shares(
        turbines=baseline.names,
        wind=_relative(baseline.wind_speed_ms, free, np.ones(len(rated_kw))),
        power=_relative(baseline.power_kw, free, rated_kw),
    )


def complete(shares: Shares, readings: FarmReadings) -> Totals:
    """Totals of the turbines in `shares`, at the stamps at which at least half of them report."""
    readings = readings.only(shares.turbines)
    columns = [shares.turbines.index(name) for name in readings.names]
    reporting, counted = readings.reporting(), readings.counted()
    enough = 2 * reporting.sum(axis=1) >= len(shares.turbines)

    wind_level = _level(readings.wind_speed_ms, counted, shares.wind[columns])
    wind_ms = np.outer(wind_level.astype(np.float32), shares.wind.astype(np.float32))
    wind_ms[:, columns] = np.where(counted, readings.wind_speed_ms, wind_ms[:, columns])

    level = np.where(enough, _level(readings.power_kw, counted, shares.power[columns]), np.nan)
    silent_share = shares.power.sum() - _weight(reporting, shares.power[columns])
    return Totals(
        wind_speed_ms=wind_ms,
        power_kw=row_sum(readings.power_kw, reporting) + level * silent_share,
        shared_power_kw=level * shares.power.sum(),
        turbines=counted.sum(axis=1),
        restricted=most(reporting & readings.in_state(HELD_BACK), reporting.sum(axis=1)),
    )


def _weight(mask: BoolArray, weights: FloatArray) -> FloatArray:
    return row_sum(np.broadcast_to(weights, mask.shape), mask)


def _level(values: Matrix, mask: BoolArray, weights: FloatArray) -> FloatArray:
    """Each row's masked values per unit of their weight. 0 where none is masked."""
    weight = _weight(mask, weights)
    return np.divide(row_sum(values, mask), weight, out=np.zeros(len(weight)), where=weight > 0)


def _relative(values: Matrix, mask: BoolArray, prior: FloatArray) -> FloatArray:
    """Each column's size against the level of the rows. The prior where the data cannot tell."""
    level = np.broadcast_to(_level(values, mask, prior)[:, None], mask.shape)
    own, farm = row_sum(values.T, mask.T), row_sum(level.T, mask.T)
    return np.divide(own, farm, out=prior.astype(float), where=(own > 0) & (farm > 0))
