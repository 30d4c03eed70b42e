"""What the neighbours tell of the wind, for a turbine whose own readings do not."""

from functools import reduce

import numpy as np

from windvitals.methods.records.arrays import BoolArray, FloatArray
from windvitals.methods.records.readings import Neighbours

# A turbine without supply often logs a wind speed of nought.
DEAD_ANEMOMETER_MS = 0.3


def neighbours_wind(neighbours: Neighbours) -> FloatArray:
    """The mean wind speed of the neighbours whose anemometers are alive, running or not."""
    wind_ms = neighbours.normalised_wind_ms
    return _mean_where(wind_ms > DEAD_ANEMOMETER_MS, wind_ms)


def neighbours_load(neighbours: Neighbours) -> FloatArray:
    """The mean share of rated power that the running neighbours make."""
    rated_kw = np.array([turbine.rated_power_kw for turbine in neighbours.turbines])
    return _mean_where(neighbours.usable, neighbours.normalised_power_kw / rated_kw[:, None])


def first_known(*estimates: FloatArray) -> FloatArray:
    """For each record, the first estimate that is not NaN."""
    return reduce(lambda best, other: np.where(np.isnan(best), other, best), estimates)


def _mean_where(counts: BoolArray, values: FloatArray) -> FloatArray:
    total = np.where(counts, values, 0).sum(axis=0)
    return np.where(counts.any(axis=0), total / np.maximum(counts.sum(axis=0), 1), np.nan)
