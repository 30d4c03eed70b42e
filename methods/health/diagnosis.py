"""Whose change it is, and whether the rotor or the anemometer made it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from windvitals.methods.health.changes import Change, Estimate, fit_changes
from windvitals.methods.health.record import Record

Cause = Literal["rotor", "anemometer", "unknown"]

# Odds that the evidence must give. Excusing a true loss is the dearer mistake.
ANEMOMETER_ODDS = 20.0
ROTOR_ODDS = 5.0
# Between two turbines, odds that a change is the one's loss and not the other's gain.
LOSS_ODDS = 20.0
# The months on either side of a change that fix its size, and so the slope that applies to it.
NEARBY_MONTHS = 6


@dataclass(frozen=True)
class Diagnosis:
    """The changes of power and wind speed against the neighbours, and what they point to.

    `shift` is the anemometer's, if it alone made the change.
    """

    cause: Cause
    power: Estimate
    wind: Estimate
    shift: Estimate


def diagnose(record: Record, changes: Sequence[Change], parts: Sequence[int]) -> Diagnosis:
    """A weak rotor makes less power than its neighbours predict; a high anemometer, more wind."""
    change, power, wind = (
        fit_changes(series, changes).total(parts)
        for series in (record.fleet, record.power, record.wind)
    )
    elasticity = _elasticity(record, changes[parts[-1]])
    # Two views of the part of the change that the anemometer made.
    sensor = np.array([change.size - power.size, -elasticity * wind.size])
    errors = np.array([power.error, elasticity * wind.error])
    # Both see the same shifts of wakes and shear, so two are no surer than the better one.
    part, error = sensor @ errors**-2 / (errors**-2).sum(), errors.min()
    log_odds = (part**2 - (part - change.size) ** 2) / (2 * error**2)
    cause: Cause = "unknown"
    if log_odds > math.log(ANEMOMETER_ODDS):
        cause = "anemometer"
    elif log_odds < -math.log(ROTOR_ODDS):
        cause = "rotor"
    implied = Estimate(-change.size / elasticity, change.error / elasticity)
    return Diagnosis(cause, power, wind, _combine(implied, wind))


def is_own_change(record: Record, changes: Sequence[Change], parts: Sequence[int]) -> bool:
    """Whether the turbine changed, and not its only neighbour: its own baseline has a say."""
    if not record.has_one_neighbour:
        return True
    between, own = (fit_changes(s, changes).total(parts) for s in (record.fleet, record.own))
    log_odds = (own.size**2 - (own.size - between.size) ** 2) / (2 * own.error**2)
    return log_odds > math.copysign(math.log(LOSS_ODDS), between.size)


def _elasticity(record: Record, change: Change) -> float:
    months = slice(change.first, change.full + NEARBY_MONTHS)
    return float(np.median(record.elasticity[months]))


def _combine(first: Estimate, second: Estimate) -> Estimate:
    """The precision-weighted mean of two estimates, with an error that allows for their gap."""
    share = second.error**2 / (first.error**2 + second.error**2)
    size = share * first.size + (1 - share) * second.size
    return Estimate(size, math.hypot(first.error, size - first.size))
