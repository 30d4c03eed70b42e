"""The air density of every record, from whichever weather signals the baseline had.

Normalising must not change its footing when a sensor fails or a new one appears: either would
look like a step in performance. So gaps are bridged, and a signal that the baseline lacks is
not used later.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray
from windvitals.methods.records.density import (
    ASSUMED_HUMIDITY_PCT,
    air_density,
    standard_pressure_hpa,
)

AIR_SIGNALS = ("air_density_kgm3", "temperature_c", "pressure_hpa", "humidity_pct")
# With less, most of the baseline would be normalised by bridged values.
MIN_COVERAGE = 0.2


@stored("climate")
@dataclass(frozen=True)
class Climate:
    """The baseline's mean of each signal that it had, for January to December."""

    monthly_means: dict[str, FloatArray]
    height_m: float

    @property
    def leading_signal(self) -> str | None:
        """The signal without which there is no density."""
        return next((name for name in AIR_SIGNALS[:2] if name in self.monthly_means), None)


def fit_climate(
    signals: Mapping[str, FloatArray], month_of_year: IntArray, height_m: float
) -> Climate:
    """Monthly means of the weather signals. A month without any takes the overall mean."""
    needed = max(1.0, MIN_COVERAGE * np.isfinite(signals["wind_speed_ms"]).sum())
    means = {}
    for name in AIR_SIGNALS:
        known = np.isfinite(signals[name])
        if known.sum() >= needed:
            values, index = signals[name][known], month_of_year[known] - 1
            count = np.bincount(index, minlength=12)
            total = np.bincount(index, values, minlength=12)
            means[name] = np.where(count > 0, total / np.maximum(count, 1), values.mean())
    return Climate(means, height_m)


def month_density(
    signals: Mapping[str, FloatArray], month_of_year: int, climate: Climate
) -> FloatArray:
    """Density in kg/m³ through one month. NaN if the baseline had no means to know it."""
    slots = np.arange(len(signals["wind_speed_ms"]))

    def bridged(name: str, assumed: float = np.nan) -> FloatArray:
        if name not in climate.monthly_means:
            return np.full(slots.size, assumed)
        known = np.isfinite(signals[name])
        if not known.any():
            return np.full(slots.size, climate.monthly_means[name][month_of_year - 1])
        return np.interp(slots, slots[known], signals[name][known])

    if climate.leading_signal == "air_density_kgm3":
        return bridged("air_density_kgm3")
    return air_density(
        bridged("temperature_c"),
        bridged("pressure_hpa", standard_pressure_hpa(climate.height_m)),
        bridged("humidity_pct", ASSUMED_HUMIDITY_PCT),
    )
