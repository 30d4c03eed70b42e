"""The shape of every power-curve method: `fit_<name>(training)` gives a model that predicts."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from windvitals.config.curves import CurveSettings
from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.fitting.bins import PointCurve, bin_curve
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray, Rows
from windvitals.methods.records.turbine import Turbine


class NotApplicable(Exception):
    """The method cannot be fitted to this input. The message completes "skipped because ..."."""


class NoNeighbours(NotApplicable):
    """The method needs neighbours, which a mast model is never given."""


class NoTurbulence(NotApplicable):
    """The method needs the wind's standard deviation, which a mast model is never given."""


class Model(Protocol):
    """A fitted method: a frozen dataclass, registered with `@stored`."""

    def predict(self, conditions: Conditions) -> FloatArray:
        """Power in kW at the reference density, each record's from its conditions alone."""
        ...


class Curve(Protocol):
    """Power as a function of wind speed."""

    def power_at(self, wind_speed_ms: FloatArray, /) -> FloatArray: ...


@dataclass(frozen=True)
class Training:
    """Records of normal operation in time order, with their power at the reference density."""

    conditions: Conditions
    power_kw: FloatArray
    turbine: Turbine
    row_direction_deg: float
    settings: CurveSettings
    _models: dict["Fit", Model] = field(default_factory=dict, init=False, repr=False)
    _fitted_kw: dict["Fit", FloatArray] = field(default_factory=dict, init=False, repr=False)

    def __getitem__(self, rows: Rows) -> Self:
        return replace(self, conditions=self.conditions[rows], power_kw=self.power_kw[rows])

    @property
    def wind_speed_ms(self) -> FloatArray:
        return self.conditions.wind_speed_ms

    @cached_property
    def bins(self) -> PointCurve:
        """The pooled curve by the method of bins, on which several methods build."""
        return points_of(bin_curve(self.wind_speed_ms, self.power_kw))

    def fitted(self, fit: "Fit") -> Model:
        """The method's model of these records, fitted once however many others fall back on it."""
        if fit not in self._models:
            self._models[fit] = fit(self)
        return self._models[fit]

    def keep_fitted_kw(self, fit: "Fit", rows: Rows, power_kw: FloatArray) -> None:
        """Lets a costly method leave the predictions of these rows that fitting it gave."""
        self._fitted_kw[fit] = np.full(self.power_kw.size, np.nan)
        self._fitted_kw[fit][rows] = power_kw

    def fitted_kw(self, fit: "Fit") -> FloatArray | None:
        """What the method left, if anything. NaN in the other rows."""
        return self._fitted_kw.get(fit)


def thinning(records: int, at_most: int) -> slice:
    """At most so many of the records, evenly spread. Successive ones say much the same."""
    return slice(None, None, -(-records // at_most))


Fit = Callable[[Training], Model]


@stored("speed_only")
@dataclass(frozen=True)
class SpeedOnly:
    """A model that is one curve."""

    curve: Curve

    def predict(self, conditions: Conditions) -> FloatArray:
        return self.curve.power_at(conditions.wind_speed_ms)


def points_of(curve: PointCurve) -> PointCurve:
    """The points alone, without the statistics that a model need not store."""
    return PointCurve(curve.wind_speed_ms, curve.power_kw)
