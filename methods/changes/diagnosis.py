"""Whose change it is, and whether the rotor or the anemometer made it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windvitals.methods.changes.indices import Record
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
    """The changes of power and wind speed against the neighbours, and what they point to.

    `shift` is the anemometer's, if it alone made the change. `even` says that the change is as
    large in strong wind as in light, which no anemometer does.
    """

    cause: Cause
    power: Estimate
    wind: Estimate
    shift: Estimate
    even: bool


def diagnose(record: Record, changes: Sequence[Change], parts: Sequence[int]) -> Diagnosis:
    """A weak rotor makes less power than its neighbours predict; a high anemometer, more wind."""
    change, power, wind, tilt = (
        fit_changes(series, changes).total(parts)
        for series in (record.fleet, record.power, record.wind, record.tilt)
    )
    began = changes[parts[-1]]
    months = slice(began.first, began.full + NEARBY_MONTHS)
    elasticity = float(np.median(record.fleet.leverage[months]))
    strong_share = float(np.median((record.strong.leverage / record.fleet.leverage)[months]))
    by_tilt = _by_tilt(change.size * (1 - strong_share), tilt)
    by_neighbours = _by_neighbours(change.size, power, wind, elasticity)
    log_odds = by_neighbours + by_tilt
    cause: Cause = "unknown"
    if log_odds > math.log(ANEMOMETER_ODDS):
        cause = "anemometer"
    # The rotor is not named against what the neighbours' power and wind speed say.
    elif log_odds < -math.log(ROTOR_ODDS) and by_neighbours < 0:
        cause = "rotor"
    as_wind = fit_changes(record.fleet, changes, as_wind=True).total(parts)
    shift = _combine(Estimate(-as_wind.size, as_wind.error), wind)
    return Diagnosis(cause, power, wind, shift, even=by_tilt < -math.log(ROTOR_ODDS))


def is_own_change(record: Record, changes: Sequence[Change], parts: Sequence[int]) -> bool:
    """Whether the turbine changed, and not its only neighbour: its own baseline has a say."""
    began = changes[parts[-1]]
    if (record.columns["neighbours"][began.first : began.detected + 1] > 1).any():
        return True
    between, own = (fit_changes(s, changes).total(parts) for s in (record.fleet, record.own))
    log_odds = (own.size**2 - (own.size - between.size) ** 2) / (2 * own.error**2)
    return log_odds > math.copysign(math.log(LOSS_ODDS), between.size)


def _by_neighbours(change: float, power: Estimate, wind: Estimate, elasticity: float) -> float:
    """Log odds on the anemometer, from two views of the part of the change that it made."""
    sensor = np.array([change - power.size, -elasticity * wind.size])
    errors = np.array([power.error, elasticity * wind.error])
    # Both see the same shifts of wakes and shear, so two are no surer than the better one.
    part, error = sensor @ errors**-2 / (errors**-2).sum(), errors.min()
    return float((part**2 - (part - change) ** 2) / (2 * error**2))


def _by_tilt(sensor_tilt: float, tilt: Estimate) -> float:
    """Log odds on the anemometer, whose error fades in strong wind.

    So does a loss from the blades, but not one that takes its share at every load. Half of all
    rotor losses are taken to be of each sort.
    """
    error = math.hypot(tilt.error, TILT_DOUBT * sensor_tilt)
    even_over_fading = ((tilt.size - sensor_tilt) ** 2 - tilt.size**2) / (2 * error**2)
    return float(math.log(2) - np.logaddexp(0, even_over_fading))


def _combine(first: Estimate, second: Estimate) -> Estimate:
    """The precision-weighted mean of two estimates, with an error that allows for their gap."""
    share = second.error**2 / (first.error**2 + second.error**2)
    size = share * first.size + (1 - share) * second.size
    return Estimate(size, math.hypot(first.error, size - first.size))
