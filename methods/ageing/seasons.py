"""What a turbine made on its baseline in the same season, wind and temperature."""

from dataclasses import dataclass

import numpy as np

from windvitals.config.signals import SLOT_H
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, IntArray

SEASONS = 4
# Shares of rated power. Turbulence lifts a curve at its foot and lowers it at the knee.
LOAD_EDGES = (0.05, 0.15, 0.3, 0.5, 0.75, 0.95)
# A mild winter has other shear and turbulence than a cold one, which air density does not tell.
TEMPERATURE_EDGES_C = tuple(range(-20, 41, 5))
# The last class holds the records without a temperature.
SHAPE = (SEASONS, len(LOAD_EDGES) + 1, len(TEMPERATURE_EDGES_C) + 2)
# A cell is pulled towards its season and load with the weight of an hour at rated power.
PRIOR_RECORDS = 6
# Two weeks of operation stand for a season.
MIN_SEASON_RECORDS = 2016
# Two days of operation give a month's figure.
MIN_MONTH_RECORDS = 288


@dataclass(frozen=True)
class Operation:
    """Records without a known cause of loss, at the reference density. Months count from 1."""

    wind_ms: FloatArray
    power_kw: FloatArray
    temperature_c: FloatArray
    month_of_year: IntArray


@dataclass(frozen=True)
class MonthSums:
    """A month's energy, and what the baseline made in the same conditions."""

    hours: float
    energy_kwh: float
    expected_kwh: float


@stored("seasonal_curve")
@dataclass(frozen=True)
class SeasonalCurve:
    """A binned curve, and the ratio of power to it in each cell of season, load and temperature.

    `ratios` is flat, in the order of SHAPE, and NaN in a season that the baseline lacks.
    """

    curve: PointCurve
    rated_power_kw: float
    ratios: FloatArray

    def month_sums(self, month: Operation) -> MonthSums | None:
        """None if the month has too few records, or the baseline none of its season."""
        curve_kw = self.curve.power_at(month.wind_ms)
        expected_kw = curve_kw * self.ratios[_cells(month, curve_kw / self.rated_power_kw)]
        energy_kwh, expected_kwh = (kw.sum() * SLOT_H for kw in (month.power_kw, expected_kw))
        if expected_kw.size < MIN_MONTH_RECORDS or not (expected_kwh > 0 and energy_kwh > 0):
            return None
        return MonthSums(expected_kw.size * SLOT_H, float(energy_kwh), float(expected_kwh))


def fit_seasons(baseline: Operation, rated_power_kw: float) -> SeasonalCurve:
    """Each cell's ratio is (Σ power + w × prior) / (Σ curve + w), with w from PRIOR_RECORDS.

    The prior is the same ratio over all temperatures of that season and load, whose own prior is 1.
    """
    binned = bin_curve(baseline.wind_ms, baseline.power_kw)
    curve = PointCurve(binned.wind_speed_ms, binned.power_kw)
    curve_kw, weight_kw = curve.power_at(baseline.wind_ms), PRIOR_RECORDS * rated_power_kw
    cells = _cells(baseline, curve_kw / rated_power_kw)
    records, made_kw, on_curve_kw = (
        np.bincount(cells, values, int(np.prod(SHAPE))).reshape(SHAPE)
        for values in (None, baseline.power_kw, curve_kw)
    )
    prior = (made_kw.sum(2) + weight_kw) / (on_curve_kw.sum(2) + weight_kw)
    ratios = (made_kw + weight_kw * prior[:, :, None]) / (on_curve_kw + weight_kw)
    ratios[records.sum(axis=(1, 2)) < MIN_SEASON_RECORDS] = np.nan
    return SeasonalCurve(curve, rated_power_kw, ratios.ravel())


def _cells(records: Operation, load: FloatArray) -> IntArray:
    """The seasons are December to February, March to May, and so on."""
    warmth = np.digitize(records.temperature_c, TEMPERATURE_EDGES_C)
    warmth[np.isnan(records.temperature_c)] = SHAPE[2] - 1
    places = (records.month_of_year % 12 // 3, np.digitize(load, LOAD_EDGES), warmth)
    return np.asarray(np.ravel_multi_index(places, SHAPE))
