"""Bins, plus a boosted residual on direction, temperature, time of day and turbulence."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from windvitals.methods.curves.conditions import Conditions, covers
from windvitals.methods.curves.interface import Training, thinning
from windvitals.methods.curves.residual import MAX_RECORDS, ResidualModel, fit_residual
from windvitals.methods.fitting.bins import PointCurve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

# The linear stage follows direction in steps of 30°; the trees find the narrower wakes.
DIRECTION_KNOTS = 12
# Typical spreads, which bring the terms to one scale.
TEMPERATURE_SPREAD_C = 8.0
TURBULENCE_SPREAD = 0.04
# Turbulence intensity means nothing in a calm.
MIN_TURBULENCE_WIND_MS = 3.0


@stored("ambient_signals")
@dataclass(frozen=True)
class AmbientSignals:
    """Which of the optional signals the baseline had, and which rows of its surroundings."""

    direction: bool
    temperature: bool
    turbulence: bool
    own_around: tuple[int, ...] = ()
    farm_around: tuple[int, ...] = ()

    @classmethod
    def of(cls, baseline: Conditions) -> Self:
        signals = baseline.direction_deg, baseline.temperature_c, baseline.wind_speed_std_ms
        direction, temperature, turbulence = map(covers, signals)
        own, farm = (_covering_rows(a) for a in (baseline.own_around, baseline.farm_around))
        return cls(direction, temperature, turbulence, own, farm)

    def rows(self, conditions: Conditions) -> tuple[list[FloatArray], list[FloatArray]]:
        """The linear stage's terms, and the trees' features."""
        angle = conditions.hour_utc * (2 * np.pi / 24)
        sine, cosine = np.sin(angle), np.cos(angle)
        # The day's first two harmonics stand in for the stability of the air.
        terms = [sine, cosine, 2 * sine * cosine, cosine**2 - sine**2]
        features = [conditions.wind_speed_ms, conditions.hour_utc]
        if self.direction:
            terms.extend(_direction_weights(conditions.direction_deg))
            features.append(conditions.direction_deg)
        if self.temperature:
            terms.append(conditions.temperature_c / TEMPERATURE_SPREAD_C)
            features.append(conditions.temperature_c)
        if self.turbulence:
            wind_ms = np.maximum(conditions.wind_speed_ms, MIN_TURBULENCE_WIND_MS)
            intensity = conditions.wind_speed_std_ms / wind_ms
            terms.append(intensity / TURBULENCE_SPREAD)
            features.append(intensity)
        around = chosen_rows(conditions.own_around, self.own_around, len(conditions))
        return terms + around, features + around


@stored("boosted_ambient")
@dataclass(frozen=True)
class BoostedAmbient:
    """The bin curve, corrected for the weather."""

    bins: PointCurve
    signals: AmbientSignals
    residual: ResidualModel

    def predict(self, conditions: Conditions) -> FloatArray:
        wind_ms = conditions.wind_speed_ms
        terms, features = self.signals.rows(conditions)
        return self.bins.power_at(wind_ms) + self.residual.predict(
            wind_ms, terms, np.array(features)
        )


def fit_boosted_ambient(training: Training) -> BoostedAmbient:
    """Fit the residual on whichever ambient signals there are."""
    rows = thinning(training.power_kw.size, MAX_RECORDS)
    sample = training[rows]
    signals = AmbientSignals.of(sample.conditions)
    terms, features = signals.rows(sample.conditions)
    residual, fitted_kw = fit_residual(
        training.bins, sample.wind_speed_ms, sample.power_kw, terms, np.array(features)
    )
    training.keep_fitted_kw(fit_boosted_ambient, rows, fitted_kw)
    return BoostedAmbient(training.bins, signals, residual)


def chosen_rows(around: FloatArray | None, rows: tuple[int, ...], records: int) -> list[FloatArray]:
    """Some rows of the surroundings. They are NaN for records that were given without."""
    return [np.full(records, np.nan) if around is None else around[row] for row in rows]


def _covering_rows(around: FloatArray | None) -> tuple[int, ...]:
    return () if around is None else tuple(n for n, row in enumerate(around) if covers(row))


def _direction_weights(direction_deg: FloatArray) -> FloatArray:
    """A row per knot: each direction shared between the two knots beside it. NaN if unknown."""
    known = np.isfinite(direction_deg)
    position = np.where(known, direction_deg, 0) * (DIRECTION_KNOTS / 360)
    below, record = position.astype(np.intp), np.arange(position.size)
    weights = np.zeros((DIRECTION_KNOTS, position.size))
    for knot, weight in (below, 1 - (position - below)), (below + 1, position - below):
        # Wrapping around the flat array is wrapping around the compass.
        weights.put(knot * position.size + record, weight, mode="wrap")
    weights[:, ~known] = np.nan
    return weights
