"""Whose change it is, and whether the rotor or the anemometer made it.

Odds are ratios of Gaussian likelihoods. If an estimate x with standard error σ should be m under
one hypothesis and 0 under the other, the log odds on the first are (x² − (x − m)²) / (2σ²).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windvitals.methods.changes.indices import SENSOR, Indices
from windvitals.methods.changes.sizes import Change, Estimate, fit_changes

Cause = Literal["rotor", "anemometer", "unknown"]

# Odds that the evidence must give. Excusing a true loss is the dearer mistake.
ANEMOMETER_ODDS = 20.0
ROTOR_ODDS = 5.0
# Between two turbines, odds that a change is the one's loss and not the other's gain.
LOSS_ODDS = 20.0
# The months on either side of a change that fix its size, and so the slope that applies to it.
NEARBY_MONTHS = 6
# The slope of a binned curve predicts an anemometer's tilt to about this share.
TILT_DOUBT = 0.2


@dataclass(frozen=True)
class Diagnosis:
    """The likely cause of a change, and the evidence. Sizes are differences of logarithms.

    `power` and `wind` are the changes of power and of wind speed against the neighbours. `shift` is
    the change in the anemometer's reading, if it alone was the cause. `even` says that the change
    holds in strong wind, where an anemometer's error would fade. `may_be_neighbours` says that the
    turbine has one neighbour, and that its own baseline does not settle which of the two changed.
    `log_odds` are those on the anemometer, against the rotor.
    """

    cause: Cause
    power: Estimate
    wind: Estimate
    shift: Estimate
    even: bool
    may_be_neighbours: bool = False
    log_odds: float = 0.0


def diagnose(indices: Indices, changes: Sequence[Change], parts: Sequence[int]) -> Diagnosis:
    """Attribute the sum of the `changes` at the positions `parts` to the rotor or the anemometer.

    A weak rotor makes less power than its neighbours predict, and a high anemometer shows more
    wind. The log odds on the anemometer are `_by_neighbours` plus `_by_tilt`. The cause is the
    anemometer above ANEMOMETER_ODDS, the rotor below 1 / ROTOR_ODDS, and otherwise unknown.
    """
    change, power, wind, sensor, tilt = (
        fit_changes(series, changes).total(parts)
        for series in (indices.fleet, indices.power, indices.wind, indices.sensor, indices.tilt)
    )
    began = changes[parts[-1]]
    months = slice(began.first, began.full + NEARBY_MONTHS)
    elasticity = float(np.median(indices.fleet.elasticity[months]))
    strong_share = float(np.median((indices.strong.elasticity / indices.fleet.elasticity)[months]))
    by_tilt = _by_tilt(change.size * (1 - strong_share), tilt)
    if _has_new_anemometer(indices, began):
        # Its transfer function may differ in shape, which no tie mends and which tilts any way.
        by_tilt = max(by_tilt, 0.0)
    by_neighbours = _by_neighbours(-change.size / elasticity, sensor)
    as_wind = fit_changes(indices.fleet, changes, as_wind=True).total(parts)
    shift = _combine(Estimate(-as_wind.size, as_wind.error), sensor)
    in_doubt = _own_log_odds(indices, changes, parts) < math.log(LOSS_ODDS)
    cause, even = _cause(by_neighbours, by_tilt), by_tilt < -math.log(ROTOR_ODDS)
    return Diagnosis(cause, power, wind, shift, even, in_doubt, by_neighbours + by_tilt)


def is_own_change(indices: Indices, changes: Sequence[Change], parts: Sequence[int]) -> bool:
    """Whether this turbine changed, and not its only neighbour. Always true with more neighbours.

    If it did, the change against its own baseline equals that against the neighbour; if not, it is
    0. A gain is its own only at odds above LOSS_ODDS, and a loss unless they are that much against.
    """
    between = fit_changes(indices.fleet, changes).total(parts)
    return _own_log_odds(indices, changes, parts) > math.copysign(math.log(LOSS_ODDS), between.size)


def _own_log_odds(indices: Indices, changes: Sequence[Change], parts: Sequence[int]) -> float:
    """Log odds that this turbine changed, and not its only neighbour. Infinite with more."""
    began = changes[parts[-1]]
    if (indices.columns["neighbours"][began.first : began.detected + 1] > 1).any():
        return math.inf
    between, own = (fit_changes(s, changes).total(parts) for s in (indices.fleet, indices.own))
    return (own.size**2 - (own.size - between.size) ** 2) / (2 * own.error**2)


def _has_new_anemometer(indices: Indices, change: Change) -> bool:
    """Whether a tie leaves more doubt across the change than a sound anemometer's scatter."""
    if (ties := indices.wind_covariance) is None:
        return False
    before, after = max(change.first - 1, 0), min(change.full, len(ties) - 1)
    variance = ties[before, before] + ties[after, after] - 2 * ties[before, after]
    return bool(variance > SENSOR.scatter**2)


def _by_neighbours(shift: float, sensor: Estimate) -> float:
    """Log odds that the anemometer's reading moved by `shift`, against not at all."""
    return (sensor.size**2 - (sensor.size - shift) ** 2) / (2 * sensor.error**2)


def _cause(by_neighbours: float, by_tilt: float) -> Cause:
    log_odds = by_neighbours + by_tilt
    if log_odds > math.log(ANEMOMETER_ODDS):
        return "anemometer"
    # An anemometer's error need not be the same share at all speeds, so the tilt can mislead.
    # The rotor is therefore not named against what the neighbours say.
    return "rotor" if log_odds < -math.log(ROTOR_ODDS) and by_neighbours < 0 else "unknown"


def _by_tilt(sensor_tilt: float, tilt: Estimate) -> float:
    """Log odds on the anemometer from the tilt: how much of the change fades in strong wind.

    An anemometer gives `sensor_tilt`. So does a loss from the blades, while a loss of the same
    share at every load gives 0. Half of all rotor losses are taken to be of each sort, so with
    likelihoods L the odds are L(sensor_tilt) / (L(sensor_tilt) / 2 + L(0) / 2), which is at most 2.
    """
    error = math.hypot(tilt.error, TILT_DOUBT * sensor_tilt)
    even_over_fading = ((tilt.size - sensor_tilt) ** 2 - tilt.size**2) / (2 * error**2)
    return float(math.log(2) - np.logaddexp(0, even_over_fading))


def _combine(first: Estimate, second: Estimate) -> Estimate:
    """The inverse-variance mean. Its error is the first's and the move from it, in quadrature."""
    share = second.error**2 / (first.error**2 + second.error**2)
    size = share * first.size + (1 - share) * second.size
    return Estimate(size, math.hypot(first.error, size - first.size))
