"""The farm's logistic power curve over the first component, and its control limits."""

from dataclasses import dataclass

import numpy as np
from sklearn.neighbors import KNeighborsRegressor

from windvitals.config.farm import FarmSettings
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.arrays import BoolArray, FloatArray
from windvitals.methods.farm.chart import Limits, fit_limits
from windvitals.methods.farm.components import Components, fit_components
from windvitals.methods.farm.readings import Matrix
from windvitals.methods.farm.totals import Totals
from windvitals.methods.logistic import Logistic, fit_evolution

# Stamps of free production. Fewer show only one weather, and give limits that are too narrow.
MIN_PRODUCING_STAMPS = 3 * SLOTS_PER_DAY
# The paper's k, or this share of the records if that is less: more would flatten the curve's ends.
SMOOTHING_K = 250
SMOOTHING_SHARE = 0.02
# The smoothed power is read at this many quantiles of x, which weigh the fit as the records do.
SMOOTHED_POINTS = 1000


@dataclass(frozen=True)
class FarmCurve:
    """The reference for the farm's power. `rmse_kw` is its distance from the smoothed power."""

    components: Components
    logistic: Logistic
    rmse_kw: float
    limits: Limits

    def expected_kw(self, wind_speed_ms: Matrix) -> FloatArray:
        """The farm's power for each complete row of wind speeds."""
        return self.logistic.at(self.components.project(wind_speed_ms, 1)[:, 0])


def smooth(x: FloatArray, power_kw: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Points of the k-NN curve of power over x."""
    k = int(np.clip(SMOOTHING_SHARE * len(x), 1, SMOOTHING_K))
    at = np.quantile(x, (np.arange(SMOOTHED_POINTS) + 0.5) / SMOOTHED_POINTS)
    return at, KNeighborsRegressor(k).fit(x[:, None], power_kw).predict(at[:, None])


def fit_curve(
    totals: Totals, rows: BoolArray, floor_kw: float, settings: FarmSettings
) -> FarmCurve | None:
    """The curve from those of the rows in which the farm ran freely. None if they are too few.

    The limits come from output above the floor. Calm records have next to no scatter, and would
    narrow the limits by however calm the baseline happened to be.
    """
    free = rows & np.isfinite(totals.shared_power_kw) & ~totals.restricted
    power_kw = totals.shared_power_kw[free]
    producing = power_kw > floor_kw
    if producing.sum() < MIN_PRODUCING_STAMPS:
        return None
    wind_ms = totals.wind_speed_ms[free]
    components = fit_components(wind_ms)
    x = components.project(wind_ms, 1)[:, 0]
    at, smoothed_kw = smooth(x, power_kw)
    logistic = fit_evolution(at, smoothed_kw, seed=settings.seed)
    if logistic is None:
        return None
    rmse_kw = float(np.sqrt(np.mean((logistic.at(at) - smoothed_kw) ** 2)))
    limits = fit_limits((logistic.at(x) - power_kw)[producing], settings)
    return FarmCurve(components, logistic, rmse_kw, limits)
