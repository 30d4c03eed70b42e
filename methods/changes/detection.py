"""Sequential change detection in a monthly series, without look-ahead.

Each new month is put to a generalised likelihood-ratio test: would one more step or ramp, begun in
any month since the last, explain the series better than its noise allows?
"""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from windvitals.methods.changes.noise import Series
from windvitals.methods.changes.sizes import Change, whitened_design
from windvitals.methods.records.arrays import FloatArray

# Single months stray further than a normal law allows: ice, a week of unusual shear.
ONE_MONTH_FACTOR = 1.4
# Gains are rarer than losses, and cost nothing to learn of late.
GAIN_FACTOR = 1.2
# A return to a known level is expected, and needs less proof than a departure.
RETURN_FACTOR = 0.8
# In squared standard errors: how much better a ramp must fit than a step to be preferred.
RAMP_PENALTY = 4.0
# For so many months a second change can be told from a first one that has grown.
SECOND_THOUGHT_MONTHS = 4


def detect(views: Sequence[Series], sigma: float, min_size: float) -> list[Change]:
    """Changes of at least `min_size` that stand `sigma` standard errors clear, in time order.

    `views` are series of the same months; a change that is clear in any of them counts.
    Later months may correct where a change lies, but not that it was detected, or when.
    """
    searches = [_Search.of(series) for series in views]
    changes: list[Change] = []
    recent: deque[list[Change]] = deque(maxlen=SECOND_THOUGHT_MONTHS)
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
        design = whitened_design(self.series, changes, months)
        left = self.value[:months] - design @ np.linalg.lstsq(design, self.value[:months])[0]
        return float(left @ left / self.series.scale[month] ** 2)

    def candidates(
        self, given: Sequence[Change], earliest: int, month: int, as_wind: bool = False
    ) -> _Candidates:
        """A ramp that levels off is the difference of two endless ones, so one product has all."""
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
    """For each candidate, the option whose score `choose` (argmax or argmin) takes by size."""
    if len(options) == 1:
        return options[0]
    sizes, scores = np.array([o.size for o in options]), np.array([o.score for o in options])
    chosen = choose(np.abs(scores), axis=0)
    return replace(options[0], size=chosen.choose(sizes), score=chosen.choose(scores))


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
    options = _pick(
        [s.candidates([*earlier, *later], earliest, month) for s in searches], np.argmax
    )
    allowed = (options.first <= change.detected) & (options.score * change.sign > 0)
    if later:
        allowed &= options.full < later[0].first
    return [*earlier, options.best(allowed, change.detected) or change, *later]


def _merged(searches: Sequence[_Search], changes: list[Change], month: int) -> list[Change]:
    """The last two changes as one drift, if they go the same way and a ramp fits as well."""
    if len(changes) < 2 or changes[-1].sign != changes[-2].sign:
        return changes
    as_one = _placed(searches, changes[:-1], len(changes) - 2, month)
    # A drift that goes on is likelier than a second fault that happens to creep in too.
    margin = RAMP_PENALTY * (2 if changes[-1].gradual else 1)
    fits = _cost(searches, as_one, month) <= _cost(searches, changes, month) + margin
    return as_one if fits and as_one[-1].full >= changes[-1].first else changes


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
