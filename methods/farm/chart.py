"""Control charts for the mean and the variance of a residual (Kusiak, Zheng and Song, eq. 5, 6)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, ndtr

from windvitals.config.farm import FarmSettings
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray

# The paper sets its limits on records without outliers. Residuals this many standard deviations
# from the mean are left out, again and again until none is.
OUTLIER_SIGMAS = 4.0


@stored("control_limits")
@dataclass(frozen=True)
class Limits:
    """The control limits for groups of `group_size` consecutive records."""

    group_size: int
    mean_lower_kw: float
    mean_upper_kw: float
    variance_upper_kw2: float

    def groups(self, values: np.ndarray) -> np.ndarray:
        """The values with a row per group. Records that fill no group are left off the end."""
        count = len(values) // self.group_size
        return values[: count * self.group_size].reshape(count, self.group_size)

    def out_of_control(self, residual_kw: FloatArray) -> BoolArray:
        """Whether each group is beyond a limit. One with an unknown residual is not."""
        groups = self.groups(residual_kw)
        mean_kw = groups.mean(axis=1)
        shifted = (mean_kw < self.mean_lower_kw) | (mean_kw > self.mean_upper_kw)
        return shifted | (groups.var(axis=1, ddof=1) > self.variance_upper_kw2)

    def records(self, marked_groups: BoolArray, count: int) -> BoolArray:
        """Which of `count` records lie in the marked groups."""
        marked = np.repeat(marked_groups, self.group_size)
        return np.pad(marked, (0, count - len(marked)))


def control_limits(mean_kw: float, std_kw: float, settings: FarmSettings) -> Limits:
    """The variance chart gets the risk α that the mean chart has for normal residuals."""
    n = settings.group_size
    half_width_kw = settings.sigmas * std_kw / np.sqrt(n)
    chi_square = chdtri(n - 1, ndtr(-settings.sigmas))
    return Limits(
        group_size=n,
        mean_lower_kw=float(mean_kw - half_width_kw),
        mean_upper_kw=float(mean_kw + half_width_kw),
        variance_upper_kw2=float(std_kw**2 / (n - 1) * chi_square),
    )


def fit_limits(residual_kw: FloatArray, settings: FarmSettings) -> Limits:
    """Limits from the baseline's residuals."""
    while True:
        mean_kw, std_kw = residual_kw.mean(), residual_kw.std(ddof=1)
        outlier = np.abs(residual_kw - mean_kw) > OUTLIER_SIGMAS * std_kw
        if not outlier.any():
            return control_limits(mean_kw, std_kw, settings)
        residual_kw = residual_kw[~outlier]
