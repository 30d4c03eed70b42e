"""Sequential change detection in a monthly series, without look-ahead.

Each new month is put to a generalised likelihood-ratio test. The null hypothesis is a level with
the changes found so far. The alternative adds one step or ramp, of any size, that began after the
last detection. With the Gaussian noise of `noise.fit_noise`, twice the log-likelihood ratio is

    z² = (xᵀy)² / (xᵀx s²)

where y is the whitened series up to this month, s is its scatter, and x is the candidate's whitened
shape less its projection on the null model. So z is the estimated size over its standard error.
A candidate passes if

    z² > (sigma × factor)² + RAMP_PENALTY × [it is a ramp]

with the factors below. Many candidates are tried every month, so `sigma` is not a normal quantile:
the rate of false alarms has to be measured, as benchmarks/detection.py does.
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windvitals.methods.changes.noise import IndexSeries
from windvitals.methods.changes.sizes import Change, whitened_design
from windvitals.methods.records.arrays import FloatArray

# For a change with only one month on a side, which ice or a week of unusual shear can upset.
ONE_MONTH_FACTOR = 1.4
# Gains are rarer than losses, and cost nothing to learn of late.
GAIN_FACTOR = 1.2
# A return to a known level is expected, and needs less proof than a departure.
RETURN_FACTOR = 0.8
# In squared standard errors: how much better a ramp must fit than a step to be preferred.
RAMP_PENALTY = 4.0
# A new change is also tested against the last one as it was dated in so many recent months.
REVISION_MONTHS = 4


def detect(views: Sequence[IndexSeries], sigma: float, min_size: float) -> list[Change]:
    """The steps and ramps in an index, in time order.

    `views` are versions of the index over the same months; a change may pass in any of them.
    `sigma` is the threshold in standard errors, and `min_size` the least size, as a logarithm.

    Each month, the last change is dated again and merged with the one before if one ramp fits both.
    Then a further change is tested, and accepted if it lowers `_cost` by more than RAMP_PENALTY.
    Later months may thus move a change or merge it into an earlier one, but never alter `detected`.
    """
    searches = [_Search.of(series) for series in views]
    changes: list[Change] = []
    recent: deque[list[Change]] = deque(maxlen=REVISION_MONTHS)
    for month in np.flatnonzero(views[0].known)[1:].tolist():
        placed = _placed(searches, changes, len(changes) - 1, month)
        if len(changes := _merged(searches, placed, month)) < len(placed):
            recent.clear()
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
                changes = _merged(searches, best, month)
                recent.clear()
        recent.append(changes)
    return changes


@dataclass(frozen=True)
class _Candidates:
    """The size and z score of every step and ramp: a row per `first` month, a column per `full`."""

    first: np.ndarray
    full: np.ndarray
    size: FloatArray
    score: FloatArray

    def best(self, allowed: np.ndarray, detected: int) -> Change | None:
        """The allowed candidate with the highest z², less the penalty if it is a ramp."""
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
    """A whitened series. Column k of `ramps` is r_k(t) = max(t − k + 1, 0), also whitened."""

    series: IndexSeries
    value: FloatArray
    ramps: FloatArray

    @classmethod
    def of(cls, series: IndexSeries) -> "_Search":
        months = np.arange(series.value.size + 1)
        ramps = np.maximum(months[:-1, None] - months + 1, 0)
        return cls(series, series.whitener @ series.value, series.whitener @ ramps)

    def misfit(self, changes: Sequence[Change], month: int) -> float:
        """χ² up to `month`: the whitened residual sum of squares of these changes, over s²."""
        months = month + 1
        design = whitened_design(self.series, changes, months)
        left = self.value[:months] - design @ np.linalg.lstsq(design, self.value[:months])[0]
        return float(left @ left / self.series.scale[month] ** 2)

    def candidates(
        self, given: Sequence[Change], earliest: int, month: int, as_wind: bool = False
    ) -> _Candidates:
        """Score every change within `earliest` to `month`, as an addition to the `given` ones.

        The shape from `first` to `full` is x = r_first − r_(full+1), which rises by 1 a month and
        then stays level. So xᵀx and xᵀy of every candidate follow from the inner products of the
        r_k, once the given changes are projected out of them. The size is xᵀy / xᵀx times the
        months of the rise. An impossible candidate scores 0. `as_wind` applies to the given ones.
        """
        months = month + 1
        design = whitened_design(self.series, given, months, as_wind)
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


def _pick(options: Sequence[_Candidates], choose: Callable[..., np.ndarray]) -> _Candidates:
    """For each candidate, the option with the largest (argmax) or smallest (argmin) |z|."""
    if len(options) == 1:
        return options[0]
    sizes, scores = np.array([o.size for o in options]), np.array([o.score for o in options])
    chosen = choose(np.abs(scores), axis=0)
    return replace(options[0], size=chosen.choose(sizes), score=chosen.choose(scores))


def _placed(
    searches: Sequence[_Search], changes: list[Change], number: int, month: int
) -> list[Change]:
    """The changes, with the one at `number` dated again on the data up to `month`.

    It keeps its sign and its place in the order, and starts no later than it was detected.
    """
    if number < 0:
        return changes
    earlier, change, later = changes[:number], changes[number], changes[number + 1 :]
    earliest = earlier[-1].full + 1 if earlier else 1
    if earliest > change.detected:
        return changes
    options = _pick(
        [s.candidates([*earlier, *later], earliest, month) for s in searches], np.argmax
    )
    allowed = (options.first <= change.detected) & (options.score * change.sign > 0)
    if later:
        allowed &= options.full < later[0].first
    return [*earlier, options.best(allowed, change.detected) or change, *later]


def _merged(searches: Sequence[_Search], changes: list[Change], month: int) -> list[Change]:
    """The changes, with the last two as one if they share a sign and one fits about as well."""
    if len(changes) < 2 or changes[-1].sign != changes[-2].sign:
        return changes
    as_one = _placed(searches, changes[:-1], len(changes) - 2, month)
    # A drift that goes on is likelier than a second fault that happens to creep in too.
    margin = RAMP_PENALTY * (2 if changes[-1].gradual else 1)
    fits = _cost(searches, as_one, month) <= _cost(searches, changes, month) + margin
    return as_one if fits and as_one[-1].full >= changes[-1].first else changes


def _cost(searches: Sequence[_Search], changes: Sequence[Change], month: int) -> float:
    """The views' mean χ², plus RAMP_PENALTY for each ramp."""
    misfit = sum(search.misfit(changes, month) for search in searches) / len(searches)
    return misfit + RAMP_PENALTY * sum(change.gradual for change in changes)


def _next_change(
    searches: Sequence[_Search],
    changes: Sequence[Change],
    month: int,
    sigma: float,
    min_size: float,
) -> Change | None:
    """The best further change that passes the test in `month`, if any does."""
    earliest = changes[-1].detected + 1 if changes else 1
    # An old fault may swing with the season. A new one must be clear whether it does or not.
    ways = (False, True) if changes else (False,)
    by_view = [[s.candidates(changes, earliest, month, way) for way in ways] for s in searches]
    options = _pick([_pick(view, np.argmin) for view in by_view], np.argmax)
    factor = np.where(options.size > 0, GAIN_FACTOR, 1.0)
    if sum(change.sign for change in changes) < 0:
        factor[options.size > 0] = RETURN_FACTOR
    start = int(searches[0].series.known.argmax())
    on_one_month = (options.first == month) | (options.full == start + 1)
    factor = factor * np.where(on_one_month, ONE_MONTH_FACTOR, 1.0)
    needed = (sigma * factor) ** 2 + RAMP_PENALTY * (options.full - options.first > 1)
    return options.best((options.score**2 > needed) & (np.abs(options.size) >= min_size), month)
