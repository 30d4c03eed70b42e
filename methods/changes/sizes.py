"""Steps and ramps in a monthly series, and their sizes.

The model is value = level + Σ size × progress + noise, with a term for each change. Months are
positions in the series, and sizes are differences of logarithms.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windvitals.methods.changes.noise import IndexSeries
from windvitals.methods.records.arrays import FloatArray


@dataclass(frozen=True)
class Change:
    """A change of level that starts in month `first` and is complete in month `full`.

    `detected` is the month in which the test first passed. `sign` is 1 for a gain, -1 for a loss.
    `first_share` is how much of it the first month shows, if that has been measured.
    """

    first: int
    full: int
    detected: int
    sign: int
    first_share: float | None = None

    @property
    def gradual(self) -> bool:
        """Whether it is a ramp. A step in mid-month is complete in the next, and is not one."""
        return self.full - self.first > 1

    def progress(self, months: int) -> FloatArray:
        """The share of the change in each of the first `months`: linear from 0 to 1."""
        share = np.clip((np.arange(months) - self.first + 1) / (self.full - self.first + 1), 0, 1)
        if self.first_share is not None:
            share[self.first : self.first + 1] = self.first_share
        return share


@dataclass(frozen=True)
class Estimate:
    """A difference of levels, with its standard error."""

    size: float
    error: float


@dataclass(frozen=True)
class ChangeFit:
    """The sizes of the changes in one series, and the covariance of those sizes."""

    sizes: FloatArray
    covariance: FloatArray

    def total(self, changes: Sequence[int]) -> Estimate:
        """The sum of the sizes at these positions, with its standard error."""
        variance = self.covariance[np.ix_(changes, changes)].sum()
        return Estimate(float(self.sizes[list(changes)].sum()), math.sqrt(max(variance, 0)))


def fit_changes(
    series: IndexSeries, changes: Sequence[Change], as_wind: bool | Sequence[bool] = False
) -> ChangeFit:
    """Estimate the changes' sizes from all months, by generalised least squares.

    With the whitened design X and the whitened values y, the coefficients are (XᵀX)⁻¹ Xᵀy. Their
    covariance is σ² (XᵀX)⁻¹, where σ² is the larger of the latest scatter² and the residual mean
    square. It takes the changes' months as given. For `as_wind`, see `whitened_design`.
    """
    design = whitened_design(series, changes, series.value.size, as_wind)
    inverse = np.linalg.pinv(design.T @ design, hermitian=True)
    levels = inverse @ design.T @ series.whitener @ series.value
    left = series.whitener @ series.value - design @ levels
    misfit = left @ left / max(series.known.sum() - levels.size, 1)
    return ChangeFit(levels[1:], inverse[1:, 1:] * max(series.scale[-1] ** 2, misfit))


def whitened_design(
    series: IndexSeries,
    changes: Sequence[Change],
    months: int,
    as_wind: bool | Sequence[bool] = False,
) -> FloatArray:
    """The whitened design matrix of the first `months`: a constant, then each change's progress.

    With `as_wind`, progress is multiplied by the month's elasticity. A size is then a relative
    change of wind speed, which moves the index most in calm months. It is given for all the
    changes, or for each.
    """
    each = [as_wind] * len(changes) if isinstance(as_wind, bool) else as_wind
    columns = [np.ones(months)] + [
        change.progress(months) * (series.elasticity[:months] if is_wind else 1.0)
        for change, is_wind in zip(changes, each, strict=True)
    ]
    return series.whitener[:months, :months] @ np.column_stack(columns)
