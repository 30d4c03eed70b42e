"""Sequential change detection in a monthly series, without look-ahead.

Each new month is put to a generalised likelihood-ratio test: would one more step or ramp, begun in
any month since the last, explain the series better than its noise allows? Months are counted by
their place in the series.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from windvitals.methods.arrays import FloatArray
from windvitals.methods.health.noise import Series

# Single months stray further than a normal law allows: ice, a week of unusual shear.
ONE_MONTH_FACTOR = 1.4
# Gains are rarer than losses, and cost nothing to learn of late.
GAIN_FACTOR = 1.1
# A return to a known level is expected, and needs less proof than a departure.
RETURN_FACTOR = 0.8
# In squared standard errors: how much better a ramp must fit than a step to be preferred.
RAMP_PENALTY = 4.0
# For so many months a second change can be told from a first one that has grown.
SECOND_THOUGHT_MONTHS = 4


@dataclass(frozen=True)
class Change:
    """The level starts to move in month `first` and has arrived in month `full`.

    A step in the middle of a month arrives in the next. Anything longer is a drift.
    """

    first: int
    full: int
    detected: int
    sign: int

    @property
    def gradual(self) -> bool:
        return self.full - self.first > 1

    def progress(self, months: int) -> FloatArray:
        """How much of the change each month has, from 0 to 1."""
        return np.clip((np.arange(months) - self.first + 1) / (self.full - self.first + 1), 0, 1)


@dataclass(frozen=True)
class Estimate:
    """A difference of levels, with its standard error."""

    size: float
    error: float


@dataclass(frozen=True)
class Fit:
    """The sizes of some changes in one series, by generalised least squares."""

    start: float
    sizes: FloatArray
    covariance: FloatArray

    def total(self, changes: Sequence[int]) -> Estimate:
        """The sum of the changes with these numbers."""
        variance = self.covariance[np.ix_(changes, changes)].sum()
        return Estimate(float(self.sizes[list(changes)].sum()), math.sqrt(max(variance, 0)))


def fit_changes(series: Series, changes: Sequence[Change], months: int | None = None) -> Fit:
    """Fit the changes to all months, or to the first so many."""
    months = months or series.value.size
    whitener = series.whitener[:months, :months]
    design = whitener @ _design(changes, months)
    inverse = np.linalg.pinv(design.T @ design, hermitian=True)
    levels = inverse @ design.T @ whitener @ series.value[:months]
    return Fit(float(levels[0]), levels[1:], inverse[1:, 1:] * series.scale[months - 1] ** 2)


def detect(views: Sequence[Series], sigma: float, min_size: float) -> list[Change]:
    """Changes of at least `min_size` that stand `sigma` standard errors clear, in time order.

    `views` are series of the same months; a change that is clear in any of them counts.
    Later months may correct where a change lies, but not that it was detected, or when.
    """
    searches = [_Search.of(series) for series in views]
    changes: list[Change] = []
    recent: deque[list[Change]] = deque(maxlen=SECOND_THOUGHT_MONTHS)
    for month in np.flatnonzero(views[0].known)[1:].tolist():
        changes = _placed(searches, changes, len(changes) - 1, month)
        # Moving the last change can swallow a new one, so it is also tried where it lay before.
        former = [placing for placing in dict.fromkeys(map(tuple, recent)) if [*placing] != changes]
        grown = [
            _placed(searches, [*placing, found], len(placing) - 1, month)
            for placing in (changes, *former)
            if (found := _next_change(searches, placing, month, sigma, min_size))
        ]
        if grown:
            best = min(grown, key=lambda option: _cost(searches, option, month))
            if _cost(searches, best, month) + RAMP_PENALTY < _cost(searches, changes, month):
                changes = best
                recent.clear()
        recent.append(changes)
    return changes


def _design(changes: Sequence[Change], months: int) -> FloatArray:
    return np.column_stack([np.ones(months), *(change.progress(months) for change in changes)])


@dataclass(frozen=True)
class _Candidates:
    """Every ramp that may be tried, as a matrix: a row per first month, a column per full one."""

    first: np.ndarray
    full: np.ndarray
    size: FloatArray
    score: FloatArray

    def best(self, allowed: np.ndarray, detected: int) -> Change | None:
        merit = np.where(
            allowed, self.score**2 - RAMP_PENALTY * (self.full - self.first > 1), -np.inf
        )
        if not allowed.any():
            return None
        row, column = np.unravel_index(merit.argmax(), merit.shape)
        sign = 1 if self.size[row, column] > 0 else -1
        return Change(int(self.first[row, 0]), int(self.full[column]), detected, sign)


@dataclass(frozen=True)
class _Search:
    """The whitened series and, for each month, a whitened ramp that rises from it for ever."""

    series: Series
    value: FloatArray
    ramps: FloatArray

    @classmethod
    def of(cls, series: Series) -> "_Search":
        months = np.arange(series.value.size + 1)
        ramps = np.maximum(months[:-1, None] - months + 1, 0)
        return cls(series, series.whitener @ series.value, series.whitener @ ramps)

    def misfit(self, changes: Sequence[Change], month: int) -> float:
        """The squares that the changes leave unexplained, in standard errors."""
        months = month + 1
        design = self.series.whitener[:months, :months] @ _design(changes, months)
        left = self.value[:months] - design @ np.linalg.lstsq(design, self.value[:months])[0]
        return float(left @ left / self.series.scale[month] ** 2)

    def candidates(self, given: Sequence[Change], earliest: int, month: int) -> _Candidates:
        """A ramp that levels off is the difference of two endless ones, so one product has all."""
        months = month + 1
        design = self.series.whitener[:months, :months] @ _design(given, months)
        ramps = self.ramps[:months, earliest : months + 1]
        ramps = ramps - design @ np.linalg.lstsq(design, ramps)[0]
        products, along = ramps.T @ ramps, self.value[:months] @ ramps
        squares = products.diagonal()
        full = np.arange(earliest, months)
        first = full[:, None]
        norm = squares[:-1, None] + squares[1:] - 2 * products[:-1, 1:]
        known = self.series.known[earliest:months]
        possible = (full >= first) & known & known[:, None] & (norm > 1e-6)
        norm, fit = np.where(possible, norm, np.inf), along[:-1, None] - along[1:]
        score = fit / np.sqrt(norm) / self.series.scale[month]
        return _Candidates(first, full, fit / norm * (full - first + 1), score)


def _strongest(
    searches: Sequence[_Search], given: Sequence[Change], earliest: int, month: int
) -> _Candidates:
    """Each candidate as the series that shows it best has it."""
    best, *others = (search.candidates(given, earliest, month) for search in searches)
    for other in others:
        better = np.abs(other.score) > np.abs(best.score)
        size, score = np.where(better, [other.size, other.score], [best.size, best.score])
        best = replace(best, size=size, score=score)
    return best


def _placed(
    searches: Sequence[_Search], changes: list[Change], number: int, month: int
) -> list[Change]:
    """The changes, with one of them moved to where it now fits best."""
    if number < 0:
        return changes
    earlier, change, later = changes[:number], changes[number], changes[number + 1 :]
    earliest = earlier[-1].full + 1 if earlier else 1
    if earliest > change.detected:
        return changes
    options = _strongest(searches, [*earlier, *later], earliest, month)
    allowed = (options.first <= change.detected) & (options.score * change.sign > 0)
    if later:
        allowed &= options.full < later[0].first
    return [*earlier, options.best(allowed, change.detected) or change, *later]


def _cost(searches: Sequence[_Search], changes: Sequence[Change], month: int) -> float:
    """The misfit that the changes leave, with the penalty for those that are ramps."""
    misfit = sum(search.misfit(changes, month) for search in searches) / len(searches)
    return misfit + RAMP_PENALTY * sum(change.gradual for change in changes)


def _next_change(
    searches: Sequence[_Search],
    changes: Sequence[Change],
    month: int,
    sigma: float,
    min_size: float,
) -> Change | None:
    options = _strongest(searches, changes, changes[-1].detected + 1 if changes else 1, month)
    factor = np.where(options.size > 0, GAIN_FACTOR, 1.0)
    if sum(change.sign for change in changes) < 0:
        factor[options.size > 0] = RETURN_FACTOR
    start = int(searches[0].series.known.argmax())
    on_one_month = (options.first == month) | (options.full == start + 1)
    factor = factor * np.where(on_one_month, ONE_MONTH_FACTOR, 1.0)
    needed = (sigma * factor) ** 2 + RAMP_PENALTY * (options.full - options.first > 1)
    return options.best((options.score**2 > needed) & (np.abs(options.size) >= min_size), month)
