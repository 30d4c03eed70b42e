"""What the neighbours say about a record, pooled so that any of them may be absent."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.arrays import FloatArray, IntArray
from windvitals.methods.bins import PointCurve, bin_curve
from windvitals.methods.curves.conditions import Conditions, sector_index
from windvitals.methods.curves.interface import Training, points_of
from windvitals.methods.curves.residual import lever_of

# Residual, wind speed and power: see `_signals`.
SIGNALS = 3
# A neighbour needs a day of records beside the turbine's own to have a curve and habits.
MIN_SHARED_RECORDS = 144
# Wakes make a neighbour's usual difference depend on direction, over about 15°.
SECTORS = 24
# A sector's usual difference is pulled to the overall one as if by this many records.
PRIOR_RECORDS = 20
# Beyond this many standard deviations, a neighbour tells of its own trouble and not the weather.
MAX_SIGMAS = 3.0
# Every neighbour keeps a little weight, for the times when it is the only one.
MIN_CORRELATION = 0.1
# Keeps the ratio of two wind speeds steady in a calm.
MIN_WIND_MS = 3.0


@dataclass(frozen=True)
class Neighbour:
    """One neighbour on the baseline. The curve is in shares of its rated power.

    `usual` has a row per signal and a column per sector, the last for an unknown direction.
    """

    name: str
    curve: PointCurve
    usual: FloatArray
    sigma: tuple[float, ...]
    weight: float


@dataclass(frozen=True)
class Consensus:
    """The turbine's own curve in shares of its rated power, and the neighbours that it knows."""

    curve: PointCurve
    lever: PointCurve
    neighbours: tuple[Neighbour, ...]

    def signals(self, conditions: Conditions) -> FloatArray:
        """A row per signal: the present neighbours' mean, in sigmas. NaN where there are none."""
        sector = sector_index(conditions.direction_deg, SECTORS)
        own_share = self.curve.power_at(conditions.wind_speed_ms)
        total, weight = np.zeros((SIGNALS, len(conditions))), np.zeros(len(conditions))
        for other in self.neighbours:
            if other.name not in conditions.neighbour_names:
                continue
            row = conditions.neighbour_names.index(other.name)
            sigmas = _signals(conditions, row, other.curve, self.lever, own_share)
            sigmas -= other.usual.take(sector, axis=1)
            sigmas /= np.array(other.sigma)[:, None]
            present = np.isfinite(sigmas[0])
            total += other.weight * np.where(present, sigmas.clip(-MAX_SIGMAS, MAX_SIGMAS), 0)
            weight += other.weight * present
        return total / np.where(weight > 0, weight, np.nan)


def fit_consensus(training: Training, bins: PointCurve) -> Consensus:
    """Each neighbour's curve, usual differences, and likeness to the turbine with curve `bins`."""
    conditions, rated_kw = training.conditions, training.turbine.rated_power_kw
    curve, lever = PointCurve(bins.wind_speed_ms, bins.power_kw / rated_kw), lever_of(bins)
    own_share = curve.power_at(training.wind_speed_ms)
    own_residual = (training.power_kw / rated_kw - own_share) / lever.power_at(
        training.wind_speed_ms
    )
    sector = sector_index(conditions.direction_deg, SECTORS)
    neighbours = []
    for row, name in enumerate(conditions.neighbour_names):
        its_bins = bin_curve(
            conditions.neighbour_wind_ms[row], conditions.neighbour_power_share[row]
        )
        if its_bins.n.sum() < MIN_SHARED_RECORDS:
            continue
        signals = _signals(conditions, row, its_bins, lever, own_share)
        shared = np.flatnonzero(np.isfinite(signals[0]))
        signals = signals.take(shared, axis=1)
        usual = np.array([_usual(signal, sector[shared]) for signal in signals])
        signals -= usual.take(sector[shared], axis=1)
        sigma = tuple(float(spread) or 1.0 for spread in signals.std(axis=1))
        weight = max(_correlation(signals[0], own_residual[shared]), MIN_CORRELATION) ** 2
        neighbours.append(Neighbour(name, points_of(its_bins), usual, sigma, weight))
    return Consensus(curve, lever, tuple(neighbours))


def _signals(
    conditions: Conditions, row: int, curve: PointCurve, lever: PointCurve, own_share: FloatArray
) -> FloatArray:
    """A neighbour's residual from its own curve, and its wind and power against this turbine's."""
    wind_ms, share = conditions.neighbour_wind_ms[row], conditions.neighbour_power_share[row]
    residual = (share - curve.power_at(wind_ms)) / lever.power_at(wind_ms)
    wind = (wind_ms - conditions.wind_speed_ms) / np.maximum(conditions.wind_speed_ms, MIN_WIND_MS)
    return np.array([residual, wind, share - own_share])


def _usual(signal: FloatArray, sector: IntArray) -> FloatArray:
    overall = signal.mean()
    records = np.bincount(sector, minlength=SECTORS + 1)
    excess = np.bincount(sector, signal - overall, SECTORS + 1) / (records + PRIOR_RECORDS)
    return overall + np.append(excess[:SECTORS], 0)


def _correlation(first: FloatArray, second: FloatArray) -> float:
    spread = first.std() * second.std()
    return float(np.mean((first - first.mean()) * second) / spread) if spread else 0.0
