"""The neighbours' signals at each record, pooled so that any of them may be absent."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.interface import Training, points_of
from windvitals.methods.curves.residual import lever_of
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

# A neighbour's residual from its own curve, and its wind speed and power against this turbine's.
RESIDUAL, WIND, POWER = SIGNALS = range(3)
# A neighbour needs a day of records beside the turbine's own for a curve, means and sigmas.
MIN_SHARED_RECORDS = SLOTS_PER_DAY
# A residual far from the others' tells of that turbine and not of the weather. Its distance from
# their median counts up to a reach: so many sigmas, plus a share of the median itself.
REACH_SIGMAS = 2.0
REACH_SHARE = 0.5
# Beyond this many reaches the neighbour is in trouble, and counts as absent.
DISMISSED_REACHES = 3.0
# Below the resolution of any sensor; a signal that hardly varies must not be magnified.
MIN_SIGMA = 0.001


@stored("consensus_neighbour")
@dataclass(frozen=True)
class Neighbour:
    """One neighbour on the baseline: its curve in shares of its rated power, and its signals."""

    name: str
    curve: PointCurve
    mean: tuple[float, ...]
    sigma: tuple[float, ...]


@dataclass(frozen=True)
class Opinion:
    """The neighbours' signals as standard scores, a column per record. NaN without a neighbour.

    `pooled` has each signal's mean over the neighbours present, then the spread of their power,
    which stands in for turbulence. `individual` has each neighbour's departures from those means.
    """

    pooled: FloatArray
    individual: FloatArray


@stored("consensus")
@dataclass(frozen=True)
class Consensus:
    """The turbine's own curve in shares of its rated power, and the neighbours that it knows."""

    curve: PointCurve
    lever: PointCurve
    neighbours: tuple[Neighbour, ...]

    def opinion(self, conditions: Conditions) -> Opinion:
        """Standardise the neighbours' signals by their baseline mean and σ, and pool them.

        Neighbours are found by name, in any order.
        """
        return pool(self._sigmas(conditions))

    def _sigmas(self, conditions: Conditions) -> FloatArray:
        """By signal, neighbour and record."""
        own_share = self.curve.power_at(conditions.wind_speed_ms)
        sigmas = np.full((len(SIGNALS), len(self.neighbours), len(conditions)), np.nan)
        for i, other in enumerate(self.neighbours):
            if other.name in conditions.neighbour_names:
                row = conditions.neighbour_names.index(other.name)
                signals = _signals(conditions, row, other.curve, self.lever, own_share)
                for signal, values in enumerate(signals):
                    sigmas[signal, i] = (values - other.mean[signal]) / other.sigma[signal]
        return sigmas


def pool(sigmas: FloatArray) -> Opinion:
    """Average standard scores over the neighbours, after limiting outlying residuals.

    `sigmas` runs by signal, neighbour and record, and is overwritten.
    """
    sigmas[RESIDUAL] = _without_dissent(sigmas[RESIDUAL])
    absent = np.isnan(sigmas[RESIDUAL])
    count = len(absent) - absent.sum(axis=0)
    share = 1 / np.where(count, count, np.nan)
    np.copyto(sigmas, 0, where=absent)
    mean = sigmas.sum(axis=1) * share
    sigmas -= mean[:, None]
    np.copyto(sigmas[POWER], 0, where=absent)
    spread = np.sqrt(np.square(sigmas[POWER], out=sigmas[POWER]).sum(axis=0) * share)
    departures = sigmas[:POWER]
    np.copyto(departures, np.nan, where=absent)
    return Opinion(np.vstack((mean, spread)), departures.reshape(2 * len(absent), count.size))


def fit_consensus(training: Training, bins: PointCurve) -> tuple[Consensus, FloatArray]:
    """Each neighbour's curve, and its usual differences from the turbine whose curve is `bins`.

    Beside them come these records' signals in standard deviations, as `pool` takes them.
    """
    conditions = training.conditions
    curve = PointCurve(bins.wind_speed_ms, bins.power_kw / training.turbine.rated_power_kw)
    lever, own_share = lever_of(bins), curve.power_at(training.wind_speed_ms)
    neighbours: list[Neighbour] = []
    sigmas = np.empty((len(SIGNALS), len(conditions.neighbour_names), len(conditions)))
    for name, row in sorted((name, row) for row, name in enumerate(conditions.neighbour_names)):
        its = bin_curve(conditions.neighbour_wind_ms[row], conditions.neighbour_power_share[row])
        if its.n.sum() < MIN_SHARED_RECORDS:
            continue
        signals = _signals(conditions, row, its, lever, own_share)
        shared = np.isfinite(signals[RESIDUAL])
        known = [values[shared] for values in signals]
        mean = tuple(float(values.mean()) for values in known)
        sigma = tuple(max(float(values.std()), MIN_SIGMA) for values in known)
        for signal, values in enumerate(signals):
            sigmas[signal, len(neighbours)] = (values - mean[signal]) / sigma[signal]
        neighbours.append(Neighbour(name, points_of(its), mean, sigma))
    return Consensus(curve, lever, tuple(neighbours)), sigmas[:, : len(neighbours)]


def _signals(
    conditions: Conditions, row: int, curve: PointCurve, lever: PointCurve, own_share: FloatArray
) -> tuple[FloatArray, ...]:
    wind_ms, share = conditions.neighbour_wind_ms[row], conditions.neighbour_power_share[row]
    residual = (share - curve.power_at(wind_ms)) / lever.power_at(wind_ms)
    return residual, wind_ms - conditions.wind_speed_ms, share - own_share


def _without_dissent(residual: FloatArray) -> FloatArray:
    """Each neighbour's residual, pulled towards their median; NaN if it is too far off."""
    count = np.isfinite(residual).sum(axis=0)
    # Of an even number, a residual of 0 has the casting vote. A lone one is measured from 0.
    votes = np.sort([*residual, np.where(count % 2, np.nan, 0)], axis=0)
    median = np.where(count > 1, votes[count // 2, np.arange(count.size)], 0)
    reach = REACH_SIGMAS + REACH_SHARE * np.abs(median)
    leash = np.where(count > 1, reach, np.inf)
    pulled = np.minimum(np.maximum(residual, median - leash), median + leash)
    pulled[np.abs(residual - median) > DISMISSED_REACHES * reach] = np.nan
    return pulled
