"""The farm's logistic power curve over the first component, and its control limits."""

from dataclasses import dataclass

import numpy as np
from sklearn.neighbors import KNeighborsRegressor

from windvitals.config.farm import FarmSettings
from windvitals.config.signals import SLOTS_PER_DAY
from windvitals.methods.farm.chart import Limits, fit_limits
from windvitals.methods.farm.components import Components, fit_components
from windvitals.methods.farm.readings import Matrix
from windvitals.methods.farm.totals import Totals
from windvitals.methods.fitting.logistic import Logistic, fit_evolution
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import BoolArray, FloatArray

# Stamps of free production. Fewer show only one weather, and give limits that are too narrow.
MIN_PRODUCING_STAMPS = 3 * SLOTS_PER_DAY
# Few neighbours, since strong wind is rare and a wide window would flatten the top of the curve.
SMOOTHING_K = 25
# The smoothed power is read at even steps of x. Weighed as the records are, a calm baseline bends
# the curve to the foot and leaves its top a tenth below what the farm delivers.
SMOOTHED_POINTS = 500


@stored("farm_curve")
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
    ordered, edge = np.sort(x), SMOOTHING_K // 2
    at = np.linspace(ordered[edge], ordered[-edge - 1], SMOOTHED_POINTS)
    return at, KNeighborsRegressor(SMOOTHING_K).fit(x[:, None], power_kw).predict(at[:, None])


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
