"""The noise model of a monthly index: how much it moves when nothing is wrong.

An index is the logarithm of a monthly ratio, so 0.01 is about 1 %. Its noise has two parts:

- *Scatter* is the standard deviation that differences between successive months show.
- *Wander* lasts for months, as shear and stability do. It is a first-order autoregression plus a
  yearly cycle.

`fit_noise` estimates both from the turbine and its farm, and gives the months' covariance.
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
# Before it is measured, the scatter is taken to be twice a month's sampling error.
ERRORS_PER_SCATTER = 2.0
# The baseline's months were fitted, so they scatter less than later ones will.
OPTIMISM = 1.1
# The farm's typical scatter counts as much as this many of a turbine's own months.
FARM_MONTHS = 18
# The correlation of the wander's irregular part from one month to the next.
PERSISTENCE = 0.75
# Over a year, total² − scatter² comes to about this share of the wander's variance.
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
class NoiseFloor:
    """The least scatter and wander assumed for an index, as standard deviations.

    `seasonal_share` is the part of the wander's variance that is a yearly cycle.
    """

    scatter: float
    wander: float
    seasonal_share: float = 0.35


@dataclass(frozen=True)
class Spread:
    """Standard deviations of an index over the baseline. NaN with fewer than MIN_MONTHS.

    `scatter` comes from successive differences, and `total` from deviations about the mean.
    `without_shift` is `total` with the largest shift of level taken out, which may be a fault.
    """

    scatter: float = math.nan
    total: float = math.nan
    without_shift: float = math.nan


@dataclass(frozen=True)
class LogRatio:
    """The logarithm of a monthly ratio, before its noise is modelled. Arrays run over months.

    `weight` is the inverse of a month's relative variance: 1 if typical, 0 without a value.
    `month` counts calendar months. `elasticity` is d ln(ratio) / d ln(wind speed), in magnitude.
    `typical_error` is the baseline's median sampling error.
    """

    value: FloatArray
    weight: FloatArray
    month: IntArray
    elasticity: FloatArray
    in_baseline: BoolArray
    typical_error: float

    @classmethod
    def of(
        cls,
        ratio: FloatArray,
        error: FloatArray,
        elasticity: FloatArray,
        month: IntArray,
        baseline_months: int,
        floor: NoiseFloor,
    ) -> "LogRatio":
        """Take the logarithm of `ratio`, and weight each month.

            1 / weight = ((error / typical error)² + (elasticity / typical elasticity)²) / 2

        `error` is the standard error of ln(ratio) from sampling. The second term stands for errors
        in wind speed, which move the ratio most in calm months. Typical values are the baseline's
        medians. A spike in the baseline is weighted down further, by `_spike_factor`.
        """
        known = (ratio > 0) & np.isfinite(error)
        in_baseline = np.arange(ratio.size) < max(baseline_months, int(known.argmax()) + 1)
        fitted = known & in_baseline
        if not known.any():
            return cls(
                np.zeros(ratio.size), np.zeros(ratio.size), month, elasticity, in_baseline, 0
            )
        typical = max(np.median(error[fitted]), floor.scatter / ERRORS_PER_SCATTER)
        variance = ((error / typical) ** 2 + (elasticity / np.median(elasticity[fitted])) ** 2) / 2
        weight = np.where(known, 1 / variance, 0.0)
        value = np.log(np.where(known, ratio, 1))
        weight[fitted] /= _spike_factor(value[fitted], ERRORS_PER_SCATTER * typical)
        return cls(value, weight, month, elasticity, in_baseline, float(typical))

    def scatters(self, counts: IntArray) -> FloatArray:
        """For each n in `counts`, the scatter at weight 1, from the first n months with a value.

        Each successive difference is divided by the root of the mean 1 / weight of its two months,
        and multiplied by OPTIMISM within the baseline.
        """
        seen = self.weight > 0
        variance = (1 / self.weight[seen][1:] + 1 / self.weight[seen][:-1]) / 2
        jumps = np.diff(self.value[seen]) / np.sqrt(variance)
        jumps *= np.where(self.in_baseline[seen][1:], OPTIMISM, 1)
        return np.array([_scatter_of_jumps(jumps[: max(count - 1, 0)]) for count in counts])

    def spread(self) -> Spread:
        """The baseline's standard deviations: total² = Σ weight (value − mean)² / (n − 1).

        `without_shift` leaves out the sum of squares that the best temporary shift of level
        explains, unless a yearly sinusoid explains as much: then it is season, and not a fault.
        """
        rows = self.in_baseline & (self.weight > 0)
        if (months := int(rows.sum())) < MIN_MONTHS:
            return Spread()
        weight = self.weight[rows]
        centred = self.value[rows] - np.average(self.value[rows], weights=weight)
        squares = float(weight @ centred**2)
        shift = _best_shift(centred, weight)
        excused = shift if shift > _yearly_wave(centred, weight, self.month[rows]) else 0
        return Spread(
            scatter=float(self.scatters(np.array([months]))[0]),
            total=math.sqrt(squares / (months - 1)),
            without_shift=math.sqrt(max(squares - excused, 0) / (months - 1)),
        )


@dataclass(frozen=True)
class IndexSeries:
    """An index with its noise model, ready for testing. Arrays run over months.

    `whitener` is the matrix W = L⁻¹, where L Lᵀ is the Cholesky factorisation of the covariance in
    units of scatter². Without a fault, the elements of W (value − level) are uncorrelated. W is
    lower triangular, so none of them uses a later month. `scale` is their standard deviation, the
    scatter, as it could be estimated before each month. `known` marks the months with a value.
    """

    value: FloatArray
    known: BoolArray
    elasticity: FloatArray
    whitener: FloatArray
    scale: FloatArray


def robust_scatter(values: FloatArray) -> float:
    """The scatter to expect after a baseline with these monthly values, robust to a step in it."""
    return OPTIMISM * _scatter_of_jumps(np.diff(values))


def fit_noise(
    index: LogRatio, floor: NoiseFloor, farm: Spread, wind_covariance: FloatArray | None = None
) -> IndexSeries:
    """Estimate an index's noise, given its floor and the median spread of the farm's turbines.

    The scatter s is estimated anew for each month, from the n months before it (at least the whole
    baseline), and shrunk towards a prior. It is no less than the floor or the typical error:

        prior² = ((ERRORS_PER_SCATTER × typical error)² + farm's scatter²) / 2
        s² = (n × own scatter² + FARM_MONTHS × prior²) / (n + FARM_MONTHS)

    The wander is fixed on the baseline, where the scatter is s₀. It is the largest of the floor,
    the turbine's own and the farm's (see `_wander`), the last capped at MAX_WANDER × s₀.
    The covariance of months i and j, d months apart, is then in units of s²:

        C[i, j] = q ((1 − a) ρ^d + a cos(2π d / 12)) + [i = j] u / weight[i]

    Here q = (wander / s₀)², a is the floor's seasonal share and ρ is PERSISTENCE. The wander adds
    about q (1 − ρ) to the variance seen in successive differences, which leaves
    u = max(1 − q (1 − ρ), MIN_JITTER_SHARE²) for the independent part.

    `wind_covariance` is that of a known doubt in ln(wind speed), as after a new anemometer. It is
    added to C, times the two months' elasticities and over s₀².
    """
    known, own = index.weight > 0, index.spread()
    sampled = ERRORS_PER_SCATTER * index.typical_error
    prior = math.sqrt((sampled**2 + np.nan_to_num(farm.scatter, nan=sampled) ** 2) / 2)
    months = np.maximum(np.cumsum(known) - known, (known & index.in_baseline).sum())
    variance = np.nan_to_num(index.scatters(months), nan=prior) ** 2
    scatter = np.sqrt((months * variance + FARM_MONTHS * prior**2) / (months + FARM_MONTHS))
    scatter = np.maximum(scatter, max(index.typical_error, floor.scatter))

    slow = max(
        np.fmin(_wander(farm.total, farm.scatter), MAX_WANDER * scatter[0]) * (farm.total > 0),
        np.nan_to_num(_wander(own.without_shift, scatter[0])),
        floor.wander,
    )
    apart = np.abs(index.month[:, None] - index.month)
    correlation = (1 - floor.seasonal_share) * PERSISTENCE**apart
    correlation += floor.seasonal_share * np.cos(2 * np.pi * apart / 12)
    wander = (slow / scatter[0]) ** 2
    jitter = max(1 - wander * (1 - PERSISTENCE), MIN_JITTER_SHARE**2)
    covariance = wander * correlation + np.diag(jitter / np.maximum(index.weight, NO_WEIGHT))
    if wind_covariance is not None:
        covariance += wind_covariance * np.outer(*[index.elasticity / scatter[0]] * 2)
    whitener = solve_triangular(np.linalg.cholesky(covariance), np.eye(known.size), lower=True)
    return IndexSeries(index.value, known, index.elasticity, whitener, scatter)


def _spike_factor(values: FloatArray, scatter: float) -> FloatArray:
    """Divisor of each month's weight: (spike / (SPIKE_SCATTERS × scatter))⁴, from 1 to a cap.

    The spike is the value less the running median of three months, which is 0 at a step.
    """
    spike = values - median_filter(values, size=3, mode="nearest")
    return np.clip((spike / (SPIKE_SCATTERS * scatter)) ** 4, 1, MAX_SPIKE_FACTOR)


def _wander(total: float, scatter: float) -> float:
    """The wander's standard deviation: √((total² − scatter²) / SLOW_SHARE), or 0."""
    return float(np.sqrt(np.maximum(total**2 - scatter**2, 0) / SLOW_SHARE))


def _scatter_of_jumps(jumps: FloatArray) -> float:
    """Standard deviation of a series, from its successive differences.

    The largest sixth, and at least two, are left out because they may be steps. The mean magnitude
    of the rest is divided by what it would be for independent standard normal values.
    """
    if jumps.size + 1 < MIN_MONTHS:
        return math.nan
    kept = jumps.size - max(2, jumps.size // 6)
    return float(np.sort(np.abs(jumps))[:kept].sum() / kept / _mean_of_smallest(kept / jumps.size))


@cache
def _mean_of_smallest(share: float) -> float:
    """Mean of the smallest `share` of |Z₁ − Z₂|, for independent standard normal Z₁ and Z₂."""
    limit = float(ndtri((1 + share) / 2))
    return 2 / math.sqrt(math.pi) * (1 - math.exp(-(limit**2) / 2)) / share


def _yearly_wave(centred: FloatArray, weight: FloatArray, month: IntArray) -> float:
    """The weighted sum of squares that a yearly sinusoid explains; 0 for under ten months."""
    if month[-1] - month[0] < 9:
        return 0.0
    angle, root = 2 * np.pi * month / 12, np.sqrt(weight)
    waves = np.column_stack([root, root * np.sin(angle), root * np.cos(angle)])
    return float(np.sum((waves @ np.linalg.lstsq(waves, centred * root)[0]) ** 2))


def _best_shift(centred: FloatArray, weight: FloatArray) -> float:
    """The largest weighted sum of squares that consecutive months at a level of their own explain.

    For months with weights that sum to w out of W, it is (Σ weight × centred)² / (w (1 − w / W)).
    """
    sums, weights = (np.cumsum(np.append(0, part)) for part in (centred * weight, weight))
    inside = weights[:, None] - weights
    balance = inside * (1 - inside / weights[-1])
    possible = balance > NO_WEIGHT
    return float(((sums[:, None] - sums)[possible] ** 2 / balance[possible]).max())
