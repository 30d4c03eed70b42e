"""Steps and ramps in a monthly series, and their sizes. Months are counted by their place in it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.changes.noise import Series
from windvitals.methods.records.arrays import FloatArray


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

    sizes: FloatArray
    covariance: FloatArray

    def total(self, changes: Sequence[int]) -> Estimate:
        """The sum of the changes with these numbers."""
        variance = self.covariance[np.ix_(changes, changes)].sum()
        return Estimate(float(self.sizes[list(changes)].sum()), math.sqrt(max(variance, 0)))


def fit_changes(series: Series, changes: Sequence[Change], as_wind: bool = False) -> Fit:
    """Fit the changes to all months. Errors follow the learnt noise, or the misfit if larger."""
    design = whitened_design(series, changes, series.value.size, as_wind)
    inverse = np.linalg.pinv(design.T @ design, hermitian=True)
    levels = inverse @ design.T @ series.whitener @ series.value
    left = series.whitener @ series.value - design @ levels
    misfit = left @ left / max(series.known.sum() - levels.size, 1)
    return Fit(levels[1:], inverse[1:, 1:] * max(series.scale[-1] ** 2, misfit))


def whitened_design(
    series: Series, changes: Sequence[Change], months: int, as_wind: bool = False
) -> FloatArray:
    """A column for the starting level, and one per change, over the first so many months.

    `as_wind` takes the changes to act as a change of wind speed does: most in calm months.
    """
    gain = series.leverage[:months] if as_wind else 1.0
    columns = [np.ones(months), *(gain * change.progress(months) for change in changes)]
    return series.whitener[:months, :months] @ np.column_stack(columns)
