"""The four-parameter logistic curve of Kusiak, Zheng and Song, for one turbine."""

from dataclasses import dataclass

from windvitals.methods.curves.conditions import Conditions
from windvitals.methods.curves.interface import NotApplicable, Training
from windvitals.methods.fitting.bins import bin_curve
from windvitals.methods.fitting.logistic import Logistic, fit_least_squares
from windvitals.methods.fitting.storage import stored
from windvitals.methods.records.arrays import FloatArray

# The curve is straight over so short a step, so weighted means stand in for the records.
STEP_MS = 0.1


@stored("logistic_model")
@dataclass(frozen=True)
class LogisticModel:
    """Power as a logistic function of wind speed."""

    curve: Logistic

    def predict(self, conditions: Conditions) -> FloatArray:
        return self.curve.at(conditions.wind_speed_ms)


def fit_logistic(training: Training) -> LogisticModel:
    """The least-squares logistic curve."""
    means = bin_curve(training.wind_speed_ms, training.power_kw, STEP_MS, min_records=1)
    curve = fit_least_squares(means.wind_speed_ms, means.power_kw, means.n.astype(float))
    if curve is None:
        raise NotApplicable("the records define no logistic curve")
    return LogisticModel(curve)
