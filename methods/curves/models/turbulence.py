"""Bins, moved to each record's own turbulence."""

from dataclasses import dataclass

import numpy as np

from windvitals.methods.curves.conditions import Conditions, covers
from windvitals.methods.curves.interface import NoTurbulence, Training, points_of
from windvitals.methods.filters.sectors import diameter_m
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray
from windvitals.methods.turbulence import GustTable, intensity_of

# Turbulence shapes a curve most where it has reached this share of its top.
KNEE_SHARE = 0.8


@stored("turbulence_bins")
@dataclass(frozen=True)
class TurbulenceBins:
    """Each bin holds at its own mean intensity, which `usual` has in the place of a power."""

    bins: PointCurve
    usual: PointCurve
    table: GustTable

    def predict(self, conditions: Conditions) -> FloatArray:
        wind_ms = conditions.wind_speed_ms
        intensity = intensity_of(wind_ms, conditions.wind_speed_std_ms)
        change_kw = self.table.change_kw(wind_ms, intensity, self.usual.power_at(wind_ms))
        return self.bins.power_at(wind_ms) + change_kw


def fit_turbulence_bins(training: Training) -> TurbulenceBins:
    """Turbulence normalisation of the measured curve, after IEC 61400-12-1."""
    bins, wind_ms = training.bins, training.wind_speed_ms
    intensity = intensity_of(wind_ms, training.conditions.wind_speed_std_ms)
    usual = points_of(bin_curve(wind_ms, intensity))
    if not (covers(intensity) and usual.power_kw.size):
        raise NoTurbulence("too few records have a standard deviation of the wind speed")
    knee_ms = bins.wind_speed_ms[np.argmax(bins.power_kw >= KNEE_SHARE * bins.power_kw.max())]
    at_knee = float(usual.power_at(np.array(knee_ms)))
    return TurbulenceBins(bins, usual, GustTable.of(bins, at_knee, diameter_m(training.turbine)))
