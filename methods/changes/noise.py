"""How much a monthly index moves when nothing is wrong, learnt from the turbine and its farm.

The noise has two parts. `scatter` is the jitter from one month to the next. `wander` lasts for
months, as shear and stability do, and part of it comes back each year.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.linalg import solve_triangular
from scipy.ndimage import median_filter
from scipy.special import ndtri

from windvitals.methods.records.arrays import BoolArray, FloatArray, IntArray

# Fewer months say nothing about their own scatter once a step's two jumps are left out.
MIN_MONTHS = 6
# Without that, a month is taken to scatter twice as much as sampling its days explains.
ERRORS_PER_SCATTER = 2.0
# The baseline's months were fitted, so they scatter less than later ones will.
OPTIMISM = 1.1
# The farm's typical scatter counts as much as this many of a turbine's own months.
FARM_MONTHS = 18
# The correlation of the wander's irregular part from one month to the next.
PERSISTENCE = 0.75
# Of the wander's variance, a year's spread shows this much more than its monthly jumps do.
SLOW_SHARE = 0.6
# At least this share of the scatter is a month's own, however smooth the index looks.
MIN_JITTER_SHARE = 0.6
# Beyond so many scatters, a spread in the baseline is a fault and not wander.
MAX_WANDER = 1.5
# One odd month must not set the baseline's level, and a month of true fault must still show.
SPIKE_SCATTERS = 2.5
MAX_SPIKE_FACTOR = 6.0
# A month without a value is given this weight, so that all series keep the same rows.
NO_WEIGHT = 1e-9


@dataclass(frozen=True)
class Habit:
    """The least scatter and wander that an index is granted, and the wander's yearly share."""

    scatter: float
    wander: float
    seasonal_share: float = 0.35


@dataclass(frozen=True)
class Spread:
    """A baseline's scatter, and its standard deviation with and without its worst spell."""

    scatter: float = math.nan
    total: float = math.nan
    innocent: float = math.nan


@dataclass(frozen=True)
class Index:
    """A monthly ratio's logarithm. `weight` is 1 for a typical month and 0 without a value."""

    value: FloatArray
    weight: FloatArray
    month: IntArray
    leverage: FloatArray
    in_baseline: BoolArray
    typical_error: float

    @classmethod
    def of(
        cls,
        ratio: FloatArray,
        error: FloatArray,
        leverage: FloatArray,
        month: IntArray,
        baseline_months: int,
        habit: Habit,
    ) -> "Index":
        """Half of a month's variance follows its sampling `error`, half its `leverage`.

        That is how far an error in wind speed moves the ratio, which is most in calm months.
        """
        known = (ratio > 0) & np.isfinite(error)
        in_baseline = np.arange(ratio.size) < max(baseline_months, int(known.argmax()) + 1)
        fitted = known & in_baseline
        if not known.any():
            return cls(np.zeros(ratio.size), np.zeros(ratio.size), month, leverage, in_baseline, 0)
        typical = max(np.median(error[fitted]), habit.scatter / ERRORS_PER_SCATTER)
        variance = ((error / typical) ** 2 + (leverage / np.median(leverage[fitted])) ** 2) / 2
        weight = np.where(known, 1 / variance, 0.0)
        value = np.log(np.where(known, ratio, 1))
        weight[fitted] /= _spike_factor(value[fitted], ERRORS_PER_SCATTER * typical)
        return cls(value, weight, month, leverage, in_baseline, float(typical))

    def scatters(self, counts: IntArray) -> FloatArray:
        """The scatter of a month of weight 1, from the first so many months that have a value."""
        seen = self.weight > 0
        variance = (1 / self.weight[seen][1:] + 1 / self.weight[seen][:-1]) / 2
        jumps = np.diff(self.value[seen]) / np.sqrt(variance)
        jumps *= np.where(self.in_baseline[seen][1:], OPTIMISM, 1)
        return np.array([_scatter_of_jumps(jumps[: max(count - 1, 0)]) for count in counts])

    def spread(self) -> Spread:
        """What the baseline shows. A spell is excused only if a yearly wave fits no better."""
        rows = self.in_baseline & (self.weight > 0)
        if (months := int(rows.sum())) < MIN_MONTHS:
            return Spread()
        weight = self.weight[rows]
        centred = self.value[rows] - np.average(self.value[rows], weights=weight)
        squares = float(weight @ centred**2)
        spell = _best_spell(centred, weight)
        excused = spell if spell > _yearly_wave(centred, weight, self.month[rows]) else 0
        return Spread(
            scatter=float(self.scatters(np.array([months]))[0]),
            total=math.sqrt(squares / (months - 1)),
            innocent=math.sqrt(max(squares - excused, 0) / (months - 1)),
        )


@dataclass(frozen=True)
class Series:
    """An index with its noise. `whitener` makes its months independent, without looking ahead.

    A whitened month has the standard deviation `scale`, as it was known when that month came in.
    """

    value: FloatArray
    known: BoolArray
    leverage: FloatArray
    whitener: FloatArray
    scale: FloatArray


def step_proof_scatter(values: FloatArray) -> float:
    """The scatter that a baseline's monthly values promise for later months."""
    return OPTIMISM * _scatter_of_jumps(np.diff(values))


def learn(index: Index, habit: Habit, farm: Spread) -> Series:
    """The noise of an index. The wander is fixed on the baseline; the scatter goes on learning."""
    known, own = index.weight > 0, index.spread()
    sampled = ERRORS_PER_SCATTER * index.typical_error
    prior = math.sqrt((sampled**2 + np.nan_to_num(farm.scatter, nan=sampled) ** 2) / 2)
    months = np.maximum(np.cumsum(known) - known, (known & index.in_baseline).sum())
    variance = np.nan_to_num(index.scatters(months), nan=prior) ** 2
    scatter = np.sqrt((months * variance + FARM_MONTHS * prior**2) / (months + FARM_MONTHS))
    scatter = np.maximum(scatter, max(index.typical_error, habit.scatter))

    slow = max(
        np.fmin(_wander(farm.total, farm.scatter), MAX_WANDER * scatter[0]) * (farm.total > 0),
        np.nan_to_num(_wander(own.innocent, scatter[0])),
        habit.wander,
    )
    apart = np.abs(index.month[:, None] - index.month)
    correlation = (1 - habit.seasonal_share) * PERSISTENCE**apart
    correlation += habit.seasonal_share * np.cos(2 * np.pi * apart / 12)
    wander = (slow / scatter[0]) ** 2
    jitter = max(1 - wander * (1 - PERSISTENCE), MIN_JITTER_SHARE**2)
    covariance = wander * correlation + np.diag(jitter / np.maximum(index.weight, NO_WEIGHT))
    whitener = solve_triangular(np.linalg.cholesky(covariance), np.eye(known.size), lower=True)
    return Series(index.value, known, index.leverage, whitener, scatter)


def _spike_factor(values: FloatArray, scatter: float) -> FloatArray:
    """How much less a month counts for standing far out from those on both sides of it."""
    spike = values - median_filter(values, size=3, mode="nearest")
    return np.clip((spike / (SPIKE_SCATTERS * scatter)) ** 4, 1, MAX_SPIKE_FACTOR)


def _wander(total: float, scatter: float) -> float:
    return float(np.sqrt(np.maximum(total**2 - scatter**2, 0) / SLOW_SHARE))


def _scatter_of_jumps(jumps: FloatArray) -> float:
    """Standard deviation from successive differences, less the few largest, which may be steps."""
    if jumps.size + 1 < MIN_MONTHS:
        return math.nan
    kept = jumps.size - max(2, jumps.size // 6)
    return float(np.sort(np.abs(jumps))[:kept].sum() / kept / _mean_of_smallest(kept / jumps.size))


@cache
def _mean_of_smallest(share: float) -> float:
    """The mean of this share of the absolute differences of two standard normal values."""
    limit = float(ndtri((1 + share) / 2))
    return 2 / math.sqrt(math.pi) * (1 - math.exp(-(limit**2) / 2)) / share


def _yearly_wave(centred: FloatArray, weight: FloatArray, month: IntArray) -> float:
    """The squares that one wave a year explains. Half a year of months cannot show one."""
    if month[-1] - month[0] < 9:
        return 0.0
    angle, root = 2 * np.pi * month / 12, np.sqrt(weight)
    waves = np.column_stack([root, root * np.sin(angle), root * np.cos(angle)])
    return float(np.sum((waves @ np.linalg.lstsq(waves, centred * root)[0]) ** 2))


def _best_spell(centred: FloatArray, weight: FloatArray) -> float:
    """The most squares that one run of months at a level of its own explains."""
    sums, weights = (np.cumsum(np.append(0, part)) for part in (centred * weight, weight))
    inside = weights[:, None] - weights
    balance = inside * (1 - inside / weights[-1])
    possible = balance > NO_WEIGHT
    return float(((sums[:, None] - sums)[possible] ** 2 / balance[possible]).max())
